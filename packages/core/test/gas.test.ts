import { expect, test } from "vitest";
import { gasModelFor, outOfGas, parseGasModel, parseJson, run, tariffOf, variantOf } from "#core";
import { stacker } from "./toys.ts";

const SOURCE = "push 5\nburn\none\none\none\nsum 2";
const gasUnder = (gasModel) => run(stacker, SOURCE, { gasModel });

test("unit counts steps, and the default adds every counter", () => {
  expect([gasUnder("unit").gas, gasUnder("default").gas]).toEqual([6, 6 + 5 + 2]);
});

test("an instruction's own price wins over the model's default, part by part", () => {
  const instructions = { BURN: { weights: { items: 100 } }, sum: { base: 0 } };
  const model = {
    format: 1,
    name: "m",
    default: { base: 2, weights: { items: 10 } },
    instructions,
  };
  expect(gasUnder(model).gas).toBe(4 * 2 + (2 + 500) + 20);
});

test.each([
  ['"default": {"base": 1.5}', "`default.base`: expected a whole number"],
  ['"default": {"base": 9007199254740993}', "`default.base`: expected a whole number"],
  ['"defualt": {}', "did you mean `default`?"],
  ['"instructions": {"bunr": {}}', "no instruction `bunr`"],
  ['"instructions": {"one": {"weights": {"items": 1}}}', "one has no counter `items`"],
  ['"isa": "other"', "it is for `other`"],
])("refuses a model with %s, and says where", (member, message) => {
  const json = parseJson(`{"format": 1, "name": "m",\n${member}}`, "m.json");
  expect(gasUnder(json).diagnostics).toMatchObject([
    { file: "m.json", line: 2, message: expect.stringContaining(message) },
  ]);
});

test("a model of a later format is refused by name", () => {
  expect(() => parseGasModel({ format: 2, name: "m" })).toThrow("`format`: expected 1");
});

test("a bad limit is refused, not ignored", () => {
  expect(run(stacker, "", { limits: { gass: 1 } }).diagnostics[0].hint).toBe("did you mean `gas`?");
  expect(run(stacker, "", { limits: { gas: NaN } }).status).toBe("rejected");
});

const dear = { format: 1, name: "dear", unit: "ink", scale: 10, parameters: { toll: 7 } };
const tolled = variantOf(stacker, {
  id: "tolled",
  parameters: { toll: "A toll.", fee: "A fee." },
  gasModels: [
    { format: 1, name: "default", extends: "default", parameters: { toll: 3, fee: 4 } },
    { ...dear, extends: "default", instructions: { burn: { base: 5, weights: { items: 100 } } } },
  ],
});

test("a model that extends another changes only what it names", () => {
  const gasModel = { format: 1, name: "m", extends: "dear", instructions: { BURN: { base: 9 } } };
  expect(run(tolled, SOURCE, { gasModel }).gas).toBe(5 + (9 + 500) + 2);
  expect(gasModelFor(tolled, gasModel)).toMatchObject({ name: "m", unit: "ink", scale: 10 });
  expect(tariffOf(tolled, gasModel).parameters).toEqual({ toll: 7, fee: 4 });
});

test("a model that leaves out a parameter has the default model's", () => {
  expect(tariffOf(tolled, { format: 1, name: "m" }).parameters).toEqual({ toll: 3, fee: 4 });
});

test.each([
  ['"extends": "daer"', "no gas model `daer`"],
  ['"extends": "dear", "parameters": {"tol": 1}', "no parameter `tol`"],
  ['"extends": "dear", "instructions": {"bunr": {}}', "no instruction `bunr`"],
])("refuses an extension with %s, and says where", (member, message) => {
  const gasModel = parseJson(`{"format": 1, "name": "m",\n${member}}`, "m.json");
  expect(run(tolled, SOURCE, { gasModel }).diagnostics).toMatchObject([
    { file: "m.json", line: 2, message: expect.stringContaining(message) },
  ]);
});

test("outOfGas takes a meter that a backend made itself", () => {
  expect(() => outOfGas({ steps: 0, gas: 0, stepLimit: 9, gasLimit: 7 })).toThrow("limit of 7");
});
