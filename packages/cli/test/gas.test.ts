import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, vmloom } from "./vmloom.ts";

const PLUGIN = `import { defineIsa, host, integer, op, unsigned } from "vmloom";
const size = integer("size", unsigned(16));
const take = op({
  code: 2,
  doc: "Take memory.",
  operands: [size],
  reads: [size, host],
  counters: { bytes: size },
  run: (bytes, io) => io.allocate(bytes),
});
export const toy = defineIsa({
  id: "toy",
  storage: {},
  counters: { bytes: "bytes taken" },
  instructions: { nop: op({ code: 1, doc: "Do nothing." }), take },
});`;

const withPlugin = () => folderWith({ "vmloom.config.mjs": PLUGIN, "a.toy": "nop\ntake 40\n" });

test("a calibrated model loads, and its profile agrees with a run", () => {
  const cwd = withPlugin();
  const calibration = vmloom(
    ["gas", "calibrate", "toy", "--quick", "--unit", "ns", "--save", "m.json"],
    { cwd },
  );
  expect(calibration.stdout).toMatch(/never saw\n.*\n +calibrated .*\n +default .*\n +unit /);
  const model = ["a.toy", "--gas-model", "m.json", "--json"];
  const { gas } = JSON.parse(vmloom(["run", ...model], { cwd }).stdout);
  const profile = vmloom(["gas", "profile", ...model, "--gas-model", "default"], { cwd });
  const [{ tables }] = JSON.parse(profile.stdout).sections;
  expect(tables[0].rows.at(-1)).toEqual(["total", "", 2, gas / 1000, 1, 42, 1]);
}, 100_000);

test("an audit fails a weak model, and saves a program that shows why", () => {
  const cwd = withPlugin();
  const audit = ["gas", "audit", "toy", "--gas-model", "unit", "--quick", "--fail-above", "2"];
  expect(vmloom([...audit, "--out", "found"], { cwd }).status).toBe(1);
  expect(readFileSync(join(cwd, "found.html"), "utf8")).toContain("<svg");
  const rerun = vmloom(["run", "found.memory.toy", "--memory-limit", "1000", "--json"], { cwd });
  expect(JSON.parse(rerun.stdout).trap.code).toBe("OutOfMemory");
}, 100_000);

test.each([
  [["calibrate", "vil", "--programs", "3"], "--programs takes a number from 20"],
  [["audit", "vil", "--gas-model", "stylos"], "did you mean `stylus`?"],
])("gas %j is refused", (args, message) => {
  const { status, stderr } = vmloom(["gas", ...args], { cwd: folderWith() });
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
