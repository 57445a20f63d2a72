import { Problem, quote } from "#core";
import { inline } from "../lowering/inline.ts";
import { isVector, lengthOf } from "../semantics/program.ts";
import type { FlatProgram, Signature, WeftProgram } from "../semantics/program.ts";
import type { Value, Values } from "../semantics/values.ts";
import type { Listing } from "./listing.ts";
import type { WeftPorts } from "./ports.ts";

/** An ISA's input, as JSON. */
export type MachineInput = Readonly<Record<string, unknown>>;

/** What a halted run leaves behind: the part of a report from which results are read. */
export interface RunOutcome {
  readonly output: string;
  readonly state?: unknown;
}

/** A value as a machine holds it: a list of numbers, with 1 for true and 0 for false. */
export type Words = readonly bigint[];

export interface GeneratedCode {
  readonly main: Listing;
  /** Other programs that `main` calls. They reach the machine through `input`. */
  readonly units?: readonly Listing[];
  /** What the code needs in the machine's input on every run, such as its units or its memory. */
  readonly input?: MachineInput;
}

/** A code generator for one ISA. A plugin joins in by exporting one. */
export interface WeftTarget {
  readonly kind: "weft-target";
  /** The id of the ISA that runs the code. */
  readonly isa: string;
  /** Throws a `Problem` that says why, and where, if the machine cannot express the program. */
  generate(program: FlatProgram): GeneratedCode;
  /** The machine's input for one run, given the words of each input in order. */
  encodeInputs(signature: Signature, inputs: readonly Words[]): MachineInput;
  /** The words of each result in order. Too few words, or a throw, means that there is none. */
  decodeResults(signature: Signature, outcome: RunOutcome): readonly Words[];
  /** For `vmloom prove`: the same convention, on terms. */
  readonly ports?: WeftPorts;
}

export interface Compiled {
  readonly status: "compiled";
  readonly main: Listing;
  readonly units: readonly Listing[];
  /** The machine's input for a run of `main`. */
  input(inputs: Values): MachineInput;
  /** Throws a `Problem` if the run left no such results. */
  results(outcome: RunOutcome): Values;
}

export interface Refused {
  readonly status: "refused";
  readonly reason: string;
  readonly line?: number;
}

export function compileWeft(program: WeftProgram, target: WeftTarget): Compiled | Refused {
  try {
    const { main, units = [], input } = target.generate(inline(program));
    return {
      status: "compiled",
      main,
      units,
      input: (inputs) => machineInput(target, program, inputs, input),
      results: (outcome) => machineResults(target, program, outcome),
    };
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return { status: "refused", reason: error.message, line: error.at?.line };
  }
}

/**
 * The input for any program that follows the target's convention. What the program itself needs,
 * `own`, is laid over it; objects under the same key are merged.
 */
export function machineInput(
  target: WeftTarget,
  signature: Signature,
  inputs: Values,
  own: MachineInput = {},
): MachineInput {
  const words = signature.inputs.map(({ name }) => toWords(inputs[name]!));
  const merged = { ...target.encodeInputs(signature, words) };
  for (const [key, value] of Object.entries(own)) {
    const under = merged[key];
    merged[key] = isObject(under) && isObject(value) ? { ...under, ...value } : value;
  }
  return merged;
}

/** The results of any program that follows the convention. Throws a `Problem` if one is missing. */
export function machineResults(
  target: WeftTarget,
  signature: Signature,
  outcome: RunOutcome,
): Values {
  let decoded: readonly Words[];
  try {
    decoded = target.decodeResults(signature, outcome);
  } catch (error) {
    const cause = error instanceof Error ? error.message : String(error);
    throw new Problem(`the results cannot be read: ${cause}`);
  }
  const entries = signature.results.map(({ name, type }, k): [string, Value] => {
    const words = decoded[k];
    if (words?.length !== lengthOf(type)) {
      throw new Problem(`the run left no result ${quote(`${name}: ${type}`)}`);
    }
    if (isVector(type)) return [name, words];
    // Any other word stays a number, so that it cannot pass for a right answer.
    const isTruth = type === "bool" && (words[0] === 0n || words[0] === 1n);
    return [name, isTruth ? words[0] === 1n : words[0]!];
  });
  return Object.fromEntries(entries);
}

/** Cuts one list of words into the results, for a machine that gives them one after another. */
export function splitResults(signature: Signature, words: Words): Words[] {
  let end = 0;
  const results = signature.results.map(({ type }) => words.slice(end, (end += lengthOf(type))));
  if (words.length > end) throw new Problem(`expected ${end} values, but found ${words.length}`);
  return results;
}

/** A word that a machine gives as text: a whole number, `true` or `false`. Throws a `Problem`. */
export function parseWord(text: string): bigint {
  if (/^-?\d+$/.test(text)) return BigInt(text);
  if (text === "true" || text === "false") return BigInt(text === "true");
  throw new Problem(`${quote(text)} is not a whole number`);
}

function toWords(value: Value): Words {
  return typeof value === "object" ? value : [BigInt(value)];
}

function isObject(value: unknown): value is MachineInput {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
