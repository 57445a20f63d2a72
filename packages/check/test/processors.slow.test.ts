import { execFileSync, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { assertLaws, checkImplementation } from "#check";
import { evm } from "#evm";
import { evmHints } from "#evm/hints/index";
import { mos6502 } from "#mos6502";
import { mos6502Hints } from "#mos6502/hints/index";
import { rv32im } from "#riscv";
import { rv32imHints } from "#riscv/hints/index";
import { variantOf } from "#core";
import { Dice } from "../src/generate/dice.ts";
import { generate } from "../src/generate/generator.ts";

const plugins = [rv32im, rv32imHints, mos6502, mos6502Hints, evm, evmHints];
const fromRoot = (path: string) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));
const adapter = (name: string) =>
  `"${process.execPath}" "${fromRoot(`examples/adapters/${name}.js`)}"`;

test.each(["rv32im", "mos6502", "evm"])("the laws hold for %s", async (id) => {
  const [coverage] = (await assertLaws(plugins, { isas: [id], runs: 10, timeout: 60 })).isas;
  expect(Object.values(coverage!.ways!).filter(Boolean).length).toBeGreaterThan(15);
  expect(coverage!.backends.wasm).toBe(10);
});

test.each([
  [rv32im, rv32imHints],
  [mos6502, mos6502Hints],
])("some programs for $0.id run code that they have written", (isa, hints) => {
  const rewrites = (seed: number) => {
    const { program, trace } = generate(isa, hints, Dice.seeded(seed)).run;
    return trace.some(
      (each) => each.address < program.endAddress && !program.instructions.includes(each),
    );
  };
  expect(Array.from({ length: 12 }, (_, seed) => seed).some(rewrites)).toBe(true);
});

describe("an adapter", () => {
  const options = { runs: 30, timeout: 60 };

  test("finds that ethereumjs agrees", async () => {
    const report = await checkImplementation(plugins, "evm", adapter("ethereumjs"), options);
    expect(report).toMatchObject({ divergences: [], compared: 30 });
  });

  const hasQemu = spawnSync("qemu-riscv32", ["-version"]).status === 0;
  test.skipIf(!hasQemu)("finds that QEMU agrees, but not with a wrong `lb`", async () => {
    const { lb, lbu } = rv32im.instructions;
    const wrong = variantOf(rv32im, {
      id: "wrong",
      instructions: { lb: { ...lb!, run: lbu!.run } },
    });
    const report = await checkImplementation(
      [...plugins, wrong],
      "wrong",
      adapter("qemu-riscv32"),
      { ...options, runs: 120 },
    );
    expect(report.divergences.map(({ instruction }) => instruction)).toEqual(["lb"]);
    expect(report.compared).toBeGreaterThan(80);
  });
});

test("the suite that is written for rv32im catches planted faults", () => {
  const args = [fromRoot("tools/planted-faults.js"), "--isa", "rv32im", "--faults", "40", "--json"];
  const { planted, missed } = JSON.parse(
    execFileSync(process.execPath, args, { encoding: "utf8" }),
  );
  expect(planted).toBe(40);
  expect(missed.length, missed.join("\n")).toBeLessThanOrEqual(2);
});
