/** Runs the TypeScript of a description, and puts each mistake in it on its line. */
import { transform } from "sucrase";
import * as z from "zod";
import { Plugins } from "#check/plugins";
import * as core from "#core";
import { didYouMean, quote, Rejection, type Diagnostic } from "#core";
import { DESCRIPTION_URL, failureOf, requireShort, type Target } from "../../worker/open.ts";
import { mistakesInMeanings, placeOfMistake } from "./mistakes.ts";

const MODULES: Readonly<Record<string, object>> = { vmloom: core, zod: z };

/** Throws a `Rejection`. */
export function evaluate(description: string): Target {
  requireShort(description, "description");
  const exports = {};
  try {
    // Types are blanked out and the wrapper starts on line 1, so every line keeps its number.
    const script = `(function (require, exports) {${stripped(description)}\n})`;
    const run = (0, eval)(`${script}\n//# sourceURL=${DESCRIPTION_URL}`) as Module;
    run(importModule, exports);
  } catch (error) {
    if (error instanceof Rejection) refuse(error.diagnostics[0]!);
    const failure = failureOf(error);
    refuse({ ...failure, ...placeOfMistake(description, failure.message) });
  }
  const plugins = new Plugins(Object.values(exports).flat());
  const isa = plugins.isas.at(-1);
  if (isa) return { plugins, isa, mistakes: mistakesInMeanings(isa, description) };
  return refuse({
    message: "it exports no ISA",
    hint: "write `export const isa = defineIsa({ … })`",
  });
}

type Module = (require: (name: string) => object, exports: object) => void;

function refuse(diagnostic: Diagnostic): never {
  throw new Rejection([{ ...diagnostic, file: "description" }]);
}

function stripped(description: string): string {
  try {
    return transform(description, {
      transforms: ["typescript", "imports"],
      disableESTransforms: true,
    }).code;
  } catch (error) {
    const { message, loc } = error as Error & { loc?: { line: number; column: number } };
    return refuse({ message: message.replace(/ \(\d+:\d+\)$/, ""), ...loc });
  }
}

/** A name that a module lacks is an error, as it is for a real `import`. */
function importModule(name: string): object {
  if (!Object.hasOwn(MODULES, name)) {
    throw new Error(
      `a description here can import only \`vmloom\` and \`zod\`, not ${quote(name)}`,
    );
  }
  const module: Record<string | symbol, unknown> = { __esModule: true, ...MODULES[name] };
  return new Proxy(module, {
    get(_, key) {
      if (typeof key === "symbol" || key in module) return module[key];
      const hint = didYouMean(key, Object.keys(module));
      throw new Error(`${quote(name)} does not export ${quote(key)}${hint ? `; ${hint}` : ""}`);
    },
  });
}
