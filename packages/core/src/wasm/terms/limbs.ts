/**
 * WebAssembly has nothing wider than 64 bits, so a wider value is cut into *limbs* of 64 bits, lowest
 * first. The bits of the last limb above the value's width are always zero. Limbs are terms too, so
 * what is constant folds away: a 256-bit shift by a constant is a few moves.
 */
import type { Sort, Term } from "../../values/term.ts";
import type { Terms } from "../../values/terms.ts";
import { WideArithmetic, type Limbs } from "./wide-arithmetic.ts";

/** A boxed value is held as a number that stands for it. */
export const HANDLE = 32;

/** The sorts of the limbs that hold a value. */
export function limbSortsOf(sort: Sort): Sort[] {
  if (sort === "boxed") return [HANDLE];
  if (sort === "float" || sort <= 64) return [sort];
  return new Array<Sort>(Math.ceil(sort / 64)).fill(64);
}

export interface Surroundings {
  /** The limbs that stand for an unknown, given those of its arguments. */
  unknown(term: Term, args: readonly Limbs[]): Limbs;
  handleOf(value: unknown): number;
}

/** The limbs of a constant. */
export function constantLimbs(
  terms: Terms,
  sort: Sort,
  value: unknown,
  { handleOf }: Pick<Surroundings, "handleOf">,
): Limbs {
  if (sort === "boxed") return [terms.constant(HANDLE, handleOf(value))];
  if (sort === "float" || sort <= 64) return [terms.constant(sort, value)];
  return limbSortsOf(sort).map((_, i) => terms.constant(64, (value as bigint) >> BigInt(64 * i)));
}

/** Gives a function that copies terms of any origin to `terms`, as limbs. */
export function limbsIn(terms: Terms, surroundings: Surroundings): (term: Term) => Limbs {
  const known = new Map<Term, Limbs>();
  const limbsOf = (term: Term): Limbs => {
    let limbs = known.get(term);
    if (!limbs) known.set(term, (limbs = lower(term)));
    return limbs;
  };
  const lower = (term: Term): Limbs => {
    const { op, sort, args, value } = term;
    if (op === "constant") return constantLimbs(terms, sort, value, surroundings);
    if (op === "unknown") return surroundings.unknown(term, args.map(limbsOf));
    if (op === "choose") {
      const condition = limbsOf(args[0]!)[0]!;
      if (condition.known !== undefined) return limbsOf(args[condition.known ? 1 : 2]!);
      const no = limbsOf(args[2]!);
      return limbsOf(args[1]!).map((yes, i) => terms.choose(condition, yes, no[i]!));
    }
    const operands = args.map(limbsOf);
    if (isWide(term) || args.some(isWide)) return lowerWide(terms, term, operands);
    return [
      terms.make(
        op,
        sort,
        operands.map((limbs) => limbs[0]!),
        value,
      ),
    ];
  };
  return limbsOf;
}

function isWide({ sort }: Term): boolean {
  return typeof sort === "number" && sort > 64;
}

function lowerWide(terms: Terms, term: Term, operands: readonly Limbs[]): Limbs {
  const { op, width, args, value } = term;
  const [from, to] = [new WideArithmetic(terms, args[0]!.width), new WideArithmetic(terms, width)];
  const [a, b] = operands.map((limbs) => limbs.map((limb) => terms.resize(limb, 64))) as [
    Term[],
    Term[],
  ];
  const fitted = (limbs: Limbs): Limbs =>
    width > 64 ? to.fit(limbs) : [terms.resize(limbs[0]!, width)];
  switch (op) {
    case "eq":
    case "ltU":
    case "ltS":
      return [from[op](a, b)];
    case "zeroExtend":
      return to.fit(a);
    case "signExtend":
      return to.fit(from.signFilled(a, to.count));
    case "slice":
      return fitted(from.movedDown(a, value as number, from.zero));
    case "concat":
      return to.or(to.movedUp(to.fit(a), args[1]!.width), to.fit(b));
    case "not":
    case "clz":
    case "ctz":
    case "popcount":
      return to[op](a);
    default:
      return to[op as "add"](a, b);
  }
}
