import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { assertLaws, check, checkAgainst, programs, randomProgram, type Hints } from "#check";
import { disassemble, op, run, variantOf } from "#core";
import { belter, hopper, stacker, worder } from "../../core/test/toys.ts";
import { lanes } from "./lanes.ts";

const sound = lanes();

describe("with no hints", () => {
  test.each([stacker, worder, belter, hopper])("programs for $id go deep", async (isa) => {
    const { isas } = await assertLaws(isa, { runs: 120, backends: ["closure", "jit"] });
    const { instructions, halted, looping, programs: count, meanLength } = isas[0]!;
    expect(Object.values(instructions)).not.toContain(0);
    expect(halted / count).toBeGreaterThan(0.5);
    expect(looping / count).toBeGreaterThan(0.08);
    expect(meanLength).toBeGreaterThan(8);
  });

  test("a seed gives one program, and it halts", () => {
    const texts = [1, 1, 2, 3, 4].map((seed) => disassemble(randomProgram(stacker, seed).program));
    expect(texts[0]).toBe(texts[1]);
    expect(new Set(texts).size).toBe(4);
    for (const text of texts) expect(run(stacker, text).status).toBe("halted");
  });

  test("fast-check shrinks a counterexample to a property of one's own", () => {
    const neverPrints = fc.property(programs(stacker, { halting: true }), ({ program }) => {
      return run(stacker, program.bytes).output === "";
    });
    const [{ program }] = fc.check(neverPrints).counterexample!;
    expect(disassemble(program)).toBe("show\n");
  });
});

describe("a campaign", () => {
  const options = { laws: ["backends"], backends: ["closure"], seed: 5 } as const;

  test("is split by shards with nothing lost or repeated", async () => {
    const coverage = async (shard?: { index: number; count: number }) =>
      (await check(sound, { ...options, runs: 70, shard })).isas[0]!;
    const whole = await coverage();
    const parts = await Promise.all([1, 2, 3].map((index) => coverage({ index, count: 3 })));
    expect(parts.map((part) => part.programs)).toEqual([24, 23, 23]);
    for (const [name, count] of Object.entries(whole.instructions)) {
      expect(parts.reduce((sum, part) => sum + part.instructions[name]!, 0)).toBe(count);
    }
  });

  test("finds the same failure again from its seed and its run", async () => {
    const [failure] = (await check(lanes("a variant forgets a trap"), options)).failures;
    const again = await check(lanes("a variant forgets a trap"), {
      ...options,
      only: failure!.run,
    });
    expect(again.failures).toEqual([failure]);
    expect(failure!.parting).toMatchObject({ step: 3, instruction: "div" });
  });

  test("throws what a reader of a test's log needs", async () => {
    await expect(assertLaws(lanes("a variant miscounts"), options)).rejects.toThrow(
      /FAIL lanes: backends[^]*work[^]*the runs part at step 2[^]*seed: 5, only: \d+/,
    );
  });

  test("ends when its time is up, or when it is told to", async () => {
    expect((await check(sound, { ...options, time: 0.05 })).isas[0]!.programs).toBeGreaterThan(0);
    const controller = new AbortController();
    const stopped = { signal: controller.signal, onProgress: () => controller.abort() };
    expect((await check(sound, { ...options, ...stopped, runs: 1e9 })).isas[0]!.programs).toBe(50);
  });

  test("outlives an instruction that hangs, and shows it", async () => {
    const { failures } = await check(lanes("an instruction hangs"), { ...options, timeout: 0.5 });
    expect(failures).toMatchObject([{ law: "robust", message: expect.stringContaining("hangs") }]);
    expect(failures[0]!.case.source).toMatch(/^push -\d+\nshr \d\n$/);
  });

  test("does not blame an ISA for its hints", async () => {
    const hints: Hints = { kind: "check-hints", isa: "lanes", program: () => "pusj 1" };
    await expect(check([lanes(), hints])).rejects.toThrow(/hints for lanes[^]*pusj/);
  });

  test.each([
    [{ isas: ["lane"] }, "no ISA"],
    [{ backends: ["llvm"] }, "no backend"],
    [{ laws: ["weft"] as const }, "cannot be tried"],
    [{ shard: { index: 0, count: 2 } }, "no shard"],
    [{ runs: 0 }, "at least one run"],
  ])("refuses %j", async (wrong, cause) => {
    await expect(check(sound, wrong)).rejects.toThrow(cause);
  });
});

describe("against a variant", () => {
  const { sub, div } = sound.instructions;

  test("differences are grouped by instruction, and other opcodes are none", async () => {
    const total = { ...div!, run: (a: number, b: number) => (b === 0 ? 0 : (a / b) | 0) };
    const backwards = { ...sub!, code: 99, run: (a: number, b: number) => b - a };
    const other = variantOf(sound, { id: "other", instructions: { div: total, sub: backwards } });
    const { divergences } = await checkAgainst([sound, other], ["lanes", "other"], { runs: 60 });
    expect(divergences).toMatchObject([
      { instruction: "sub", outcomes: ["runs", "runs"] },
      { instruction: "div", outcomes: ["DivisionByZero", "runs"] },
    ]);
  });

  test("an instruction that the other lacks is a difference", async () => {
    const more = variantOf(sound, {
      id: "more",
      instructions: { nop: op({ code: 99, doc: "Idle." }) },
    });
    const { divergences } = await checkAgainst([sound, more], ["more", "lanes"], { runs: 20 });
    expect(divergences).toMatchObject([
      { instruction: "nop", outcomes: ["runs", "rejected"], case: { source: "nop\n" } },
    ]);
  });
});
