/** What is to be proved, as a formula, and how to try a solver's answer on real machines. */
import type { Case } from "#check/cases/format";
import type { EquivProgram } from "#check/equiv/match";
import type { Plugins } from "#check/plugins";
import { quote, Rejection, type Isa, type Report, type Term } from "#core";
import type { Signature } from "#weft";
import type { Logic } from "./logic.ts";
import type { Outcome } from "./outcome.ts";
import type { SolverOptions } from "./solver.ts";

export interface ProveOptions extends SolverOptions {
  /** The places, or under a signature the inputs, that are unknown. `a0=1..9` keeps one to a range. */
  readonly given?: readonly string[];
  /** The places that must agree. */
  readonly compare?: readonly string[];
  /** For Weft's convention. If it is a Weft program, only the inputs for which that is defined count. */
  readonly signature?: Signature;
  /** How often a loop whose end is unknown is followed; 64 by default. */
  readonly unroll?: number;
  /** The ISAs' Weft generators, for their conventions. */
  readonly plugins?: Plugins;
}

/** How one program really ended on an input: `halted` or a trap's code, and the compared values. */
export type Observed = { readonly ending: string } & Readonly<Record<string, string>>;

export interface Counterexample {
  readonly given: Readonly<Record<string, unknown>>;
  readonly observed: readonly Observed[];
  /** The last program on that input, expecting what the first gave, or under `never` that it halts. */
  readonly case?: Case;
}

export interface Question {
  readonly unknowns: readonly Term[];
  /** What may be taken for granted about them. */
  readonly assumed: Term;
  /** One for each program, and then any that only decide what is assumed. */
  readonly outcomes: readonly Outcome[];
  /** That the two programs disagree, where neither is cut. */
  differ(): Term;
  /** That the first program gives an answer to compare. */
  answers(): Term;
  /** Runs the programs on `reference`, and says whether they disagree there. */
  replay(values: ReadonlyMap<Term, bigint>): Counterexample & { readonly differs: boolean };
}

export interface Setting extends ProveOptions {
  readonly logic: Logic;
  readonly programs: readonly EquivProgram[];
  readonly unroll: number;
  readonly deadline: number;
}

/** A replay that the prover has followed to its end is far shorter. */
export const REPLAY_LIMITS = { steps: 10_000_000 };

export const endingOf = ({ status, trap }: Report): string => trap?.code ?? status;

export function expectationOf(ending: string): NonNullable<Case["expect"]> {
  return ending === "halted" ? { status: "halted" } : { status: "trapped", trap: ending };
}

const RANGE = /^(.+?)(?:=(-?(?:0x[\da-f]+|\d+))(?:\.\.(-?(?:0x[\da-f]+|\d+)))?)?$/i;

export interface Given {
  readonly name: string;
  /** Both ends are in it. A negative start makes it signed. */
  readonly range?: readonly [bigint, bigint];
}

export function parseGiven(text: string): Given {
  const [, name = "", low, high = low] =
    RANGE.exec(text.replace(/=.*/, (range) => range.replace(/[\s_]/g, ""))) ?? [];
  if (name.includes("="))
    throw new Rejection([
      { message: `${quote(text)} has no range after its =`, hint: "write it as a0=5 or a0=0..100" },
    ]);
  const number = (digits: string): bigint =>
    digits.startsWith("-") ? -BigInt(digits.slice(1)) : BigInt(digits);
  return low === undefined ? { name } : { name, range: [number(low), number(high!)] };
}

/** An unknown, or a constant if its range has one value, and the condition that keeps it in that range. */
export function unknownFor(
  logic: Logic,
  { name, range }: Given,
  width: number,
): { term: Term; within: Term } {
  const term = logic.unknown(width, name);
  if (!range) return { term, within: logic.yes };
  const [low, high] = range;
  const fits = (end: bigint): boolean =>
    (low < 0n ? BigInt.asIntN(width, end) : BigInt.asUintN(width, end)) === end;
  // An empty range would make anything provable.
  if (low > high || !fits(low) || !fits(high)) {
    throw new Rejection(`the range of ${quote(name)} is empty, or does not fit its ${width} bits`);
  }
  if (low === high) return { term: logic.constant(width, low), within: logic.yes };
  const beyond = logic.compare(
    "ltU",
    logic.constant(width, high - low),
    logic.apply("sub", term, low),
  );
  return { term, within: logic.not(beyond) };
}

export const familyOf = ({ variantOf, id }: Isa): string => variantOf ?? id;
