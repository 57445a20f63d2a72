import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Plugins } from "#check";
import { Dice } from "#check/generate/dice";
import { assemble, defineIsa, gasModelFor, gasModelsOf, load, op, prepare, toHex } from "#core";
import { callUnits, charged, gas, machine } from "#core";
import { evm } from "#evm";
import { rv32im } from "#riscv";
import { vil } from "#vil";
import { vilHints } from "#vil/hints/index";
import { vril } from "#vril";
import { vrilHints } from "#vril/hints/index";
import { Breeder } from "../src/gas/breeder.ts";
import { within } from "../src/gas/genome.ts";
import { ordinary } from "../src/gas/ordinary.ts";
import { rescaled, termsNamed, termsOf } from "../src/gas/prices.ts";
import { nicheOf } from "../src/gas/search.ts";
import { Shaper } from "../src/gas/shapes.ts";
import { sum } from "../src/gas/statistics.ts";
import { tallyOf } from "../src/gas/tally.ts";

const example = (name) =>
  readFileSync(new URL(`../../../examples/evm/${name}`, import.meta.url), "utf8");

function expectFaithful(program, { gasModel = gasModelFor(program.isa), ...options }) {
  const { report, entries, gasAtStart } = tallyOf(program, { ...options, gasModel, state: true });
  const real = prepare(program, { backend: "reference", gasModel }).run(options);
  expect({ ...report, backend: "reference" }).toEqual(real);
  expect(sum(entries.map(({ runs }) => runs))).toBe(real.steps);
  expect(gasAtStart + sum(entries.map(({ gas }) => gas))).toBe(real.gas);
  return entries;
}

test.each([undefined, 100_000, 23_000, 12_000, 20])(
  "a tally is the real run of a program that sees its gas, under a limit of %s",
  (limit) => {
    const input = JSON.parse(example("stipend.input.json"));
    const program = load(evm, example("stipend.evm"), { input });
    for (const gasModel of gasModelsOf(evm)) {
      expectFaithful(program, { input, gasModel, limits: { gas: limit } });
    }
  },
);

test("a charge made after a call has ended goes to the instruction that called", () => {
  const call = op({
    code: 1,
    doc: "Run `nop`, then pay for 5 bytes.",
    reads: [machine, gas],
    counters: { bytes: charged },
    flow: callUnits,
    *run(caller, meter) {
      yield caller.open(Uint8Array.of(2), { name: "callee" });
      meter.charge("bytes", 5);
    },
  });
  const nop = op({ code: 2, doc: "Nothing." });
  const isa = defineIsa({
    id: "late",
    storage: {},
    counters: { bytes: "Bytes." },
    instructions: { call, nop },
  });
  const entries = expectFaithful(assemble(isa, "call"), {});
  expect(entries.map((entry) => [entry.unit, entry.gas, entry.counts])).toEqual([
    [undefined, 6, { bytes: 5 }],
    ["callee", 1, {}],
  ]);
});

test("code in memory goes by address, and an instruction that is rewritten is another", () => {
  const xori = toHex(assemble(rv32im, "xori a0, a0, 1").bytes.slice(0, 4).reverse());
  const source = `li s0, 4\nla t0, again\nli t1, 0x${xori}
    again: addi a0, a0, 1\nsw t1, 0(t0)\naddi s0, s0, -1\nbnez s0, again`;
  const entries = expectFaithful(assemble(rv32im, source), {});
  const { address } = entries.find(
    ({ instruction }) => instruction.definition.name === "xori",
  ).instruction;
  const there = entries.filter(({ instruction }) => instruction.address === address);
  expect(there.map(({ instruction, runs }) => [instruction.definition.name, runs])).toEqual([
    ["addi", 1],
    ["xori", 3],
  ]);
});

test("steps that are taken while an interrupt is masked are counted", () => {
  const isa = defineIsa({
    id: "masked",
    storage: {},
    parameters: { entry: "Entering the handler." },
    interrupts: {
      IRQ: { doc: "Never taken.", cost: "entry", enabled: () => false, take: () => 0 },
    },
    instructions: { a: op({ code: 1, doc: "Nothing." }), b: op({ code: 2, doc: "Nothing." }) },
  });
  const entries = expectFaithful(assemble(isa, "a\nb\nb\na"), {
    interrupts: [{ line: "IRQ", at: 1 }],
  });
  expect(entries.map(({ runs }) => runs)).toEqual([1, 1, 1, 1]);
});

test("fitted times become prices at the rate of those that stand, and none becomes free", () => {
  const old = gasModelFor(vil);
  const instructions = { IMMS: { base: 20_000 }, MUL: { base: 500_000, weights: { items: 1 } } };
  const timed = { format: 1, name: "timed", scale: 1000, instructions };
  const usage = { IMMS: { runs: 9, counts: {} }, MUL: { runs: 4, counts: { items: 4 } } };
  const chosen = termsNamed(vil, termsOf(vil, ["items"]), ["mul"]);
  const { model, nsPerUnit } = rescaled(vil, old, timed, chosen, [{ usage, ns: 0 }], false);
  expect(nsPerUnit).toBe(2);
  expect(model.instructions.MUL).toMatchObject({ base: 250, weights: { items: 1 } });
  expect(model.instructions.DIV).toMatchObject({ base: 60, weights: { items: 16 } });
});

const shapers = new Map();

test.each([
  ["unequal", "beside large data", vril, vrilHints],
  ["wide", "with a wide operand list", vril, vrilHints],
  ["tight", "at a tight memory limit", vril, vrilHints],
  ["deep", "in deep frames", vil, vilHints],
])(
  "the audit builds programs of the shape %s",
  (shape, words, isa, hints) => {
    if (!shapers.has(isa)) {
      const breeder = new Breeder(isa, new Plugins([isa, hints]), Dice.seeded(1));
      const shaper = new Shaper(breeder);
      for (let i = 0; i < 12; i++) shaper.learn(ordinary(breeder, false));
      shapers.set(isa, { breeder, shaper });
    }
    const { breeder, shaper } = shapers.get(isa);
    let niche = "";
    for (let i = 0; i < 3000 && !niche.includes(words); i++) {
      const genome = shaper.make(shape);
      const specimen = genome && breeder.raise(within(genome, 64));
      niche = specimen ? nicheOf(specimen) : "";
    }
    expect(niche).toContain(words);
  },
  100_000,
);
