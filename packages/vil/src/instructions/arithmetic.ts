import { family, op, trap } from "#core";
import { context, stack, type Context } from "../machine/storage.ts";
import { asItem, asList, lengthOf, List, wrongType, type Value } from "../machine/values.ts";
import { formatAmount, isU128, MAX_U128 } from "../numbers/amount.ts";
import { operators, squareRoot, type Operator } from "../numbers/arithmetic.ts";
import { ITEM_BYTES } from "../numbers/items.ts";
import { pos } from "../syntax/operands.ts";

export const BINARY = {
  ADD: { code: 50, operator: "add", doc: "Add the value at a position to the top." },
  SUB: { code: 51, operator: "sub", doc: "Subtract the value at a position from the top." },
  SSB: { code: 52, operator: "ssb", doc: "Subtract as SUB does, but stop at zero." },
  MUL: { code: 53, operator: "mul", doc: "Multiply the top by the value at a position." },
  DIV: { code: 54, operator: "div", doc: "Divide the top by the value at a position." },
  MIN: { code: 60, operator: "min", doc: "Lower the top to the value at a position." },
  MAX: { code: 61, operator: "max", doc: "Raise the top to the value at a position." },
} as const;

export const REDUCTIONS = {
  VSUM: { code: 70, kernel: "sum", start: 0n, result: "sum" },
  VMIN: { code: 71, kernel: "least", start: MAX_U128, result: "least item" },
  VMAX: { code: 72, kernel: "greatest", start: 0n, result: "greatest item" },
} as const;

/** The trap for two amounts that have no result. `index` is their place in a vector. */
export function failed(operator: Operator, a: bigint, b: bigint, index?: number): never {
  const item = index === undefined ? "" : `, at item ${index}`;
  const [x, y] = [formatAmount(a), formatAmount(b)];
  if (operator === "div" && b === 0n) trap("DivisionByZero", `${x} is divided by zero${item}`);
  const fault = operator === "sub" ? "is negative" : "is too large for an amount";
  return trap("MathOverflow", `the ${operator.toUpperCase()} of ${x} and ${y} ${fault}${item}`);
}

export function checkAligned(a: List, b: List): void {
  if (a.length === b.length) return;
  trap("NotAligned", `one list has ${a.length} items and the other has ${b.length}`);
}

function asVector(value: Value): List {
  if (value instanceof List && value.kind === "vector") return value;
  return wrongType("a scalar or a vector", value);
}

/** `top op other`. A vector changes in place. */
export function combine(operator: Operator, top: Value, other: Value, { lists }: Context): Value {
  if (typeof top === "bigint") {
    const b = asItem(other, "vector");
    const result = operators[operator](top, b);
    return isU128(result) ? result : failed(operator, top, b);
  }
  const vector = asVector(top);
  const b = typeof other === "bigint" ? other : asVector(other);
  if (b instanceof List) checkAligned(vector, b);
  const address = b instanceof List ? b.address : lists.stage(b);
  const stride = b instanceof List ? ITEM_BYTES : 0;
  const done = lists.kernels[operator](vector.address, address, stride, vector.length);
  if (done === vector.length) return vector;
  return failed(
    operator,
    lists.get(vector, done),
    b instanceof List ? lists.get(b, done) : b,
    done,
  );
}

export function reduce(
  { kernel, start }: (typeof REDUCTIONS)[keyof typeof REDUCTIONS],
  value: Value,
  { lists }: Context,
): bigint {
  const vector = asList(value, "vector");
  const done = lists.kernels[kernel](lists.stage(start), vector.address, vector.length);
  if (done < vector.length) failed("add", lists.staged, lists.get(vector, done), done);
  return lists.staged;
}

/** A scalar is one item. */
function itemsIn(value: Value): number {
  return value instanceof List ? value.length : 1;
}

const wide = (value: Value, { lists }: Context): number => lists.wideIn(value);

/** A scalar beside a vector is computed with once for each item. */
export const binaryCounters = {
  items: (_: Value, top: Value): number => itemsIn(top),
  wide: (other: Value, top: Value, context: Context): number =>
    wide(top, context) + wide(other, context) * (other instanceof List ? 1 : itemsIn(top)),
};

/** By the lengths of the operands in bits, as `mulDiv` chooses its way to within a bit. */
function longDivisions(
  operator: "mul" | "div",
  other: Value,
  top: Value,
  { lists }: Context,
): number {
  if (!(top instanceof List) || (other instanceof List && other.length !== top.length)) return 0;
  const staged = typeof other === "bigint" ? lists.stage(other) : 0;
  let count = 0;
  for (let at = 0; at < top.length * ITEM_BYTES; at += ITEM_BYTES) {
    const a = lists.bitsAt(top.address + at);
    const b = lists.bitsAt(other instanceof List ? other.address + at : staged);
    const isLong = operator === "mul" ? a + b > 156 : a > 114 || a - b > 36;
    if (isLong || a > 124 || b > 124) count++;
  }
  return count;
}

export const reductionCounters = { items: lengthOf, wide };

export const arithmetic = {
  ...family(BINARY, ({ code, operator, doc }) =>
    op({
      code,
      doc: `${doc} A vector goes item by item, with a vector or a scalar.`,
      operands: [pos],
      reads: [stack.at(pos), stack.pop, context],
      writes: [stack.push],
      counters: {
        ...binaryCounters,
        ...((operator === "mul" || operator === "div") && {
          long: (other: Value, top: Value, context: Context) =>
            longDivisions(operator, other, top, context),
        }),
      },
      run: (other, top, context) => combine(operator, top, other, context),
    }),
  ),

  SQRT: op({
    code: 55,
    doc: "Take the square root of a scalar, or of each item of a vector, to nine decimals.",
    reads: [stack.pop, context],
    writes: [stack.push],
    counters: { items: itemsIn, wide },
    run(top, { lists }) {
      if (typeof top === "bigint") return squareRoot(top);
      const vector = asVector(top);
      lists.kernels.sqrt(vector.address, vector.length);
      return vector;
    },
  }),

  ...family(REDUCTIONS, (reduction) =>
    op({
      code: reduction.code,
      doc: `Push a vector's ${reduction.result}. The vector stays under it.`,
      reads: [stack.at(0), context],
      writes: [stack.push],
      counters: reductionCounters,
      run: (vector, context) => reduce(reduction, vector, context),
    }),
  ),
};
