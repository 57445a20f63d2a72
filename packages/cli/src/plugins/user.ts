import { relative } from "node:path";
import { createJiti } from "jiti";
import { Rejection } from "#core";
import { readText } from "../io/files.ts";
import { ownModules, redirectNodeToOwnModules } from "./own-copy.ts";

if (!process.features.require_module) {
  throw new Rejection(`plugins need Node 20.19, or 22.13 or later; this is ${process.version}`);
}
redirectNodeToOwnModules();

const jiti = createJiti(import.meta.url, { virtualModules: ownModules(), interopDefault: false });

/** What a plugin file exports. An exported array counts as its items. */
export async function importPlugin(filename: string): Promise<unknown[]> {
  const source = readText(filename);
  const file = relative(".", filename);
  let exports: unknown[];
  try {
    const module = await jiti.evalModule(source, { filename, async: true, forceTranspile: true });
    exports = Object.values(module as object).flat();
  } catch (error) {
    if (error instanceof Rejection || !(error instanceof Error)) throw error;
    const [, line, column] =
      /:(\d+):(\d+)/.exec(`${error.message}\n${error.stack ?? ""}`.split(filename)[1] ?? "") ?? [];
    // Transpiling keeps the lines, but moves the columns and renames what is imported.
    const cause = error.message.split("\n")[0]!.replace(/\(0 ?, _\w+\.(\w+)\)/, "$1");
    const message = `this plugin does not load: ${cause.trim()}`;
    const inSource = error.message.includes(filename);
    throw new Rejection([
      { file, message, ...(line && { line: Number(line), column: inSource ? Number(column) : 1 }) },
    ]);
  }
  const isPart = (value: unknown): boolean =>
    typeof value === "object" && value !== null && ("kind" in value || "format" in value);
  if (exports.some(isPart)) return exports;
  const hint = "export an ISA, a backend, a gas model, a Weft target or hints for the checker";
  throw new Rejection([{ file, message: "this plugin exports nothing that vmloom can use", hint }]);
}
