import { expect, test } from "vitest";
import { Dice } from "#check/generate/dice";
import { run } from "#core";
import { mos6502 } from "#mos6502";
import { interpreterByHand } from "../src/suites/mos6502/by-hand.ts";
import { mos6502Subject } from "../src/suites/mos6502/experiment.ts";

test("the interpreter by hand and the description agree on memories full of random code", () => {
  const interpret = interpreterByHand();
  const dice = Dice.seeded(1);
  const codes = Object.values(mos6502.instructions).map(({ code }) => code);
  let [compared, cycles] = [0, 0];
  for (let trial = 0; trial < 40; trial++) {
    // Every byte is an opcode, so a jump may land anywhere.
    const page = Uint8Array.from({ length: 509 }, () => dice.pick(codes));
    const memory = Uint8Array.from({ length: 2 ** 16 }, (_, i) => page[i % page.length]);
    const stop = interpret(memory.slice(), 0x400, 600);
    // Both are then made to halt there, unless the run comes by that place earlier or stores over it.
    memory.set([0x4c, stop.pc & 255, stop.pc >> 8].slice(0, 2 ** 16 - stop.pc), stop.pc);
    const report = run(mos6502, memory, {
      entry: 0x400,
      backend: "reference",
      limits: { gas: 1000 },
    });
    if (report.status !== "halted") continue;
    const { cycles: used, ...registers } = interpret(memory, 0x400, 1001);
    expect(report).toMatchObject({ gas: used, state: registers });
    [compared, cycles] = [compared + 1, cycles + used];
  }
  expect(compared).toBeGreaterThan(20);
  expect(cycles).toBeGreaterThan(4000);
});

test.each(["sieve", "crc", "threaded"])("they agree on a round of %s", async (workload) => {
  const [byHand, described] = await Promise.all(
    ["by hand", "default"].map(async (subject) => {
      const made = await mos6502Subject.make({ workload, subject, quick: true }, undefined);
      const outcome = made.run();
      return made.result?.(outcome) ?? outcome;
    }),
  );
  expect(described).toStrictEqual(byHand);
  expect(byHand.cycles).toBeGreaterThan(100_000);
});
