import { Bits, checkWidth } from "./bits.ts";
import { FLOAT_BINARY, FLOAT_COMPARISONS, FLOAT_UNARY, FROM_FLOAT } from "./operators.ts";
import { asked, NO_OPERATORS, questioner, symbolic } from "./symbols.ts";
import type { Term } from "./term.ts";

export type FloatLike<N extends 32 | 64> = Float<N> | number;

/** An IEEE 754 float of `N` bits. A comparison with NaN is false, but for `ne`. */
export class Float<N extends 32 | 64 = 64> {
  readonly precision: N;
  /** For compilers: the number or, while an instruction is traced, its term. */
  readonly content: number | Term;

  constructor(precision: N, content: number | Term) {
    this.precision = precision;
    this.content = content;
  }

  add(other: FloatLike<N>): Float<N> {
    return binary("fadd", this, other);
  }

  sub(other: FloatLike<N>): Float<N> {
    return binary("fsub", this, other);
  }

  mul(other: FloatLike<N>): Float<N> {
    return binary("fmul", this, other);
  }

  div(other: FloatLike<N>): Float<N> {
    return binary("fdiv", this, other);
  }

  /** It has the sign of this, as with JavaScript's `%`. */
  rem(other: FloatLike<N>): Float<N> {
    return binary("frem", this, other);
  }

  /** NaN if either is, here and in `max`. */
  min(other: FloatLike<N>): Float<N> {
    return binary("fmin", this, other);
  }

  max(other: FloatLike<N>): Float<N> {
    return binary("fmax", this, other);
  }

  neg(): Float<N> {
    return unary("fneg", this);
  }

  abs(): Float<N> {
    return unary("fabs", this);
  }

  sqrt(): Float<N> {
    return unary("fsqrt", this);
  }

  floor(): Float<N> {
    return unary("ffloor", this);
  }

  ceil(): Float<N> {
    return unary("fceil", this);
  }

  trunc(): Float<N> {
    return unary("ftrunc", this);
  }

  /** The nearest whole number; from half way, the even one. */
  nearest(): Float<N> {
    return unary("fnearest", this);
  }

  eq(other: FloatLike<N>): boolean {
    return compare("feq", this.precision, this, other);
  }

  ne(other: FloatLike<N>): boolean {
    return !this.eq(other);
  }

  lt(other: FloatLike<N>): boolean {
    return compare("flt", this.precision, this, other);
  }

  le(other: FloatLike<N>): boolean {
    return compare("fle", this.precision, this, other);
  }

  gt(other: FloatLike<N>): boolean {
    return compare("flt", this.precision, other, this);
  }

  ge(other: FloatLike<N>): boolean {
    return compare("fle", this.precision, other, this);
  }

  isNaN(): boolean {
    return this.ne(this);
  }

  isFinite(): boolean {
    return this.abs().lt(Infinity);
  }

  /** The nearest float of another precision. */
  toFloat<M extends 32 | 64>(precision: M): Float<M> {
    return rounded(precision, this.content);
  }

  /** An integer of at most 64 bits. It rounds toward zero, stops at the ends, and gives 0 for NaN. */
  toIntU<M extends number>(width: M): Bits<M> {
    return toBits("toIntU", this.content, width);
  }

  toIntS<M extends number>(width: M): Bits<M> {
    return toBits("toIntS", this.content, width);
  }

  /** The IEEE 754 encoding. Every NaN gives the same bits. */
  asBits(): Bits<N> {
    return toBits("encode", this.content, this.precision);
  }

  /** The number itself. A way through an instruction that asks for it cannot be compiled. */
  toNumber(): number {
    const { content } = this;
    return typeof content === "number"
      ? content
      : questioner().giveUp("it asks for a JavaScript number");
  }

  toString(): string {
    return typeof this.content === "number" ? String(this.content) : questioner().spell();
  }

  [Symbol.toPrimitive](hint: string): string {
    if (hint !== "string") throw new TypeError(NO_OPERATORS);
    return this.toString();
  }
}

/** What a float of `precision` bits holds for `value`, which must be one too, or a number. */
export function floatContentAs(precision: 32 | 64, value: unknown): number | Term {
  if (typeof value === "number") return precision === 32 ? Math.fround(value) : value;
  if (value instanceof Float && value.precision === precision) return value.content;
  const found =
    value instanceof Float
      ? `a float of ${value.precision as number}`
      : value instanceof Bits
        ? `${value.width as number} bits`
        : typeof value;
  throw new TypeError(`expected a float of ${precision} bits, but got ${found}`);
}

/** Computing in 64 bits and then rounding to 32 is exact for each of these operators. */
function rounded<N extends 32 | 64>(precision: N, content: number | Term): Float<N> {
  if (precision === 64) return new Float(precision, content);
  if (typeof content === "number") return new Float(precision, Math.fround(content));
  return new Float(precision, symbolic<number>("fround", "float", "float", content));
}

function binary<N extends 32 | 64>(
  op: keyof typeof FLOAT_BINARY,
  { precision, content: a }: Float<N>,
  other: FloatLike<N>,
): Float<N> {
  const b = floatContentAs(precision, other);
  if (typeof a === "number" && typeof b === "number")
    return rounded(precision, FLOAT_BINARY[op](a, b));
  return rounded(precision, symbolic<number>(op, "float", "float", a, b));
}

function unary<N extends 32 | 64>(
  op: keyof typeof FLOAT_UNARY,
  { precision, content }: Float<N>,
): Float<N> {
  if (typeof content === "number") return rounded(precision, FLOAT_UNARY[op](content));
  return rounded(precision, symbolic<number>(op, "float", "float", content));
}

function compare(
  op: keyof typeof FLOAT_COMPARISONS,
  precision: 32 | 64,
  left: unknown,
  right: unknown,
): boolean {
  const [a, b] = [floatContentAs(precision, left), floatContentAs(precision, right)];
  if (typeof a === "number" && typeof b === "number") return FLOAT_COMPARISONS[op](a, b);
  return asked(op, "float", a, b);
}

function toBits<M extends number>(
  op: keyof typeof FROM_FLOAT,
  content: number | Term,
  width: M,
): Bits<M> {
  if (checkWidth(width) > 64)
    throw new RangeError(`a float becomes 64 bits or fewer, not ${width}`);
  if (typeof content !== "number")
    return new Bits(width, symbolic<bigint>(op, width, "float", content));
  return new Bits(width, BigInt.asUintN(width, FROM_FLOAT[op](content, width)));
}
