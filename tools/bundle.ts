// Loading a hundred small modules is most of a command's start-up time. So what a run needs is
// bundled, with just the parts of zod that it uses. The checker and the lab stay as tsc wrote them.
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build, type BuildOptions } from "rolldown";

const PORTABLE = [
  "core",
  "wasm",
  "weft",
  "vil",
  "vril",
  "mitra",
  "mos6502",
  "riscv",
  "arcturus",
  "evm",
];
/** The command line's modules that `vmloom run` loads. They share one chunk. */
const START =
  /node_modules.commander|cli.src.(usage|io.(terminal|stdin|layout|files|paths)|plugins.(load|built-in)|commands.run|(advice|failure|open|options|root)\.js)/;

function filesIn(folder: string): string[] {
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return files.filter((file) => file.endsWith(".js")).map((file) => join(folder, file));
}

/** Each package's index, and each inner module that some code names as `"#package/module"`. */
function portableEntries(): string[] {
  const specifier = new RegExp(`"#(${PORTABLE.join("|")})/([\\w/-]+)"`, "g");
  const inner = filesIn("dist").flatMap((file) =>
    Array.from(
      readFileSync(file, "utf8").matchAll(specifier),
      ([, name, path]) => `${name!}/src/${path!}`,
    ),
  );
  return [...PORTABLE.map((name) => `${name}/src/index`), ...inner];
}

/** Replaces the modules of some packages in `dist` with a bundle that also holds one library. */
async function bundle(
  packages: readonly string[],
  entries: readonly string[],
  library: string,
  { output, ...options }: BuildOptions,
): Promise<void> {
  const licence = readFileSync(`node_modules/${library}/LICENSE`, "utf8");
  const before = packages.flatMap((name) => filesIn(join("dist", name)));
  const isOutside = (id: string): boolean =>
    id.startsWith("#")
      ? !packages.includes(id.slice(1).split("/")[0]!)
      : /^(@|node:|[a-z][\w-]*$)/.test(id) && id !== library;
  const built = await build({
    ...options,
    input: Object.fromEntries(entries.map((name) => [name, `dist/${name}.js`])),
    tsconfig: false,
    external: isOutside,
    checks: { ineffectiveDynamicImport: false },
    output: {
      ...output,
      dir: "dist",
      banner: ({ moduleIds }) =>
        moduleIds.some((id) => id.includes(join("node_modules", library)))
          ? `/*! Includes ${library}.\n${licence}*/`
          : "",
    },
  });
  const written = new Set(built.output.map(({ fileName }) => join("dist", fileName)));
  for (const file of before) if (!written.has(file)) rmSync(file);
}

rmSync("dist/chunks", { recursive: true, force: true });
await bundle(PORTABLE, portableEntries(), "zod", {
  output: { chunkFileNames: "chunks/[name]-[hash].js" },
});
await bundle(["cli"], ["cli/src/main", "cli/src/scaffold", "cli/src/plugins/load"], "commander", {
  platform: "node",
  output: {
    chunkFileNames: "cli/src/[name]-[hash].js",
    codeSplitting: { groups: [{ name: "start", test: START }] },
  },
});
