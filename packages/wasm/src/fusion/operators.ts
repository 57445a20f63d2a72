/** What an element loop can compute, once for a single element and once for a vector of them. */
import {
  constantOf,
  f64x2,
  floatRem,
  i64,
  i64x2,
  select,
  v128,
  type Body,
  type Expr,
  type F64,
  type I32,
  type I64,
  type V128,
} from "#core/wasm/index";

/** An int is an i64, a float an f64, and a bool one byte, 0 or 1, that is an i32 once loaded. */
export type ElementType = "int" | "float" | "bool";
export type Scalar<T extends ElementType> = { int: I64; float: F64; bool: I32 }[T];

export interface ElementOperator {
  readonly result: ElementType;
  readonly scalar: (f: Body, a: never, b: never) => Expr;
  /** A comparison gives a mask in each 64-bit lane. Absent if WebAssembly has no such operator. */
  readonly simd?: (a: V128, b: V128) => V128;
}

function operator<T extends ElementType>(
  result: ElementType,
  scalar: (a: Scalar<T>, b: Scalar<T>, f: Body) => Expr,
  simd?: (a: V128, b: V128) => V128,
): ElementOperator {
  return { result, scalar: (f, a, b) => scalar(a, b, f), simd };
}

const int = operator<"int">;
const float = operator<"float">;
const bool = operator<"bool">;
export const TRUE_BYTES = v128(0x0101_0101_0101_0101_0101_0101_0101_0101n);

/** Truncates and wraps. WebAssembly faults on the minimum over -1, so that divisor negates. */
function divide(a: I64, b: I64): I64 {
  const known = constantOf(b);
  if (known !== undefined) return known === -1n ? i64(0).sub(a) : a.divS(b);
  return select(b.eq(-1), i64(0).sub(a), a.divS(select(b.eq(-1), i64(1), b)));
}

/**
 * No operator may fail, since a loop cannot stop half way: rule out a zero divisor of ints first.
 * `scalar` may use an operand more than once, so pass it locals or constants.
 */
// prettier-ignore
export const elementOperators = {
  int: {
    add: int("int", (a, b) => a.add(b), i64x2.add),
    sub: int("int", (a, b) => a.sub(b), i64x2.sub),
    mul: int("int", (a, b) => a.mul(b), i64x2.mul),
    div: int("int", divide),
    rem: int("int", (a, b) => a.remS(b)),
    neg: int("int", (a) => i64(0).sub(a), i64x2.neg),
    eq: int("bool", (a, b) => a.eq(b), i64x2.eq),
    ne: int("bool", (a, b) => a.ne(b), i64x2.ne),
    lt: int("bool", (a, b) => a.ltS(b), i64x2.ltS),
    le: int("bool", (a, b) => a.leS(b), i64x2.leS),
    gt: int("bool", (a, b) => a.gtS(b), i64x2.gtS),
    ge: int("bool", (a, b) => a.geS(b), i64x2.geS),
    toFloat: int("float", (a) => a.toF64S()),
  },
  float: {
    add: float("float", (a, b) => a.add(b), f64x2.add),
    sub: float("float", (a, b) => a.sub(b), f64x2.sub),
    mul: float("float", (a, b) => a.mul(b), f64x2.mul),
    div: float("float", (a, b) => a.div(b), f64x2.div),
    rem: float("float", (a, b, f) => floatRem(f, a, b)),
    neg: float("float", (a) => a.neg(), f64x2.neg),
    eq: float("bool", (a, b) => a.eq(b), f64x2.eq),
    ne: float("bool", (a, b) => a.ne(b), f64x2.ne),
    lt: float("bool", (a, b) => a.lt(b), f64x2.lt),
    le: float("bool", (a, b) => a.le(b), f64x2.le),
    gt: float("bool", (a, b) => a.gt(b), f64x2.gt),
    ge: float("bool", (a, b) => a.ge(b), f64x2.ge),
    toInt: float("int", (a) => a.toI64S()),
  },
  bool: {
    and: bool("bool", (a, b) => a.and(b), (a, b) => a.and(b)),
    or: bool("bool", (a, b) => a.or(b), (a, b) => a.or(b)),
    ne: bool("bool", (a, b) => a.xor(b), (a, b) => a.xor(b)),
    eq: bool("bool", (a, b) => a.eq(b), (a, b) => a.xor(b).xor(TRUE_BYTES)),
    not: bool("bool", (a) => a.eqz(), (a) => a.xor(TRUE_BYTES)),
  },
};
