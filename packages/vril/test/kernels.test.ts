import fc from "fast-check";
import { expect, test } from "vitest";
import { casts, operators } from "../src/values/operators.ts";
import { everywhere } from "./helpers.ts";

const edges = fc.constantFrom(-(2n ** 63n), 2n ** 63n - 1n, -1n, 1n, 2n ** 53n + 1n);
const elements = {
  int: fc.oneof(edges, fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)).map(String),
  float: fc.oneof(fc.double(), fc.integer({ min: -3, max: 3 })).map(String),
  bool: fc.boolean().map(String),
};

const rows = [
  ...Object.entries(operators).flatMap(([op, overloads]) =>
    Object.values(overloads).map((operator) => ({ head: `${op} ${operator.input}`, operator })),
  ),
  ...[casts.int.float!, casts.float.int!].map((operator) => ({
    head: `CAST ${operator.result}:${operator.input}`,
    operator,
  })),
].filter(({ operator }) => operator.element);

test.each(rows)("$head: kernel, fused loop and plain code agree", ({ head, operator }) => {
  const { input: type, result, arity } = operator;
  const run = everywhere(`
    #GLOBAL_VARIABLE _a; #GLOBAL_VARIABLE _b; #GLOBAL_VARIABLE _out;
    ${head} _out _a ${arity === 2 ? "_b" : ""}`);
  const element = elements[type as "int"];
  const pairs = fc.array(fc.tuple(element, element), { maxLength: 50, size: "max" });
  const property = fc.property(pairs, (both) => {
    const [a, b] = [0, 1].map((side) => ({ type, values: both.map((pair) => pair[side]) }));
    const out = { type: result, values: both.map(() => (result === "bool" ? "false" : "0")) };
    const { trap } = run({ input: { variables: { a, b, out } } });
    expect([undefined, "DivisionByZero"]).toContain(trap?.code);
  });
  fc.assert(property, { numRuns: 15 });
});
