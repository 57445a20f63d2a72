/** What each element-wise instruction does to one element. Every path that computes it starts here. */
import { quote, type Bits } from "#core";
import { fault } from "../faults.ts";
import { onPlain, onTyped, type Operator } from "./operator.ts";
import { parseBoolText, parseFloatText, parseIntText, toText } from "./text.ts";
import type { ValueType } from "./types.ts";

export type Overloads = Partial<Record<ValueType, Operator>>;

const int = onTyped("int");
const float = onTyped("float");
const bool = onTyped("bool");
const string = onPlain("string");

function nonZero(divisor: Bits<64>): Bits<64> {
  return divisor.eq(0) ? fault("DivisionByZero", "an int is divided by zero") : divisor;
}

export const operators = {
  ADD: {
    int: int("int", (a, b) => a.add(b)),
    float: float("float", (a, b) => a.add(b)),
    string: string("string", concatenate),
  },
  SUB: { int: int("int", (a, b) => a.sub(b)), float: float("float", (a, b) => a.sub(b)) },
  MUL: { int: int("int", (a, b) => a.mul(b)), float: float("float", (a, b) => a.mul(b)) },
  DIV: { int: int("int", (a, b) => a.divS(nonZero(b))), float: float("float", (a, b) => a.div(b)) },
  REM: { int: int("int", (a, b) => a.remS(nonZero(b))), float: float("float", (a, b) => a.rem(b)) },
  NEG: { int: int("int", (a) => a.neg()), float: float("float", (a) => a.neg()) },
  EQ: {
    int: int("bool", (a, b) => a.eq(b)),
    float: float("bool", (a, b) => a.eq(b)),
    bool: bool("bool", (a, b) => a === b),
    string: string("bool", (a, b) => a === b),
  },
  NEQ: {
    int: int("bool", (a, b) => a.ne(b)),
    float: float("bool", (a, b) => a.ne(b)),
    bool: bool("bool", (a, b) => a !== b),
    string: string("bool", (a, b) => a !== b),
  },
  GT: { int: int("bool", (a, b) => a.gtS(b)), float: float("bool", (a, b) => a.gt(b)) },
  LT: { int: int("bool", (a, b) => a.ltS(b)), float: float("bool", (a, b) => a.lt(b)) },
  GEQ: { int: int("bool", (a, b) => a.geS(b)), float: float("bool", (a, b) => a.ge(b)) },
  LEQ: { int: int("bool", (a, b) => a.leS(b)), float: float("bool", (a, b) => a.le(b)) },
  ANDM: { bool: bool("bool", (a, b) => a && b) },
  ORM: { bool: bool("bool", (a, b) => a || b) },
  NOT: { bool: bool("bool", (a) => !a) },
} satisfies Record<string, Overloads>;

export type OperatorName = keyof typeof operators;

export const copies = {
  int: int("int", (a) => a),
  float: float("float", (a) => a),
  bool: bool("bool", (a) => a),
  string: string("string", (a) => a),
};

export function isCopy(operator: Operator): boolean {
  return operator === copies[operator.input];
}

const floatToInt = float("int", (a) => a.toIntS(64));

/** By the type cast to, then the type cast from. */
export const casts: Record<ValueType, Overloads> = {
  int: {
    int: copies.int,
    float: floatToInt,
    string: string(
      "int",
      (a) => parseIntText(a) ?? (floatToInt.apply(toFloat(a, "an int"), 0) as bigint),
    ),
  },
  float: {
    int: int("float", (a) => a.toFloatS()),
    float: copies.float,
    string: string("float", (a) => toFloat(a, "a float")),
  },
  bool: {
    bool: copies.bool,
    string: string("bool", (a) => parseBoolText(a) ?? invalid(a, "a bool")),
  },
  string: {
    int: onPlain("int")("string", toText),
    float: onPlain("float")("string", toText),
    bool: onPlain("bool")("string", toText),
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
