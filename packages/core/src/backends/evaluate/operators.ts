/** Each operator as a function of unsigned numbers up to 32 bits, of BigInts above, and of floats. */
import * as tables from "../../values/operators.ts";
import { evaluate, type Operator, type Sort, type Term } from "../../values/term.ts";
import { toBigInt } from "../generate/held.ts";

export type Compute = (a: never, b: never, c: never) => unknown;
type Table<T> = Readonly<Partial<Record<Operator, T>>>;

export const isNarrow = (sort: Sort): sort is number => typeof sort === "number" && sort <= 32;

/** The low `width` bits of an integer, unsigned. */
export const lowBits = (value: number, width: number): number =>
  (value << (32 - width)) >>> (32 - width);
export const signedIn = (value: number, width: number): number =>
  (value << (32 - width)) >> (32 - width);

/** The commonest operators on at most 32 bits. Each is given the term, and gives its function. */
const ON_NUMBERS: Table<(term: Term) => (a: number, b: number) => number> = {
  add:
    ({ width }) =>
    (a, b) =>
      lowBits(a + b, width),
  sub:
    ({ width }) =>
    (a, b) =>
      lowBits(a - b, width),
  mul:
    ({ width }) =>
    (a, b) =>
      lowBits(Math.imul(a, b), width),
  and: () => (a, b) => (a & b) >>> 0,
  or: () => (a, b) => (a | b) >>> 0,
  xor: () => (a, b) => (a ^ b) >>> 0,
  not:
    ({ width }) =>
    (a) =>
      lowBits(~a, width),
  shl:
    ({ width }) =>
    (a, b) =>
      b < width ? lowBits(a << b, width) : 0,
  shrU: () => (a, b) => (b < 32 ? a >>> b : 0),
  eq: () => (a, b) => (a === b ? 1 : 0),
  ltU: () => (a, b) => (a < b ? 1 : 0),
  ltS:
    ({ args }) =>
    (a, b) =>
      signedIn(a, args[0]!.width) < signedIn(b, args[0]!.width) ? 1 : 0,
  zeroExtend: () => (a) => a,
  signExtend:
    ({ width, args }) =>
    (a) =>
      lowBits(signedIn(a, args[0]!.width), width),
  slice:
    ({ width, value }) =>
    (a) =>
      lowBits(a >>> (value as number), width),
  concat:
    ({ args }) =>
    (a, b) =>
      ((a << args[1]!.width) | b) >>> 0,
};

/** V8 computes these in a register, if it can see the width. */
const ON_64_BITS: Table<(a: bigint, b: bigint) => bigint> = {
  add: (a, b) => BigInt.asUintN(64, a + b),
  sub: (a, b) => BigInt.asUintN(64, a - b),
  mul: (a, b) => BigInt.asUintN(64, a * b),
};

const ON_BIGINTS: Table<(a: bigint, b: bigint, width: number) => bigint> = tables.BINARY;
const TESTS: Table<(a: never, b: never, width: number) => boolean> = {
  ...tables.COMPARISONS,
  ...tables.FLOAT_COMPARISONS,
};
const ON_FLOATS: Table<(a: number, b: number) => number> = {
  ...tables.FLOAT_BINARY,
  ...tables.FLOAT_UNARY,
};

export function computeOf(term: Term): Compute {
  const { op, sort, args, width } = term;
  if (op === "choose") return (holds: number, yes: unknown, no: unknown) => (holds ? yes : no);
  const from = args[0]!.sort;
  const [onNumbers, onBigInts, test] = [ON_NUMBERS[op], ON_BIGINTS[op], TESTS[op]];
  if (onNumbers && isNarrow(sort) && isNarrow(from)) return onNumbers(term);
  if (sort === 64 && ON_64_BITS[op]) return ON_64_BITS[op];
  if (onBigInts && !isNarrow(sort))
    return (a: bigint, b: bigint) => BigInt.asUintN(width, onBigInts(a, b, width));
  if (op === "zeroExtend") return toBigInt;
  if (op === "slice" && term.value === 0 && width <= 32)
    return (a: bigint) => lowBits(Number(BigInt.asIntN(32, a)), width);
  if (op === "ltS" && args[1]!.known === 0n) {
    const top = 1n << BigInt((from as number) - 1);
    return (a: bigint) => (a >= top ? 1 : 0);
  }
  if (test) return (a, b) => (test(a, b, from as number) ? 1 : 0);
  if (op === "fromIntS")
    return (a: number | bigint) => tables.TO_FLOAT.fromIntS(toBigInt(a), from as number);
  return (
    ON_FLOATS[op] ??
    ((...values: unknown[]) => {
      const contents = args.map((arg, i) =>
        isNarrow(arg.sort) ? BigInt(values[i] as number) : values[i],
      );
      const result = evaluate(term, contents);
      return isNarrow(sort) ? Number(result) : result;
    })
  );
}
