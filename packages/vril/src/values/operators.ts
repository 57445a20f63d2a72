/** What each element-wise instruction does to one element. Every faster path is held to this. */
import { quote } from "#core";
import type { ElementOperatorName, ElementType } from "#wasm";
import { fault } from "../faults.ts";
import { floatToInt, parseBoolText, parseFloatText, parseIntText, toText } from "./text.ts";
import type { Scalar, ValueType } from "./types.ts";

type SimdName = ElementOperatorName<ElementType> | "copy";

export interface Operator {
  readonly input: ValueType;
  readonly result: ValueType;
  /** A unary operator ignores `b`. */
  readonly apply: (a: Scalar, b: Scalar) => Scalar;
  /** Its name among WebAssembly's element operators. Strings have none. */
  readonly simd: SimdName | undefined;
}

export type Overloads = Partial<Record<ValueType, Operator>>;

function from<T extends ValueType>(input: T) {
  return <R extends ValueType>(
    result: R,
    simd: SimdName | undefined,
    apply: (a: Scalar<T>, b: Scalar<T>) => Scalar<R>,
  ): Operator => ({ input, result, simd, apply: apply as unknown as Operator["apply"] });
}

const int = from("int");
export const float = from("float");
const bool = from("bool");
const string = from("string");

function nonZero(divisor: bigint): bigint {
  return divisor === 0n ? fault("DivisionByZero", "an int is divided by zero") : divisor;
}

export const operators = {
  ADD: {
    int: int("int", "add", (a, b) => BigInt.asIntN(64, a + b)),
    float: float("float", "add", (a, b) => a + b),
    string: string("string", undefined, concatenate),
  },
  SUB: {
    int: int("int", "sub", (a, b) => BigInt.asIntN(64, a - b)),
    float: float("float", "sub", (a, b) => a - b),
  },
  MUL: {
    int: int("int", "mul", (a, b) => BigInt.asIntN(64, a * b)),
    float: float("float", "mul", (a, b) => a * b),
  },
  DIV: {
    int: int("int", "div", (a, b) => BigInt.asIntN(64, a / nonZero(b))),
    float: float("float", "div", (a, b) => a / b),
  },
  REM: {
    int: int("int", "rem", (a, b) => BigInt.asIntN(64, a % nonZero(b))),
    float: float("float", "rem", (a, b) => a % b),
  },
  NEG: {
    int: int("int", "neg", (a) => BigInt.asIntN(64, -a)),
    float: float("float", "neg", (a) => -a),
  },
  EQ: {
    int: int("bool", "eq", (a, b) => a === b),
    float: float("bool", "eq", (a, b) => a === b),
    bool: bool("bool", "eq", (a, b) => a === b),
    string: string("bool", undefined, (a, b) => a === b),
  },
  NEQ: {
    int: int("bool", "ne", (a, b) => a !== b),
    float: float("bool", "ne", (a, b) => a !== b),
    bool: bool("bool", "ne", (a, b) => a !== b),
    string: string("bool", undefined, (a, b) => a !== b),
  },
  GT: { int: int("bool", "gt", (a, b) => a > b), float: float("bool", "gt", (a, b) => a > b) },
  LT: { int: int("bool", "lt", (a, b) => a < b), float: float("bool", "lt", (a, b) => a < b) },
  GEQ: { int: int("bool", "ge", (a, b) => a >= b), float: float("bool", "ge", (a, b) => a >= b) },
  LEQ: { int: int("bool", "le", (a, b) => a <= b), float: float("bool", "le", (a, b) => a <= b) },
  ANDM: { bool: bool("bool", "and", (a, b) => a && b) },
  ORM: { bool: bool("bool", "or", (a, b) => a || b) },
  NOT: { bool: bool("bool", "not", (a) => !a) },
} satisfies Record<string, Overloads>;

export type OperatorName = keyof typeof operators;

export const copies = {
  int: int("int", "copy", (a) => a),
  float: float("float", "copy", (a) => a),
  bool: bool("bool", "copy", (a) => a),
  string: string("string", undefined, (a) => a),
};

/** By the type cast to, then the type cast from. */
export const casts: Record<ValueType, Overloads> = {
  int: {
    int: copies.int,
    float: float("int", "toInt", floatToInt),
    string: string("int", undefined, (a) => parseIntText(a) ?? floatToInt(toFloat(a, "an int"))),
  },
  float: {
    int: int("float", "toFloat", (a) => Number(a)),
    float: copies.float,
    string: string("float", undefined, (a) => toFloat(a, "a float")),
  },
  bool: {
    bool: copies.bool,
    string: string("bool", undefined, (a) => parseBoolText(a) ?? invalid(a, "a bool")),
  },
  string: {
    int: int("string", undefined, toText),
    float: float("string", undefined, toText),
    bool: bool("string", undefined, toText),
    string: copies.string,
  },
};

function toFloat(text: string, wanted: string): number {
  return parseFloatText(text) ?? invalid(text, wanted);
}

function invalid(text: string, wanted: string): never {
  return fault("InvalidCast", `the string ${quote(text)} is not ${wanted}`);
}

/** In UTF-16 code units: half of what V8 can hold. */
export const MAX_STRING_LENGTH = 2 ** 28;

export function checkLength(length: number): void {
  if (length > MAX_STRING_LENGTH) {
    fault("OutOfMemory", `a string may have at most ${MAX_STRING_LENGTH} characters`);
  }
}

export function concatenate(a: string, b: string): string {
  const length = a.length + b.length;
  checkLength(length);
  const joined = a + b;
  // A string grown a letter at a time is a rope, many times its logical size. Reading it makes
  // it flat, and doing that whenever it has grown by a sixteenth keeps the cost linear.
  const coarse = Math.max(8, 27 - Math.clz32(length));
  if (length >>> coarse !== Math.max(a.length, b.length) >>> coarse) Number.parseInt(joined);
  return joined;
}
