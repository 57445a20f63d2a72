/** What the unknowns of a term may be, for the WebAssembly printer. */
import type { Sort, Term } from "../../values/term.ts";
import type { Terms } from "../../values/terms.ts";
import type { Body } from "../ir/body.ts";
import type { Expr } from "../ir/expression.ts";
import type { Func } from "../ir/function.ts";

/** The `value` of an unknown: how to get it, given its arguments. */
export interface Leaf {
  /** A name for listings. */
  readonly name?: string;
  /** Whether reading it takes no work, as with a local. */
  readonly isLocal?: boolean;
  /** It may write statements first. Several results are for the leaves that `callOf` makes. */
  read(f: Body, args: readonly Expr[]): Expr | readonly Expr[];
}

const calls = new WeakMap<Func, { call: Leaf; results: Leaf[] }>();

/** A term for each result of a function of i64s. It is called once, however many of them are used. */
export function callOf(terms: Terms, func: Func, args: readonly Term[]): Term[] {
  if (!calls.has(func)) {
    calls.set(func, {
      call: { read: (f, values) => f.call(func, ...values) },
      results: func.results.map((_, i) => ({ isLocal: true, read: (_f, all) => all[i]! })),
    });
  }
  const { call, results } = calls.get(func)!;
  const made = terms.unknown(SEVERAL, call, args);
  return results.map((result) => terms.unknown(64, result, [made]));
}

/** The sort of a call. Limbs are never boxed, so that sort is free to mean this. */
export const SEVERAL: Sort = "boxed";
