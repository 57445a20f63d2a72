import { expect, test } from "vitest";
import { assemble, charged, gas, op, variantOf } from "#core";
import { mitra, worstCaseGas } from "../src/index.ts";

const { nop } = mitra.instructions;
const boundOf = (changes) => {
  const variant = variantOf(mitra, {
    id: "other",
    instructions: { nop: op({ ...nop, ...changes }) },
  });
  return worstCaseGas(assemble(variant, "nop\nnop"));
};

test("a variant that only looks at its gas, or counts a constant, has a bound", () => {
  expect(boundOf({ reads: [gas], run: () => undefined })).toBe(2);
  expect(boundOf({ counters: { words: 4 } })).toBe(10);
});

test.each([
  { reads: [gas], counters: { words: charged }, run: (meter) => meter.charge("words", 9) },
  { counters: { words: () => 9 } },
])("one whose price is known only in the run has none, and is not given one too low", (changes) => {
  expect(() => boundOf(changes)).toThrow("the gas of `nop` has no bound");
});
