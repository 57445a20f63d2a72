import { family, op, type Op } from "#core";
import { comparison, COMPARISONS } from "../syntax/operands.ts";
import {
  boolValue,
  checkNumber,
  generalIn,
  isInt,
  isNumber,
  STRING,
  toFloat,
  truth,
  typedStack,
} from "../tagged.ts";
import type { Tagged } from "../tagged.ts";

const { pop, push } = typedStack;
const { EQ, NE, GE, GT, LE, LT } = COMPARISONS;

/** Each comparison on two ints, and on two floats. */
const TESTS = {
  [EQ]: ["eq", "eq"],
  [NE]: ["ne", "ne"],
  [GE]: ["geS", "ge"],
  [GT]: ["gtS", "gt"],
  [LE]: ["leS", "le"],
  [LT]: ["ltS", "lt"],
} as const;

const isEquality = (code: number): boolean => code === EQ || code === NE;
const areStrings = (a: Tagged, b: Tagged): boolean => a.tag.eq(STRING) && b.tag.eq(STRING);

function compare(a: Tagged, b: Tagged, code: number): boolean {
  if (isEquality(code) && !(isNumber(a) && isNumber(b))) {
    const areEqual = areStrings(a, b) ? a.text.value === b.text.value : a.tag.eq(b.tag);
    return areEqual === (code === EQ);
  }
  [a, b].forEach(checkNumber);
  const [onInts, onFloats] = TESTS[code]!;
  return isInt(a) && isInt(b) ? a.int[onInts](b.int) : toFloat(a)[onFloats](toFloat(b));
}

/** The most characters that a comparison looks at. */
function charsCompared(a: Tagged, b: Tagged, code: number): number {
  if (!isEquality(code) || !areStrings(a, b)) return 0;
  const [left, right] = [a.text.value, b.text.value];
  return typeof left === "string" && typeof right === "string" && left.length === right.length
    ? left.length
    : 0;
}

const GATES = {
  AND: { code: 0xd0, gate: (a: boolean, b: boolean) => a && b },
  OR: { code: 0xd1, gate: (a: boolean, b: boolean) => a || b },
  XOR: { code: 0xd3, gate: (a: boolean, b: boolean) => a !== b },
};

export const logic: Record<string, Op> = {
  COMPARE: op({
    code: 0xc0,
    doc: "Pops the right value and the left, and pushes whether `op` holds. Only numbers have an order.",
    operands: [comparison],
    reads: [pop, pop, comparison],
    writes: [push],
    counters: { chars: charsCompared, general: (a, b) => generalIn([a, b]) },
    run: (a, b, code) => boolValue(compare(a, b, code)),
  }),
  ...family(GATES, ({ code, gate }, _, name) =>
    op({
      code,
      doc: `Pops two bools and pushes their ${name}.`,
      reads: [pop, pop],
      writes: [push],
      run: (a, b) => boolValue(gate(truth(a), truth(b))),
    }),
  ),
  NOT: op({
    code: 0xd2,
    doc: "Pops a bool and pushes its opposite.",
    reads: [pop],
    writes: [push],
    run: (a) => boolValue(!truth(a)),
  }),
};
