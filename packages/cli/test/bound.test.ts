import { expect, test } from "vitest";
import { folderWith, vmloom } from "./vmloom.ts";

test("the bound of a program without branches is what its run uses", () => {
  const [bound, run] = ["bound", "run"].map((command) =>
    JSON.parse(vmloom([command, "examples/mitra/checksum.casm", "--json"]).stdout),
  );
  expect(bound).toEqual({ gas: run.gas, steps: run.steps, gasModel: "default" });
});

test("the bound takes a gas model and an input", () => {
  const cwd = folderWith({
    "a.mitra": "loop\nnop\nend",
    "trees.json": '{"loops": [{"leaf": 4}]}',
    "dear.json": '{"format": 1, "name": "dear", "instructions": {"nop": {"base": 10}}}',
  });
  const args = ["bound", "a.mitra", "--input", "trees.json", "--gas-model", "dear.json"];
  expect(vmloom(args, { cwd }).stdout).toBe("at most 45 gas (model dear); at most 9 steps\n");
});

test("another ISA has no bound", () => {
  const { status, stderr } = vmloom(["bound", "examples/arcturus/countdown.arc"]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("cannot bound")]);
});
