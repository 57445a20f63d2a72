/** The meaning of Mitra's arithmetic, on two operands that have been extended to one width. */
import { bits, type Bits } from "#core";

/** A result's type is that of its width. With `fails`, it is NaN. */
export interface Result {
  readonly value: Bits;
  readonly fails?: boolean;
}

/** One result of an instruction. With one operand, `y` is `x`. */
export type Formula = (x: Bits, y: Bits, signed: boolean) => Result;

export interface Operator {
  readonly code: number;
  readonly doc: string;
  /** In the order in which they are pushed. */
  readonly results: readonly [Formula] | readonly [Formula, Formula];
  /** Its result is an `i8`, whatever its operands are. */
  readonly isTest?: boolean;
}

/** The same number in another width, or its low bits. */
export function resized(value: Bits, width: number, signed: boolean): Bits {
  if (width <= value.width) return value.truncate(width);
  return signed ? value.signExtend(width) : value.zeroExtend(width);
}

/** The number in `width` bits, which fails if it does not fit. */
export function checked(exact: Bits, width: number, signed: boolean): Result {
  const value = resized(exact, width, signed);
  return { value, fails: resized(value, exact.width, signed).ne(exact) };
}

/** The number in `width` bits, or the nearest end of their range. */
export function clamped(exact: Bits, width: number, signed: boolean): Result {
  const { value, fails } = checked(exact, width, signed);
  if (!fails) return { value };
  const greatest = bits(width)(-1).shrU(signed ? 1 : 0);
  return { value: signed && exact.ltS(0) ? greatest.not() : greatest };
}

function single(code: number, doc: string, result: Formula): Operator {
  return { code, doc, results: [result] };
}

/** Whether a signed division that rounds toward zero has rounded up. */
function roundsUp(x: Bits, y: Bits): boolean {
  return x.xor(y).ltS(0) && x.remS(y).ne(0);
}

const quotient: Formula = (x, y, signed) => {
  if (!signed) return { value: x.divU(y), fails: y.eq(0) };
  const overflows = y.eq(-1) && x.eq(1n << BigInt(x.width - 1));
  return { value: x.divS(y).sub(roundsUp(x, y) ? 1 : 0), fails: y.eq(0) || overflows };
};

const remainder: Formula = (x, y, signed) => {
  const value = !signed ? x.remU(y) : roundsUp(x, y) ? x.remS(y).add(y) : x.remS(y);
  return { value, fails: y.eq(0) };
};

const shiftedRight: Formula = (x, y, signed) => ({
  value: signed ? x.shrS(y) : x.shrU(y),
  fails: signed && y.ltS(0),
});

/** It has overflowed if shifting back does not give the operand. */
const shiftedLeft: Formula = (x, y, signed) => {
  const back = shiftedRight(x.shl(y), y, signed);
  return { value: x.shl(y), fails: back.fails === true || back.value.ne(x) };
};

/** Addition, subtraction and multiplication each come checked, wrapping and widening. */
function ring(name: "add" | "sub" | "mul", offset: number, what: string): Record<string, Operator> {
  const exact = (x: Bits, y: Bits, signed: boolean): Bits =>
    resized(x, 2 * x.width, signed)[name](resized(y, 2 * x.width, signed));
  const low: Formula = (x, y) => ({ value: x[name](y) });
  const high: Formula = (x, y, signed) => ({ value: exact(x, y, signed).slice(x.width, x.width) });
  const fitted: Formula = (x, y, signed) => checked(exact(x, y, signed), x.width, signed);
  return {
    [name]: single(0x40 + offset, `${what}; NaN on overflow.`, fitted),
    [`${name}_wrap`]: single(0x50 + offset, `${what}, keeping the low bits.`, low),
    [`${name}_wide`]: {
      code: 0x56 + offset,
      doc: `${what} in twice the width: push the low half, then the high half.`,
      results: [low, high],
    },
  };
}

type Test = "eq" | "ne" | `${"lt" | "le" | "gt" | "ge"}${"U" | "S"}`;

function comparison(code: number, relation: string, unsigned: Test, onSigned = unsigned): Operator {
  const holds: Formula = (x, y, signed) => ({ value: bits(8)(x[signed ? onSigned : unsigned](y)) });
  return { ...single(code, `Push \`i8\` 1 if a is ${relation} b, else 0.`, holds), isTest: true };
}

/** Operators that come as a pair: `_u` at the code given, and `_s` at the next. */
// prettier-ignore
export const SIGNED_OPERATORS: Readonly<Record<string, Operator>> = {
  ...ring("add", 0, "Add a and b"),
  ...ring("sub", 2, "Subtract b from a"),
  ...ring("mul", 4, "Multiply a by b"),
  div: single(0x46, "Divide a by b, rounding down; NaN on overflow or if b is 0.", quotient),
  mod: single(0x48, "Push the remainder of `div`, which has b's sign; NaN if b is 0.", remainder),
  divmod: { code: 0x4a, doc: "Push what `mod` gives, then what `div` gives.", results: [remainder, quotient] },
  shl: single(0x4c, "Shift a left by b bits; NaN on overflow or if b is negative.", shiftedLeft),
  shr: single(0x4e, "Shift a right by b bits, rounding down; NaN if b is negative.", shiftedRight),
  eq: comparison(0x5c, "equal to", "eq"),
  ne: comparison(0x5e, "not equal to", "ne"),
  lt: comparison(0x60, "less than", "ltU", "ltS"),
  le: comparison(0x62, "at most", "leU", "leS"),
  gt: comparison(0x64, "greater than", "gtU", "gtS"),
  ge: comparison(0x66, "at least", "geU", "geS"),
};

/** Operators on two bit patterns, both zero-extended. */
export const BIT_OPERATORS: Readonly<Record<string, Operator>> = {
  and: single(0x70, "Bitwise and.", (x, y) => ({ value: x.and(y) })),
  or: single(0x71, "Bitwise or.", (x, y) => ({ value: x.or(y) })),
  xor: single(0x72, "Bitwise exclusive or.", (x, y) => ({ value: x.xor(y) })),
  rotl: single(0x73, "Rotate a left by b bits.", (x, y) => ({ value: x.rotl(y) })),
  rotr: single(0x74, "Rotate a right by b bits.", (x, y) => ({ value: x.rotr(y) })),
};

/** Operators on one bit pattern. */
// prettier-ignore
export const BIT_COUNTS: Readonly<Record<string, Operator>> = {
  clz: single(0x75, "Count the leading zero bits.", (x) => ({ value: x.clz() })),
  ctz: single(0x76, "Count the trailing zero bits; 0 has as many as its type.", (x) => ({ value: x.ctz() })),
  popcnt: single(0x77, "Count the one bits.", (x) => ({ value: x.popcount() })),
};
