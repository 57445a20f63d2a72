import { family, op } from "#core";
import type { Cell } from "../machine/cell.ts";
import type { Machine } from "../machine/machine.ts";
import { chars, items, quotientBits, strings } from "../semantics/counters.ts";
import { cast, operate } from "../semantics/elementwise.ts";
import { castTypes, out, source, type } from "../syntax/operands.ts";
import type { OperatorName } from "../values/operators.ts";
import { cell, vm } from "./storage.ts";

const [a, b] = [source("a"), source("b")];

// prettier-ignore
const binary = {
  ADD: [0x01, "Add, element by element. Ints wrap at 64 bits; strings are joined."],
  SUB: [0x02, "Subtract `b` from `a`, element by element."],
  MUL: [0x03, "Multiply, element by element."],
  DIV: [0x04, "Divide `a` by `b`, element by element. Ints truncate toward zero."],
  REM: [0x05, "The remainder of `a` over `b`, with the sign of `a`."],
  EQ: [0x10, "Whether `a` equals `b`, element by element."],
  NEQ: [0x11, "Whether `a` differs from `b`. It alone is true of a NaN."],
  GT: [0x12, "Whether `a` is greater than `b`, element by element."],
  LT: [0x13, "Whether `a` is less than `b`, element by element."],
  GEQ: [0x14, "Whether `a` is at least `b`, element by element."],
  LEQ: [0x15, "Whether `a` is at most `b`, element by element."],
  ANDM: [0x20, "Logical and. If all of `a` is false, `b` is not touched."],
  ORM: [0x21, "Logical or. If all of `a` is true, `b` is not touched."],
} as const;

const unary = {
  NEG: [0x06, "Negate each element."],
  NOT: [0x22, "Invert each bool."],
} as const;

const TAKE_STRINGS = new Set(["ADD", "EQ", "NEQ"]);

const TEST_FIRST = new Set(["ANDM", "ORM"]);

/** All of `a` is tested, even where the output is shorter. */
const testedOrWritten = (_m: Machine, _type: unknown, x: Cell, a: Cell): number =>
  Math.max(items(x), items(a));

const ofStrings = {
  strings: (_m: Machine, _type: unknown, _x: Cell, a: Cell) => strings(a),
  chars: (m: Machine, _type: unknown, { target }: Cell, a: Cell, b: Cell) =>
    chars(m, a, target.count) + chars(m, b, target.count),
};

const ofRemainders = {
  quotientBits: (m: Machine, _type: unknown, x: Cell, a: Cell, b: Cell) => quotientBits(m, x, a, b),
};

export const elementwise = {
  ...family(binary, ([code, doc], _, name) =>
    op({
      code,
      doc,
      operands: [type, out, a, b],
      reads: [vm, type, cell(out), cell(a), cell(b)],
      counters: {
        items: TEST_FIRST.has(name) ? testedOrWritten : (_m, _type, x) => items(x),
        ...(TAKE_STRINGS.has(name) && ofStrings),
        ...(name === "REM" && ofRemainders),
      },
      run: (m, type, x, a, b) => {
        operate(m, name as OperatorName, type, x, a, b);
      },
    }),
  ),
  ...family(unary, ([code, doc], _, name) =>
    op({
      code,
      doc,
      operands: [type, out, a],
      reads: [vm, type, cell(out), cell(a)],
      counters: { items: (_m, _type, x) => items(x) },
      run: (m, type, x, a) => {
        operate(m, name as OperatorName, type, x, a);
      },
    }),
  ),
  CAST: op({
    code: 0x37,
    doc: "Convert each element. A bool cannot become a number, nor a number a bool.",
    operands: [castTypes, out, a],
    reads: [vm, castTypes, cell(out), cell(a)],
    counters: {
      items: (_m, _types, x) => items(x),
      strings: (_m, types, x) => (types.includes("string") ? items(x) : 0),
      numerals: (_m, types, { target }) =>
        types.includes("string") && types.some((t) => t === "int" || t === "float")
          ? target.count
          : 0,
      floatNumerals: (_m, types, { target }) =>
        types.includes("string") && types.includes("float") ? target.count : 0,
      chars: (m, _types, { target }, a) => chars(m, a, target.count),
    },
    run: (m, [to, from], x, a) => {
      cast(m, to, from, x, a);
    },
  }),
};
