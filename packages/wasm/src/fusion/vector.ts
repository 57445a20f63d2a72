/**
 * Prints a term as SIMD. Numbers go two to a vector, and a condition on them is a mask of all ones in
 * its lane. Bools go sixteen to a vector, and are 0 or 1.
 */
import type { Operator, Term } from "#core";
import { f64x2, i64x2, v128, type Body, type V128 } from "#core/wasm/index";
import type { ElementType } from "./operator.ts";

export interface VectorOptions {
  /** Where to keep the values of a long formula, so that none is computed twice. */
  readonly f?: Body;
  /** The value in every lane of each operand, where that is a constant. */
  readonly known?: readonly (number | bigint | undefined)[];
}

export const TRUE_BYTES = v128(0x0101_0101_0101_0101_0101_0101_0101_0101n);

type Forms = Partial<Record<Operator, (a: V128, b: V128, c: V128) => V128>>;

const BITWISE: Forms = {
  and: (a, b) => a.and(b),
  or: (a, b) => a.or(b),
  xor: (a, b) => a.xor(b),
  choose: (condition, yes, no) => yes.bitselect(no, condition),
};

const ON_BOOLS: Forms = { ...BITWISE, not: (a) => a.xor(TRUE_BYTES) };

// prettier-ignore
const ON_NUMBERS: Forms = {
  ...BITWISE, not: (a) => a.not(),
  add: i64x2.add, sub: i64x2.sub, mul: i64x2.mul, eq: i64x2.eq, ltS: i64x2.ltS,
  fadd: f64x2.add, fsub: f64x2.sub, fmul: f64x2.mul, fdiv: f64x2.div, fmin: f64x2.min, fmax: f64x2.max,
  fneg: f64x2.neg, fabs: f64x2.abs, fsqrt: f64x2.sqrt, ffloor: f64x2.floor, fceil: f64x2.ceil,
  ftrunc: f64x2.trunc, fnearest: f64x2.nearest, feq: f64x2.eq, flt: f64x2.lt, fle: f64x2.le,
};

/** Both lanes are shifted by one count, so it has to be a constant. */
const SHIFTS: Partial<Record<Operator, (a: V128, count: number) => V128>> = {
  shl: i64x2.shl,
  shrU: i64x2.shrU,
  shrS: i64x2.shrS,
};

export function hasVectorForm(root: Term, input: ElementType): boolean {
  const found = new Set([root]);
  for (const { op, sort, args } of found) {
    for (const arg of args) found.add(arg);
    if (sort !== 1 && (input === "bool" || (sort !== 64 && sort !== "float"))) return false;
    if (op === "constant" || op === "unknown") continue;
    // A mask is not the number 1, so only logic works on a condition.
    const forms = args[0]!.sort === 1 ? ON_BOOLS : ON_NUMBERS;
    const isShift = op in SHIFTS && sort === 64 && (args[1]!.known ?? 64n) < 64n;
    if (!(op in forms) && !isShift) return false;
  }
  return true;
}

export function vectorOf(
  root: Term,
  input: ElementType,
  operands: readonly V128[],
  { f, known }: VectorOptions,
): V128 {
  const printed = new Map<Term, V128>();
  const knownOf = (term: Term): unknown =>
    term.op === "unknown" ? known?.[term.value as number] : term.known;

  const compute = ({ op, args }: Term): V128 => {
    const [a, b] = args as [Term, Term];
    if (op in SHIFTS) return SHIFTS[op]!(print(a), Number(b.known));
    const product =
      op === "mul" ? (byShifts(print(a), knownOf(b)) ?? byShifts(print(b), knownOf(a))) : undefined;
    const form = (input === "bool" ? ON_BOOLS : ON_NUMBERS)[op]!;
    return product ?? form(...(args.map(print) as [V128, V128, V128]));
  };
  const print = (term: Term): V128 => {
    if (term.op === "unknown") return operands[term.value as number]!;
    if (term.op === "constant") return constantVector(term, input);
    if (!printed.has(term))
      printed.set(term, f && term !== root ? f.let(compute(term), "v") : compute(term));
    return printed.get(term)!;
  };
  return print(root);
}

function constantVector({ sort, value }: Term, input: ElementType): V128 {
  if (sort === "float") return f64x2.splat(value as number);
  if (sort !== 1) return i64x2.splat(value as bigint);
  return value === 0n ? v128(0n) : input === "bool" ? TRUE_BYTES : v128(-1n);
}

/** V8 needs ten instructions for an i64x2 product, so a constant of one or two bits is shifted in. */
function byShifts(vector: V128, factor: unknown): V128 | undefined {
  if (typeof factor !== "bigint" || factor <= 0n) return undefined;
  const digits = factor.toString(2);
  const bits = [...digits.matchAll(/1/g)].map(({ index }) => digits.length - 1 - index);
  if (bits.length > 2) return undefined;
  return bits
    .map((bit) => (bit > 0 ? i64x2.shl(vector, bit) : vector))
    .reduce((a, b) => i64x2.add(a, b));
}
