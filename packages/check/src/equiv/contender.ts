/** Programs that take the same kind of input and give answers that can be compared. */
import { checkInput, CORE_TRAPS, load, prepare, Problem, quote, reporting } from "#core";
import type { Isa, Prepared, Program, Report } from "#core";
import { evaluate, machineInput, machineResults, MAX_INT, valuesToJson } from "#weft";
import type { MachineInput, Signature, Values, WeftProgram, WeftTarget } from "#weft";
import { isObject } from "../difference.ts";
import { STILL } from "../generate/probe.ts";

/** What a program made of an input. */
export type Answer =
  | {
      readonly kind: "answer";
      readonly value: Readonly<Record<string, unknown>>;
      /** Past Weft's range machines may wrap, widen or trap, so it differs only from an answer inside. */
      readonly outOfRange?: true;
    }
  /** It trapped, or left no results. */
  | {
      readonly kind: "fault";
      readonly code: string;
      readonly value: Readonly<Record<string, unknown>>;
    }
  /** It says nothing about this input: the run was undefined, refused or too long. */
  | { readonly kind: "silence"; readonly reason: string };

export type Contender<Input> = (input: Input) => Answer;

/** A program for a machine, as it was given. */
export interface MachineProgram {
  readonly isa: Isa;
  readonly code: string | Uint8Array;
  readonly language?: string;
  /** As JSON: an example of its input, with whatever it always needs, such as memory or code units. */
  readonly input?: unknown;
}

const MEMORY_LIMIT = 2 ** 28;

export function loaded({ isa, code, language, input }: MachineProgram): Program {
  return load(isa, code, { language, input });
}

function runnerOf(given: MachineProgram, steps: number): (input: unknown) => Report {
  const { isa } = given;
  // Text that takes constants from the input is another program for each input.
  const fixed: Prepared | undefined =
    isa.constants && typeof given.code === "string" ? undefined : prepare(loaded(given));
  return (json) =>
    reporting("", () => {
      const input = checkInput(isa, json);
      const prepared = fixed ?? prepare(loaded({ ...given, input }), { backend: "closure" });
      return prepared.run({ input, limits: { steps, memory: MEMORY_LIMIT }, io: STILL });
    });
}

function silenceOf({ status, trap, diagnostics }: Report): Answer | undefined {
  if (status === "rejected") return { kind: "silence", reason: diagnostics![0]!.message };
  const isLimit = trap && Object.hasOwn(CORE_TRAPS, trap.code);
  return isLimit ? { kind: "silence", reason: `it meets a limit (${trap.code})` } : undefined;
}

/** Answers with its output and its state, or those keys of it that are listed. */
export function inItsOwnTerms(
  given: MachineProgram,
  steps: number,
  keys?: readonly string[],
): Contender<unknown> {
  const run = runnerOf(given, steps);
  return (input) => {
    const report = run(input);
    const entries = [["output", report.output] as const, ...Object.entries(report.state)];
    const unknown = keys?.find((key) => !entries.some(([name]) => name === key));
    if (unknown !== undefined && report.status === "halted") {
      const names = entries.map(([name]) => name).join(", ");
      return {
        kind: "silence",
        reason: `it has no ${quote(unknown)} to compare, but has ${names}`,
      };
    }
    const kept = entries.filter(([key]) => keys?.includes(key) ?? true);
    const value = { "the outcome": report.trap?.code ?? "halted", ...Object.fromEntries(kept) };
    if (report.trap) return silenceOf(report) ?? { kind: "fault", code: report.trap.code, value };
    return silenceOf(report) ?? { kind: "answer", value };
  };
}

/** Takes its inputs and gives its results by Weft's convention for its ISA. */
export function byConvention(
  given: MachineProgram,
  target: WeftTarget,
  signature: Signature,
  steps: number,
): Contender<Values> {
  const run = runnerOf(given, steps);
  const own = (given.input ?? {}) as MachineInput;
  // Each ISA has its own names for faults, so one is as good as another.
  const fault = (code: string): Answer => ({
    kind: "fault",
    code,
    value: { "the outcome": "a fault" },
  });
  return (inputs) => {
    const report = run(laidOver(own, machineInput(target, signature, inputs)));
    if (report.status !== "halted") return silenceOf(report) ?? fault(report.trap!.code);
    try {
      return resultsAnswer(machineResults(target, signature, report));
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      return fault(error.message);
    }
  };
}

/** The program's own input may hold an example of the very values that are being varied. */
export function laidOver(own: MachineInput, varied: MachineInput): MachineInput {
  const merged = { ...own };
  for (const [key, value] of Object.entries(varied)) {
    const under = merged[key];
    const both = isObject(under) && isObject(value) && !Array.isArray(value);
    merged[key] = both ? { ...under, ...value } : value;
  }
  return merged;
}

export function evaluated(program: WeftProgram, stepLimit: number): Contender<Values> {
  return (inputs) => {
    const evaluation = evaluate(program, inputs, { stepLimit });
    if (evaluation.status === "defined") return resultsAnswer(evaluation.results);
    const reason =
      evaluation.status === "undefined" ? "its run is undefined" : "it meets the step limit";
    return { kind: "silence", reason };
  };
}

function resultsAnswer(results: Values): Answer {
  const numbers = Object.values(results)
    .flat()
    .filter((value) => typeof value === "bigint");
  const isOutside = numbers.some((value) => value < 0n || value > MAX_INT);
  const value = { "the outcome": "halted", ...valuesToJson(results) };
  return { kind: "answer", value, ...(isOutside && { outOfRange: true }) };
}

/** An answer out of range says nothing, unless the other program has one in range. */
export function beside(answer: Answer, other: Answer): Answer {
  const isMoot = other.kind !== "answer" || other.outOfRange;
  return answer.kind === "answer" && answer.outOfRange && isMoot
    ? { kind: "silence", reason: "a result is outside Weft's range" }
    : answer;
}
