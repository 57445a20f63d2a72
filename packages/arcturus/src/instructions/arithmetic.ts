import { family, op, trap, type Bits, type Float, type Op } from "#core";
import { count } from "../syntax/operands.ts";
import {
  checkNumber,
  floatValue,
  generalIn,
  intValue,
  isInt,
  toFloat,
  typedStack,
} from "../tagged.ts";
import type { Tagged } from "../tagged.ts";

type Int = Bits<64>;

/** One step of a fold. */
interface Operator {
  readonly doc: string;
  /** On two ints, where it wraps, and on two floats. */
  readonly int: "add" | "sub" | "mul" | "divS" | "remS";
  readonly float: "add" | "sub" | "mul" | "div" | "rem";
  readonly divides?: boolean;
  /** Whether the result for two ints has wrapped. */
  overflows(result: Int, a: Int, b: Int): boolean;
}

const MIN_INT = -(2n ** 63n);

const OPERATORS: Readonly<Record<string, Operator>> = {
  ADD: {
    doc: "Adds",
    int: "add",
    float: "add",
    overflows: (r, a, b) => r.xor(a).and(r.xor(b)).ltS(0),
  },
  SUB: {
    doc: "Subtracts",
    int: "sub",
    float: "sub",
    overflows: (r, a, b) => r.xor(a).and(a.xor(b)).ltS(0),
  },
  MUL: {
    doc: "Multiplies",
    int: "mul",
    float: "mul",
    // A product that wrapped is out by at least 2^64, which rounding cannot hide.
    overflows: (r, a, b) =>
      a
        .toFloatS()
        .mul(b.toFloatS())
        .sub(r.toFloatS())
        .abs()
        .ge(2 ** 63),
  },
  DIV: {
    doc: "Divides, rounding ints toward zero,",
    int: "divS",
    float: "div",
    divides: true,
    overflows: (_, a, b) => b.eq(-1) && a.eq(MIN_INT),
  },
  MOD: {
    doc: "Takes remainders of",
    int: "remS",
    float: "rem",
    divides: true,
    overflows: () => false,
  },
};

function apply(operator: Operator, a: Tagged, b: Tagged): Tagged {
  if (operator.divides && (isInt(b) ? b.int : b.float).eq(0))
    trap("DivisionByZero", "the divisor is zero");
  if (isInt(a) && isInt(b)) {
    const result = a.int[operator.int](b.int);
    if (operator.overflows(result, a.int, b.int))
      trap("Overflow", "the result does not fit 64 bits");
    return intValue(result);
  }
  const result: Float = toFloat(a)[operator.float](toFloat(b));
  return result.isFinite() ? floatValue(result) : trap("Overflow", "the result is not finite");
}

export const arithmetic: Record<string, Op> = family(OPERATORS, (operator, i) =>
  op({
    code: 0x1 + i,
    doc: `${operator.doc} the top \`n\` numbers, from the first pushed to the last.`,
    operands: [count],
    reads: [typedStack.take(count)],
    writes: [typedStack.push],
    counters: { values: count, general: generalIn },
    run: (values) => {
      values.forEach(checkNumber);
      return values.reduce((a, b) => apply(operator, a, b));
    },
  }),
);
