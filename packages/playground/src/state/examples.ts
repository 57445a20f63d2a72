import { STARTERS } from "../design/starters.ts";
import { DESIGN, type Language, type Work } from "../protocol.ts";

export interface Example extends Work {
  readonly name: string;
}

/** The programs under examples/, with their inputs. Of the benchmarks, only VIL's are short enough. */
const FILES = {
  ...import.meta.glob<string>(
    [
      "../../../../examples/**/*.*",
      "!**/*.{ts,js,mjs,md,bin,elf,hex,c,h,ld,sh,jsonl,expect.json,vnano,lua,sol}",
      "!**/{node_modules,test,workloads}/**",
    ],
    { query: "?raw", import: "default", eager: true },
  ),
  ...import.meta.glob<string>("../../../../examples/vil/workloads/*.{vil,input.json}", {
    query: "?raw",
    import: "default",
    eager: true,
  }),
};

/** Those that make a good first sight of their language come first. */
const FEATURED = new Set(["countdown", "vectors", "belt", "interest", "squares", "fibonacci"]);

/** The ISA that an example's first line names, or else the one in whose folder it lies. */
function isaOf(path: string): string | undefined {
  return isaNamedIn(FILES[path]!) ?? /\/examples\/([^/]+)/.exec(path)?.[1];
}

export function isaNamedIn(source: string): string | undefined {
  return /^\W*isa:\s*([\w-]+)/i.exec(source)?.[1]?.toLowerCase();
}

/** An ISA without any of its own, such as a user's variant, gets all that have its extension. */
export function examplesFor({ id, extension }: Language): readonly Example[] {
  if (id === DESIGN) return STARTERS;
  const all = Object.keys(FILES).filter((path) => path.endsWith(extension));
  const own = all.filter((path) => isaOf(path) === id.split("/")[0]);
  const examples = (own.length > 0 ? own : all).map((path) => {
    const stem = path.slice(0, -extension.length);
    return {
      name: stem.slice(stem.lastIndexOf("/") + 1),
      source: FILES[path]!,
      input: FILES[`${stem}.input.json`] ?? "",
    };
  });
  return examples.sort((a, b) => Number(FEATURED.has(b.name)) - Number(FEATURED.has(a.name)));
}
