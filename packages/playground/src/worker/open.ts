import type { Plugins } from "#check/plugins";
import { checkInput, load, parseGas, parseJson, Rejection } from "#core";
import type { Diagnostic, GasModel, Isa, Limits, Program } from "#core";
import { MAX_TEXT, STEP_LIMITS, type Problems, type Work } from "../protocol.ts";
import { decodeBinary } from "./binary.ts";

/** A problem's `file` says which of these it is in. One without a file is in the source. */
type Blamed = Exclude<keyof Problems, "source">;

/** What stack traces call a description. */
export const DESCRIPTION_URL = "vmloom-description.js";

/** Tighter than the command line's, since a tab holds several replays of a run. */
export const LIMITS: Partial<Limits> = {
  steps: STEP_LIMITS[0],
  memory: 2 ** 27,
  output: 2 ** 24,
};

/** The ISA that a program is written for. */
export interface Target {
  readonly plugins: Plugins;
  readonly isa: Isa;
  readonly frontEnd?: string;
  /** Those in a description that show only when a program runs the instruction. */
  readonly mistakes?: readonly Diagnostic[];
}

/** Loads a built-in ISA, or runs a description. Throws a `Rejection`. */
export type FindTarget = (language: string, work: Work) => Promise<Target>;

export interface Opened {
  readonly program: Program;
  readonly input: unknown;
  readonly gasModel: GasModel;
  readonly limits: Partial<Limits>;
}

/** Throws a `Rejection`. */
export async function open({ plugins, isa, frontEnd }: Target, work: Work): Promise<Opened> {
  const json = readInput(work);
  const input = await Promise.resolve(json)
    .then((given) => isa.resolveInput?.(given) ?? given)
    .then((resolved) => checkInput(isa, resolved))
    .catch((error: unknown) => blame("input", error));
  const program =
    work.binary === undefined
      ? load(isa, work.source, { language: frontEnd, input })
      : decodeBinary(isa, work);
  try {
    const gasModel = plugins.gasModel(isa, work.gasModel);
    const typed = String(work.gasLimit ?? "").trim();
    const gas = typed === "" ? undefined : parseGas(typed, gasModel);
    const limits = { ...LIMITS, steps: work.stepLimit ?? LIMITS.steps, gas };
    return { program, input, gasModel, limits };
  } catch (error) {
    return blame("settings", error);
  }
}

/** Also holds the texts to the page's limit. */
export function readInput({ source, input }: Work): unknown {
  requireShort(source);
  requireShort(input, "input");
  return input.trim() === "" ? {} : parseJson(input, "input");
}

export function requireShort(text: string, file?: Blamed): void {
  const message = `the playground takes up to ${MAX_TEXT} characters; use the command line for more`;
  if (text.length > MAX_TEXT) throw new Rejection([{ message, file }]);
}

export function blame(file: Blamed, error: unknown): never {
  if (!(error instanceof Rejection)) throw error;
  throw new Rejection(error.diagnostics.map((diagnostic) => ({ ...diagnostic, file })));
}

export function problemsOf(diagnostics: readonly Diagnostic[]): Problems {
  const inFile = (name?: Blamed): Diagnostic[] => diagnostics.filter(({ file }) => file === name);
  const [input, description, settings] = [
    inFile("input"),
    inFile("description"),
    inFile("settings"),
  ];
  const blamed = new Set([...input, ...description, ...settings]);
  return { source: diagnostics.filter((each) => !blamed.has(each)), input, description, settings };
}

/** The problems that a `Rejection` holds. Any other error is thrown on. */
export function problemsIn(error: unknown): Problems {
  if (error instanceof Rejection) return problemsOf(error.diagnostics);
  throw error;
}

/** What an ISA's own code threw, with the line of the description if it was thrown in one. */
export function failureOf(error: unknown): Diagnostic {
  if (!(error instanceof Error)) return { message: String(error) };
  const { stack = "" } = error.cause instanceof Error ? error.cause : error;
  const line = /^:(\d+):/.exec(stack.split(DESCRIPTION_URL)[1] ?? "")?.[1];
  // TypeScript's imports are run as members of a module object, which the author never wrote.
  const message = error.message.replace(/\b_(?:vmloom|zod)\d*\./g, "");
  return { message, ...(line && { line: Number(line), length: MAX_TEXT }) };
}
