/** What a block does, as terms. A plan lists these before any code is written, so that uses can be counted. */
import type { Term } from "../../values/term.ts";
import type { Expr, Place } from "../../wasm/ir/expression.ts";
import type { Cost } from "./fuel.ts";
import type { Variable } from "./variables.ts";

/**
 * A block writes nothing back until it must, so when something is in doubt it can simply stop, and the
 * interpreter goes over the ground again from here.
 */
export interface Checkpoint {
  readonly address: number;
  /** What the block had spent by then: what was known ahead, and the gas that depended on values. */
  readonly spent: Cost;
  readonly charged: Term;
}

export interface Store {
  readonly kind: "store";
  readonly when?: Term;
  readonly base?: Term;
  readonly value: Term;
  /** Set if it writes one back. */
  readonly variable?: Variable;
  place(base: Expr<"i32"> | 0): Place;
}

export interface Guard {
  readonly kind: "guard";
  /** A later access may widen it, so that one test serves several. */
  doubt: Term;
  readonly checkpoint: Checkpoint;
  /** The belt items that the interpreter will need, as they were at the checkpoint. */
  readonly belts: ReadonlyMap<Variable, Term>;
}

export type Action =
  | { readonly kind: "comment"; readonly text: string }
  /** Computes a term now. With `ifUsed`, only if something asks for it. */
  | { readonly kind: "hold"; readonly term: Term; readonly ifUsed?: boolean }
  | Store
  | Guard;

/** Where a block goes next. */
export type Exit =
  | { readonly kind: "go"; readonly to: number; readonly isToCopy?: boolean }
  | { readonly kind: "jump"; readonly to: Term; readonly from: number }
  | { readonly kind: "if"; readonly condition: Term; readonly yes: Exit; readonly no: Exit }
  | { readonly kind: "call"; readonly to: Term; readonly from: number; readonly back: number }
  /** The host runs the instruction `at`, which goes on to one of `then`, or elsewhere. */
  | { readonly kind: "callOut"; readonly at: number; readonly then: readonly number[] }
  /** The region stops for `step` to run the instruction `at`. The run may come back at `then`. */
  | { readonly kind: "stop"; readonly at: number; readonly then: readonly number[] };

export interface Block {
  readonly address: number;
  /** A second block for its address, which only the jumps that ask for it reach. */
  readonly isCopy?: boolean;
  readonly actions: readonly Action[];
  /** What goes back to memory at its end, and the new values of its variables. */
  readonly commits: readonly Store[];
  readonly assigned: ReadonlyMap<Variable, Term>;
  readonly cost: Cost;
  readonly charged: Term;
  /** The most that can be charged without a guard. */
  readonly unguarded: number;
  readonly exit: Exit;
  /** How many terms it took, as a measure of its code. */
  readonly size: number;
}

export function termsIn(action: Action): Term[] {
  if (action.kind === "comment") return [];
  if (action.kind === "hold") return action.ifUsed ? [] : [action.term];
  if (action.kind === "guard")
    return [action.doubt, action.checkpoint.charged, ...action.belts.values()];
  return [action.value, action.base, action.when].filter((term) => term !== undefined);
}

export function termsInExit(exit: Exit): Term[] {
  if (exit.kind === "if")
    return [exit.condition, ...termsInExit(exit.yes), ...termsInExit(exit.no)];
  return exit.kind === "jump" || exit.kind === "call" ? [exit.to] : [];
}

/** The ways out that are not choices. */
export function endsOf(exit: Exit): Exclude<Exit, { kind: "if" }>[] {
  return exit.kind === "if" ? [...endsOf(exit.yes), ...endsOf(exit.no)] : [exit];
}
