import { Float } from "./float.ts";
import { BINARY, COMPARISONS, TO_FLOAT, UNARY } from "./operators.ts";
import { asked, contentOf, NO_OPERATORS, questioner, symbolic, termOf } from "./symbols.ts";
import type { Term } from "./term.ts";

export const MAX_WIDTH = 512;

/** Another value of the same width, or an integer, which is cut to that width. */
export type BitsLike<N extends number> = Bits<N> | number | bigint;

/**
 * A vector of `N` bits. Arithmetic wraps. It has no sign of its own, so an operator for which that
 * matters ends in `U` or `S`. A comparison gives an ordinary boolean.
 */
export class Bits<N extends number = number> {
  // `declare` spares each of these many short-lived objects a second initialiser.
  declare readonly width: N;
  /** For compilers: the unsigned number or, while an instruction is traced, its term. */
  declare readonly content: bigint | Term;

  constructor(width: N, content: bigint | Term) {
    this.width = width;
    this.content = content;
  }

  add(other: BitsLike<N>): Bits<N> {
    return binary("add", BINARY.add, this, other);
  }

  sub(other: BitsLike<N>): Bits<N> {
    return binary("sub", BINARY.sub, this, other);
  }

  mul(other: BitsLike<N>): Bits<N> {
    return binary("mul", BINARY.mul, this, other);
  }

  /** Dividing by zero gives all ones. */
  divU(other: BitsLike<N>): Bits<N> {
    return binary("divU", BINARY.divU, this, other);
  }

  /** Rounds toward zero, and wraps on overflow. Dividing by zero gives -1, or 1 if this is negative. */
  divS(other: BitsLike<N>): Bits<N> {
    return binary("divS", BINARY.divS, this, other);
  }

  /** Dividing by zero leaves the whole of this. */
  remU(other: BitsLike<N>): Bits<N> {
    return binary("remU", BINARY.remU, this, other);
  }

  /** It has the sign of this. Dividing by zero leaves the whole of this. */
  remS(other: BitsLike<N>): Bits<N> {
    return binary("remS", BINARY.remS, this, other);
  }

  neg(): Bits<N> {
    return new Bits(this.width, 0n).sub(this);
  }

  and(other: BitsLike<N>): Bits<N> {
    return binary("and", BINARY.and, this, other);
  }

  or(other: BitsLike<N>): Bits<N> {
    return binary("or", BINARY.or, this, other);
  }

  xor(other: BitsLike<N>): Bits<N> {
    return binary("xor", BINARY.xor, this, other);
  }

  not(): Bits<N> {
    return unary("not", this);
  }

  /** A count of the width or more shifts every bit out, here and in `shrU` and `shrS`. */
  shl(count: BitsLike<N>): Bits<N> {
    return binary("shl", BINARY.shl, this, shiftCount(this, count));
  }

  shrU(count: BitsLike<N>): Bits<N> {
    return binary("shrU", BINARY.shrU, this, shiftCount(this, count));
  }

  shrS(count: BitsLike<N>): Bits<N> {
    return binary("shrS", BINARY.shrS, this, shiftCount(this, count));
  }

  /** The count is taken modulo the width, here and in `rotr`. */
  rotl(count: BitsLike<N>): Bits<N> {
    return binary("rotl", BINARY.rotl, this, rotationCount(this, count));
  }

  rotr(count: BitsLike<N>): Bits<N> {
    return binary("rotr", BINARY.rotr, this, rotationCount(this, count));
  }

  /** The number of zeros above the highest one. */
  clz(): Bits<N> {
    return unary("clz", this);
  }

  /** The number of zeros below the lowest one. */
  ctz(): Bits<N> {
    return unary("ctz", this);
  }

  /** The number of ones. */
  popcount(): Bits<N> {
    return unary("popcount", this);
  }

  eq(other: BitsLike<N>): boolean {
    return compare("eq", this.width, this, other);
  }

  ne(other: BitsLike<N>): boolean {
    return !this.eq(other);
  }

  ltU(other: BitsLike<N>): boolean {
    return compare("ltU", this.width, this, other);
  }

  gtU(other: BitsLike<N>): boolean {
    return compare("ltU", this.width, other, this);
  }

  leU(other: BitsLike<N>): boolean {
    return !this.gtU(other);
  }

  geU(other: BitsLike<N>): boolean {
    return !this.ltU(other);
  }

  ltS(other: BitsLike<N>): boolean {
    return compare("ltS", this.width, this, other);
  }

  gtS(other: BitsLike<N>): boolean {
    return compare("ltS", this.width, other, this);
  }

  leS(other: BitsLike<N>): boolean {
    return !this.gtS(other);
  }

  geS(other: BitsLike<N>): boolean {
    return !this.ltS(other);
  }

  /** Whether bit `index` is set. The lowest is bit 0. */
  bit(index: number): boolean {
    return this.slice(index, 1).eq(1);
  }

  /** The `width` bits from bit `low` up. */
  slice<M extends number>(low: number, width: M): Bits<M> {
    checkWidth(width);
    if (!Number.isInteger(low) || low < 0 || low + width > this.width) {
      throw new RangeError(
        `a value of ${this.width} bits has no bits ${low} to ${low + width - 1}`,
      );
    }
    const { content } = this;
    if (typeof content === "bigint") {
      return new Bits(width, BigInt.asUintN(width, low === 0 ? content : content >> BigInt(low)));
    }
    return new Bits(
      width,
      contentOf<bigint>(questioner().terms.make("slice", width, [content], low)),
    );
  }

  /** The low `width` bits. */
  truncate<M extends number>(width: M): Bits<M> {
    return this.slice(0, width);
  }

  zeroExtend<M extends number>(width: M): Bits<M> {
    return extend("zeroExtend", this, width);
  }

  signExtend<M extends number>(width: M): Bits<M> {
    return extend("signExtend", this, width);
  }

  /** These bits above those of `low`. TypeScript cannot add, so `width` restates their sum. */
  concat<M extends number>(low: Bits, width: M): Bits<M> {
    if (checkWidth(width) !== this.width + low.width) {
      throw new RangeError(`${this.width} bits and ${low.width} bits do not make ${width}`);
    }
    const [a, b] = [this.content, low.content];
    if (typeof a === "bigint" && typeof b === "bigint") {
      return new Bits(width, (a << BigInt(low.width)) | b);
    }
    const args = [termOf(this.width, a), termOf(low.width, b)];
    return new Bits(width, questioner().terms.make("concat", width, args));
  }

  /** The nearest `float64`, for at most 64 bits. */
  toFloatU(): Float {
    return new Float(64, toFloat("fromIntU", this));
  }

  toFloatS(): Float {
    return new Float(64, toFloat("fromIntS", this));
  }

  /** The float of which these 32 or 64 bits are the IEEE 754 encoding. */
  asFloat<M extends 32 | 64>(this: Bits<M>): Float<M> {
    const width: number = this.width;
    if (width !== 32 && width !== 64) throw new RangeError(`no float has ${width} bits`);
    return new Float(this.width, toFloat("decode", this));
  }

  /** The number itself. A way through an instruction that asks for it cannot be compiled. */
  toBigInt({ signed = false } = {}): bigint {
    const { content } = this;
    if (typeof content !== "bigint") return questioner().giveUp("it asks for a JavaScript number");
    return signed ? BigInt.asIntN(this.width, content) : content;
  }

  toNumber(options?: { signed?: boolean }): number {
    return Number(this.toBigInt(options));
  }

  /** The digits, for output or for a trap's message. */
  toString(radix = 10, options?: { signed?: boolean }): string {
    if (typeof this.content !== "bigint") return questioner().spell();
    return this.toBigInt(options).toString(radix);
  }

  [Symbol.toPrimitive](hint: string): string {
    if (hint !== "string") throw new TypeError(NO_OPERATORS);
    return this.toString();
  }
}

export function checkWidth(width: number): number {
  if (Number.isInteger(width) && width >= 1 && width <= MAX_WIDTH) return width;
  throw new RangeError(`a bit vector has 1 to ${MAX_WIDTH} bits, not ${width}`);
}

/** What a value of `width` bits holds for `value`, which must be one too, or an integer. */
export function contentAs(width: number, value: unknown): bigint | Term {
  if (value instanceof Bits) {
    if (value.width === width) return value.content;
    throw new TypeError(`widths differ: expected ${width} bits, but got ${value.width}`);
  }
  if (typeof value === "bigint") return BigInt.asUintN(width, value);
  if (Number.isInteger(value)) return BigInt.asUintN(width, BigInt(value as number));
  const found =
    typeof value === "number" ? value : value instanceof Float ? "a float" : typeof value;
  throw new TypeError(`expected ${width} bits or an integer, but got ${found}`);
}

function binary<N extends number>(
  op: keyof typeof BINARY,
  compute: (a: bigint, b: bigint, width: number) => bigint,
  { width, content: a }: Bits<N>,
  other: BitsLike<N>,
): Bits<N> {
  const b = contentAs(width, other);
  if (typeof a === "bigint" && typeof b === "bigint") {
    return new Bits(width, BigInt.asUintN(width, compute(a, b, width)));
  }
  return new Bits(width, symbolic<bigint>(op, width, width, a, b));
}

function unary<N extends number>(op: keyof typeof UNARY, { width, content }: Bits<N>): Bits<N> {
  if (typeof content !== "bigint")
    return new Bits(width, symbolic<bigint>(op, width, width, content));
  return new Bits(width, BigInt.asUintN(width, UNARY[op](content, width)));
}

function compare(
  op: keyof typeof COMPARISONS,
  width: number,
  left: unknown,
  right: unknown,
): boolean {
  const [a, b] = [contentAs(width, left), contentAs(width, right)];
  if (typeof a === "bigint" && typeof b === "bigint") return COMPARISONS[op](a, b, width);
  return asked(op, width, a, b);
}

/** A plain count is not cut to the width, or a large one could become a small one. */
function shiftCount<N extends number>({ width }: Bits<N>, count: BitsLike<N>): BitsLike<N> {
  return typeof count !== "object" && count > width ? width : count;
}

function rotationCount<N extends number>({ width }: Bits<N>, count: BitsLike<N>): BitsLike<N> {
  return typeof count === "object"
    ? count
    : ((BigInt(count) % BigInt(width)) + BigInt(width)) % BigInt(width);
}

function extend<M extends number>(op: "zeroExtend" | "signExtend", from: Bits, width: M): Bits<M> {
  if (checkWidth(width) < from.width) {
    throw new RangeError(`${from.width} bits cannot be extended to ${width}; use truncate`);
  }
  const { content } = from;
  if (typeof content !== "bigint")
    return new Bits(width, symbolic<bigint>(op, width, from.width, content));
  if (op === "zeroExtend") return new Bits(width, content);
  return new Bits(width, BigInt.asUintN(width, BigInt.asIntN(from.width, content)));
}

function toFloat(op: keyof typeof TO_FLOAT, { width, content }: Bits): number | Term {
  if (width > 64) throw new RangeError(`only 64 bits or fewer become a float, not ${width}`);
  if (typeof content === "bigint") return TO_FLOAT[op](content, width);
  return symbolic<number>(op, "float", width, content);
}
