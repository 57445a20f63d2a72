/** One program, put to vmloom's reference and to another implementation. */
import { disassemble, prepare, toHex, type Instruction, type Isa, type Report } from "#core";
import { WHOLE_PROGRAM } from "../against/contrast.ts";
import type { Case } from "../cases/format.ts";
import { describeDifference } from "../difference.ts";
import { checked, fairLimits, probe, STILL, type Probe, type Sample } from "../generate/probe.ts";
import { differenceFrom, fieldsOf, type Question, type Response } from "./protocol.ts";

export interface Trial {
  readonly sample: Sample;
  readonly run: Probe;
  readonly question: Question;
  readonly expected: Report;
}

/** How an implementation went wrong on a trial. */
export interface Fault {
  readonly kind: "differs" | "crashed" | "hung" | "garbled";
  /** The part of the report that differs. */
  readonly path?: string;
  /** For vmloom and then for the implementation: `runs`, a trap's code, `crashed` and so on. */
  readonly outcomes: readonly [string, string];
  readonly message: string;
}

/** The limits at which vmloom stops a run by rules of its own, which no other VM need share. */
const OWN_LIMITS = ["StepLimit", "OutOfMemory"];

/** Undefined if the sample is no fair question: it does not verify, or runs into such a limit. */
export function trialOf(isa: Isa, sample: Sample, name: string): Trial | undefined {
  const run = probe(isa, sample);
  if (!run || run.report.trap?.code === "OutOfGas") return undefined;
  const { program } = run;
  const limits = fairLimits(isa);
  const options = { input: checked(isa, sample.input), limits, io: STILL };
  const expected = prepare(program, { backend: "reference" }).run(options);
  if (OWN_LIMITS.includes(expected.trap?.code ?? "")) return undefined;
  const question = {
    name,
    isa: isa.id,
    source: disassemble(program),
    bytecode: toHex(program.bytes),
    input: sample.input ?? {},
    limits,
  };
  return { sample, run, question, expected };
}

export function faultIn({ expected, question }: Trial, response: Response): Fault | undefined {
  const ours = expected.trap?.code ?? "runs";
  if (response.kind === "declined") return undefined;
  if (response.kind !== "answered") return { ...response, outcomes: [ours, response.kind] };
  const difference = differenceFrom(expected, response.answer);
  if (!difference) return undefined;
  const fields = fieldsOf(response.answer);
  const [status, code] = [fields.get("status"), fields.get("trap")] as (
    string | null | undefined
  )[];
  const ended = status === "halted" || code === null ? "runs" : (code ?? status);
  const theirs = ["status", "trap"].includes(difference.path) ? ended! : ours;
  const message = describeDifference(difference, [question.isa, "the implementation"]);
  return { kind: "differs", path: difference.path, outcomes: [ours, theirs], message };
}

/**
 * The instruction to blame in a program that has been shrunk. Another VM cannot be paused, so this
 * goes by what shrinking had to keep: the values that the culprit needs come before it, and after it
 * comes at most what moves or prints its result.
 */
export function culpritOf(
  { run, expected }: Trial,
  fault: Fault,
  frame: readonly string[],
): string {
  const ran = run.trace.filter(({ definition }) => !frame.includes(definition.name));
  const decides = ({ definition: { flow } }: Instruction): boolean =>
    flow.kind === "branch" || flow.kind === "indirect" || flow.kind === "jump";
  const computes = ({ definition: { run, writes } }: Instruction): boolean =>
    run !== undefined && (writes.length > 0 || fault.path !== "output");
  const isOfValues = fault.kind === "differs" && fault.outcomes[1] === "runs" && !expected.trap;
  const culprit = isOfValues ? (ran.findLast(decides) ?? ran.findLast(computes)) : undefined;
  return (culprit ?? ran.at(-1))?.definition.name ?? WHOLE_PROGRAM;
}

/** A case that expects what vmloom does. */
export function caseOf({ question, expected }: Trial, name: string): Case {
  const { status, trap, output, state, steps, gas } = expected;
  const expect = { status, trap: trap?.code, output, state, steps, gas };
  return { ...question, name, expect, origin: "generated" };
}
