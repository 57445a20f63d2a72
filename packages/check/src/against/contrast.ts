/** How two ISAs differ on one program. */
import { assemble, backendFor, disassemble, load, prepare, reporting } from "#core";
import type { Isa, Program, Report } from "#core";
import { describeDifference, firstDifference } from "../difference.ts";
import { checked, LIMITS, probe, STILL, type Sample } from "../generate/probe.ts";
import { exhibitOf, mapped, type Claim } from "../laws/law.ts";
import { partingOf, type Parting, type Side } from "../parting.ts";
import { smallerSamples } from "../shrink/sample.ts";

export type Pair = readonly [Isa, Isa];

export interface Contrast {
  /** The instruction at which the runs part. */
  readonly instruction: string;
  /** What it does on each ISA: `runs`, a trap's code, or `rejected`. */
  readonly outcomes: readonly [string, string];
  readonly message: string;
  readonly parting: Parting | undefined;
  readonly expected: Report;
}

/** Where a difference is filed that is no one instruction's. */
export const WHOLE_PROGRAM = "(program)";

/** Programs that differ in the same way have the same key. */
export function keyOf({
  instruction,
  outcomes,
}: Pick<Contrast, "instruction" | "outcomes">): string {
  return [instruction, ...outcomes].join(" ");
}

/** Variants may price and word things as they like. */
function meaningOf({ status, trap, output, state }: Report): object {
  return { "the outcome": trap?.code ?? status, output, state };
}

/** A program passes between the two as text, so their opcodes need not match. */
export function contrastOf([first, second]: Pair, sample: Sample): Contrast | undefined {
  const run = probe(first, sample);
  if (!run || run.report.trap?.code === "OutOfGas") return undefined;
  const side = (program: Program): Side => {
    const backend = backendFor(program.isa, "reference");
    return { name: program.isa.id, program, backend, input: sample.input, limits: LIMITS };
  };
  const reportOf = (program: Program): Report => {
    const input = checked(program.isa, sample.input);
    return prepare(program, { backend: "reference" }).run({ input, limits: LIMITS, io: STILL });
  };
  let twin: Program | undefined;
  const expected = reportOf(run.program);
  const actual = reporting("reference", () => {
    twin = load(second, disassemble(run.program), { input: checked(second, sample.input) });
    return reportOf(twin);
  });
  const difference = firstDifference(meaningOf(expected), meaningOf(actual));
  if (!difference) return undefined;
  const message = describeDifference(difference, [first.id, second.id]);

  if (actual.status === "rejected") {
    const { line, message: cause } = actual.diagnostics![0]!;
    const instruction = mnemonicAt(run.program, line) ?? WHOLE_PROGRAM;
    const refusal = `${second.id} rejects it: ${cause}`;
    return {
      instruction,
      outcomes: ["runs", "rejected"],
      message: refusal,
      parting: undefined,
      expected,
    };
  }
  const parting = partingOf([side(run.program), side(twin!)], meaningOf);
  const outcomeOf = ({ trap, steps }: Report): string =>
    trap && steps <= (parting?.step ?? steps) ? trap.code : "runs";
  const outcomes = [outcomeOf(expected), outcomeOf(actual)] as const;
  return { instruction: parting?.mnemonic ?? WHOLE_PROGRAM, outcomes, message, parting, expected };
}

/** The instruction on one line of a program's disassembly. */
function mnemonicAt(program: Program, line: number | undefined): string | undefined {
  const { instructions } = assemble(program.isa, disassemble(program));
  return instructions.find(({ span }) => span?.line === line)?.definition.name;
}

/** The claim that the two do not differ in the way that `key` names. */
export function isAlike(pair: Pair, sample: Sample, key: string): Claim {
  let contrast: Contrast | undefined;
  const find = (): Contrast | undefined => (contrast ??= contrastOf(pair, sample));
  return {
    test: () => (find() && keyOf(find()!) === key ? find()!.message : undefined),
    smaller: () => mapped(smallerSamples(sample), (smaller) => isAlike(pair, smaller, key)),
    exhibit() {
      const { source, input } = exhibitOf(pair[0], sample);
      const { status, trap, output, state } = find()!.expected;
      return { source, input, limits: LIMITS, expect: { status, trap: trap?.code, output, state } };
    },
    explain: () => ({ parting: find()!.parting }),
  };
}
