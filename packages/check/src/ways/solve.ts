/**
 * Looks for values of the unknowns that make some terms come out as wanted. It takes a goal that is not
 * met, and works the wanted value back through the operators to one unknown; then it looks again. That
 * is quick and lands on boundaries, but finding nothing proves nothing.
 */
import { evaluate, type Term } from "#core";
import type { Dice } from "../generate/dice.ts";

/** What each unknown holds: an unsigned bigint, a float's number, or a boxed value. */
export type Values = Map<Term, unknown>;

export interface Goal {
  readonly term: Term;
  accepts(value: bigint): boolean;
  /** A value that it accepts. */
  wanted(): bigint;
}

/** The nearest to `wanted` that an unknown can hold; undefined if it cannot be changed. */
export type Domain = (unknown: Term, wanted: unknown) => unknown;

const MOVES = 60;

export function equalTo(term: Term, value: bigint): Goal {
  return { term, accepts: (found) => found === value, wanted: () => value };
}

/** Evaluates terms, each once. */
export function evaluator(
  valueOf: (unknown: Term, args: unknown[]) => unknown,
): (term: Term) => unknown {
  const known = new Map<Term, unknown>();
  const evaluated = (term: Term): unknown => {
    if (term.op === "constant") return term.value;
    if (!known.has(term)) {
      const args = term.args.map(evaluated);
      known.set(term, term.op === "unknown" ? valueOf(term, args) : evaluate(term, args));
    }
    return known.get(term);
  };
  return evaluated;
}

/** The unknowns in some terms, with those in the address of a load before the load. */
export function unknownsIn(terms: Iterable<Term>): Term[] {
  return [...subtermsOf(terms)].filter(({ op }) => op === "unknown");
}

export function subtermsOf(terms: Iterable<Term>, found = new Set<Term>()): Set<Term> {
  for (const term of terms) if (!found.has(term)) subtermsOf(term.args, found).add(term);
  return found;
}

/** Changes `values`, which must have every unknown of the goals. True if all the goals are then met. */
export function solve(goals: readonly Goal[], values: Values, domain: Domain, dice: Dice): boolean {
  const movable = new Set<Term>();
  for (const term of subtermsOf(goals.map((goal) => goal.term))) {
    const isFree = term.op === "unknown" && domain(term, values.get(term)) !== undefined;
    if (term.op === "unknown" ? isFree : term.args.some((arg) => movable.has(arg)))
      movable.add(term);
  }
  for (let move = 0; ; move++) {
    const valueOf = evaluator((unknown) => values.get(unknown));
    const unmet = goals.filter((goal) => !goal.accepts(valueOf(goal.term) as bigint));
    if (unmet.length === 0) return true;
    if (move === MOVES || unmet.some(({ term }) => !movable.has(term))) return false;
    const goal = dice.pick(unmet);
    let [term, wanted]: [Term, unknown] = [goal.term, goal.wanted()];
    // Some goals, such as an overflow, are met sooner by a boundary in one input than by working back.
    const isBlind = move > 4 && dice.oneIn(2);
    while (term.op !== "unknown") {
      const given = term.args.map(valueOf);
      const { args } = term;
      const sides = sidesOf(term, given, wanted).filter((i) => movable.has(args[i]!));
      const side = dice.pick(sides.length > 0 ? sides : [args.findIndex((a) => movable.has(a))]);
      const { sort } = args[side]!;
      // Where no inverse is known, or now and then, chance gets it out of a corner.
      const isGuess = isBlind
        ? !(term.op === "slice" && args[0]!.op === "unknown")
        : dice.oneIn(24);
      const inverse = isGuess ? undefined : inverseOf(term, given, side, wanted, dice);
      term = args[side]!;
      wanted = inverse ?? edgyValue(sort, dice);
      if (typeof sort === "number") wanted = BigInt.asUintN(sort, wanted as bigint);
    }
    // Many machines have no literal for what is not finite, and reach it only by overflow.
    if (typeof wanted === "number" && !Number.isFinite(wanted) && !dice.oneIn(4)) {
      wanted = dice.pick([1, -1]) * Number.MAX_VALUE;
    }
    values.set(term, domain(term, wanted));
  }
}

/** The arguments that are worth changing. */
function sidesOf({ op, args }: Term, given: readonly unknown[], wanted: unknown): number[] {
  const [a, b] = given as [bigint, bigint];
  const want = wanted as bigint;
  const those = (...tests: boolean[]): number[] => tests.flatMap((is, i) => (is ? [i] : []));
  if (op === "choose") return given[a ? 2 : 1] === wanted ? [0] : [0, a ? 1 : 2];
  if (op === "concat") {
    const { width } = args[1]!;
    return those(a !== want >> BigInt(width), b !== BigInt.asUintN(width, want));
  }
  if (op === "and" && (want & ~(a & b)) !== 0n)
    return those((want & ~a) !== 0n, (want & ~b) !== 0n);
  if (op === "or" && (~want & (a | b)) !== 0n) return those((~want & a) !== 0n, (~want & b) !== 0n);
  return args.map((_, i) => i);
}

/** What argument `side` should be for the term to be `wanted`, if the others stay as they are. */
function inverseOf(
  term: Term,
  given: readonly unknown[],
  side: number,
  wanted: unknown,
  dice: Dice,
): unknown {
  const { op, args } = term;
  if (op === "choose") return side === 0 ? 1n - (given[0] as bigint) : wanted;
  if (args[side]!.sort === "float")
    return floatInverseOf(term, given as number[], side, wanted, dice);
  if (term.sort === "float")
    return Number.isFinite(wanted) ? BigInt(Math.trunc(wanted as number)) : undefined;
  const [want, own, other] = [wanted, given[side], given[1 - side]] as [bigint, bigint, bigint];
  const { width } = args[side]!;
  const ones = (count: bigint | number): bigint => (1n << BigInt(count)) - 1n;
  const isLeft = side === 0;
  switch (op) {
    case "not":
      return ~want;
    case "add":
      return want - other;
    case "sub":
      return isLeft ? want + other : other - want;
    case "xor":
      return want ^ other;
    case "and":
      return want | (own & ~other);
    case "or":
      return (want & ~other) | (own & want);
    case "mul":
      return quotientOf(want, other, width);
    case "divU":
    case "divS":
      return isLeft ? want * other : other / (want || 1n);
    case "remU":
    case "remS":
      return isLeft ? want : undefined;
    case "shl":
      return isLeft && other < width ? want >> other : BigInt(dice.int(0, width));
    case "shrU":
    case "shrS":
      return isLeft && other < width
        ? (want << other) | (own & ones(other))
        : BigInt(dice.int(0, width));
    case "rotl":
    case "rotr":
      return isLeft
        ? evaluate({ op: op === "rotl" ? "rotr" : "rotl", sort: width, args, value: undefined }, [
            want,
            other,
          ])
        : undefined;
    case "clz":
      return want < width ? 1n << (BigInt(width - 1) - want) : 0n;
    case "ctz":
      return want < width ? 1n << want : 0n;
    case "popcount":
      return want <= width ? ones(want) : undefined;
    case "zeroExtend":
    case "signExtend":
      return want;
    case "slice": {
      const low = BigInt(term.value as number);
      return (own & ~(ones(term.width) << low)) | (want << low);
    }
    case "concat":
      return isLeft ? want >> BigInt(args[1]!.width) : want;
    case "eq":
      return want ? other : dice.oneIn(2) ? other + dice.pick([1n, -1n]) : undefined;
    case "ltU":
    case "ltS": {
      const bias = op === "ltS" ? 1n << BigInt(width - 1) : 0n;
      const [pivot, gap] = [other ^ bias, want];
      // Either right at the boundary, or anywhere on the wanted side of it.
      const [min, max] = isLeft === (want === 1n) ? [0n, pivot - gap] : [pivot + gap, ones(width)];
      if (min > max) return undefined;
      const distance = dice.oneIn(2) ? 0n : dice.bigInt(0n, max - min);
      return (min === 0n ? max - distance : min + distance) ^ bias;
    }
    default:
      return undefined;
  }
}

function floatInverseOf(
  { op }: Term,
  given: readonly number[],
  side: number,
  wanted: unknown,
  dice: Dice,
): unknown {
  const other = given[1 - side]!;
  if (op === "feq" || op === "flt" || op === "fle") return other + dice.pick([0, 0, 1, -1, NaN]);
  if (op === "fadd") return (wanted as number) - other;
  if (op === "fsub") return side === 0 ? (wanted as number) + other : other - (wanted as number);
  if (op === "fmul") return (wanted as number) / other;
  return dice.oneIn(2) ? Number(wanted) : undefined;
}

/** An `x` for which `x * factor` wraps round to `product`. */
function quotientOf(product: bigint, factor: bigint, width: number): bigint | undefined {
  if (factor === 0n) return undefined;
  const twos = factor & -factor;
  const odd = factor / twos;
  // Each round of Newton's method doubles the number of bits of the inverse that are right.
  let inverse = odd;
  for (let right = 3; right < width; right *= 2)
    inverse = BigInt.asUintN(width, inverse * (2n - odd * inverse));
  return (product / twos) * inverse;
}

const EDGE_FLOATS = [
  0,
  -0,
  1,
  -1,
  0.5,
  -2.5,
  2 ** 31,
  2 ** 53,
  Number.MAX_VALUE,
  -Number.MAX_VALUE,
  Infinity,
  -Infinity,
  NaN,
];

/** 0, 1, all ones, and the two ends of the signed range. */
export function edgesOf(width: number): bigint[] {
  const half = 1n << BigInt(width - 1);
  return [...new Set([0n, 1n, 2n * half - 1n, half, half - 1n])];
}

/** Often a boundary, often small, and often with every bit in play. */
export function edgyValue(sort: Term["sort"], dice: Dice): unknown {
  if (typeof sort !== "number")
    return dice.oneIn(2) ? dice.pick(EDGE_FLOATS) : dice.int(-99, 99) / 4;
  const style = dice.int(0, 2);
  if (style === 0) return dice.pick(edgesOf(sort));
  if (style === 1) return dice.bigInt(0n, (1n << BigInt(sort)) - 1n);
  let value = 0n;
  for (let left = sort; left > 0; left -= 16) value = (value << 16n) | BigInt(dice.int(0, 0xffff));
  return BigInt.asUintN(sort, value);
}
