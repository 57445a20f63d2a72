import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Plugins } from "#check";
import { Dice } from "#check/generate/dice";
import { assemble, backendFor, defineIsa, gasModelFor, gasModelsOf, host, integer } from "#core";
import { op, operand, parseGasModel, prepare, run, unsigned } from "#core";
import { vil } from "#vil";
import { Breeder } from "../src/gas/breeder.ts";
import { enlargement } from "../src/gas/enlarge.ts";
import { fitPrices } from "../src/gas/fit.ts";
import { quietTimes } from "../src/gas/pace.ts";
import { profileSection } from "../src/gas/profile.ts";
import { Search } from "../src/gas/search.ts";
import { median, rSquared, rSquaredEstimate } from "../src/gas/statistics.ts";
import { tallyOf } from "../src/gas/tally.ts";
import { gasOf, usageOf } from "../src/gas/usage.ts";
import { randomOrder } from "../src/harness/shuffle.ts";

// No random program takes more than 3 bytes at a time, so only a search can find more.
const size = operand<number>({
  ...integer("size", unsigned(16)),
  sample: (dice) => dice.int(1, 3),
});
const toy = defineIsa({
  id: "toy",
  storage: {},
  counters: { bytes: "bytes taken" },
  instructions: {
    nop: op({ code: 1, doc: "Do nothing." }),
    rare: op({ code: 2, doc: "Do nothing either." }),
    take: op({
      code: 3,
      doc: "Take memory.",
      operands: [size],
      reads: [size, host],
      counters: { bytes: size },
      run: (bytes, io) => io.allocate(bytes),
    }),
  },
});

const input = { storage: { 1: { vector: ["1", "2", "3"] }, 2: { code: "ADD 1\nSWAP 1 POPN 1" } } };

test.each([
  ["halts", "IMMS 0 LDV 1 FOLD 2 1 1 0 LDV 1 MUL 0 STV 3", Infinity],
  ["faults in its meaning", "LDV 1 IMMS 0 SWAP 1 DIV 1", Infinity],
  ["faults in a read", "IMMS 1 POPN 7", Infinity],
  ["meets the step limit", "IMMS 0 LDV 1 FOLD 2 1 1 0", 5],
])("the tally of a run that %s gives the run's gas under every model", (_, source, steps) => {
  const [program, options] = [assemble(vil, source), { input, limits: { steps } }];
  const usage = usageOf(tallyOf(program, options).entries);
  for (const gasModel of gasModelsOf(vil)) {
    const { gasAtStart } = tallyOf(program, { ...options, gasModel });
    expect(gasAtStart + gasOf(usage, vil, gasModel)).toBe(
      prepare(program, { gasModel }).run(options).gas,
    );
  }
});

test("a profile names each line, in a called unit too, and ends with the total", () => {
  const program = assemble(vil, "IMMS 0 LDV 1\nFOLD 2 1 1 0");
  const model = gasModelFor(vil, "unit");
  const tally = tallyOf(program, { input, gasModel: model });
  const { tables } = profileSection(program, [{ model, tally }]);
  expect(tables[1].rows.map((row) => row.slice(0, 4))).toEqual([
    ["code 2, line 2", "SWAP 1 POPN 1", 6, 6],
    ["code 2, line 1", "ADD 1", 3, 3],
    ["line 1", "IMMS 0 LDV 1", 2, 2],
    ["line 2", "FOLD 2 1 1 0", 1, 1],
    ["total", "", 12, 12],
  ]);
});

function observations(time: (nops: number, takes: number, bytes: number) => number) {
  const dice = Dice.seeded(1);
  return dice.list(200, 200, () => {
    const [nops, takes, bytes] = [dice.int(1, 99), dice.int(1, 99), dice.int(0, 999)];
    const usage = { nop: { runs: nops, counts: {} }, take: { runs: takes, counts: { bytes } } };
    return { usage, ns: time(nops, takes, bytes) };
  });
}

test("the fit finds known prices, and gives an unseen instruction one between them", () => {
  const seen = observations((nops, takes, bytes) => 10 * nops + 70 * takes + 2 * bytes);
  const { nop, take, rare } = fitPrices(toy, ["bytes"], seen).instructions;
  const errors = [nop.base / 10_000, take.base / 70_000, take.weights.bytes / 2000];
  for (const error of errors) expect(error).toBeCloseTo(1, 2);
  expect(rare.base).toBeGreaterThan(nop.base);
  expect(rare.base).toBeLessThan(take.base);
});

test("the fit gives no negative weight and no free instruction, where least squares would", () => {
  const seen = observations((nops, takes, bytes) => 5000 * takes - 5 * nops - bytes);
  const prices = fitPrices(toy, ["bytes"], seen);
  expect(prices.instructions).toMatchObject({ nop: { base: 1 }, take: { weights: { bytes: 0 } } });
  expect(() => parseGasModel({ format: 1, name: "fitted", ...prices })).not.toThrow();
});

test("times are those of a quiet machine, also for programs that never ran on one", () => {
  const dice = Dice.seeded(1);
  const truth = dice.list(200, 200, () => dice.int(1000, 100_000));
  const batches = [];
  for (let round = 0; round < 7; round++) {
    for (const waiting = randomOrder(200, dice); waiting.length > 0;) {
      const slowness = dice.oneIn(5) ? 1 : dice.int(15, 30) / 10;
      batches.push(new Map(waiting.splice(0, 20).map((i) => [i, truth[i] * slowness])));
    }
  }
  expect(truth.some((ns, i) => batches.every((batch) => batch.get(i) !== ns))).toBe(true);
  quietTimes(batches, 200).forEach((ns, i) => expect(ns / truth[i]).toBeCloseTo(1, 1));
});

test("the interval of an R² is wide when one long program carries it", () => {
  const measured = Array.from({ length: 50 }, (_, i) => 10 + (i % 5));
  const predicted = measured.map(() => 12);
  const fit = rSquaredEstimate([...measured, 1000], [...predicted, 1000], Dice.seeded(1));
  expect(fit.value).toBeGreaterThan(0.99);
  expect(fit.low).toBeLessThan(0.01);
});

test("R² is 1 for the truth, 0 for the mean, and negative for worse", () => {
  const guesses = [
    [1, 2, 6],
    [3, 3, 3],
    [6, 2, 1],
  ];
  expect(guesses.map((guess) => rSquared([1, 2, 6], guess))).toEqual([1, 0, 1 - 50 / 14]);
  expect([median([5, 1, 2]), median([4, 1, 2, 9])]).toEqual([2, 3]);
});

test("enlarging keeps lists of one length equal, and sometimes keeps a sorted one sorted", () => {
  const value = { labels: ["3", "7"], amounts: ["0.5", "0.25"] };
  const dice = Dice.seeded(1);
  const all = dice.list(40, 40, () => enlargement(value, dice)(value) as typeof value);
  for (const { labels, amounts } of all) expect(labels.length).toBe(amounts.length);
  expect(all.some(({ labels }) => labels.slice(0, 4).join() === "3,7,8,9")).toBe(true);
});

test.each([
  ["unit", 1000, Infinity],
  ["default", 0.9, 1],
])("under %s the search finds from %d to %d bytes for one gas", (model, least, most) => {
  const breeder = new Breeder(toy, new Plugins([]), Dice.seeded(1), gasModelFor(toy, model));
  const search = new Search(breeder, backendFor(toy, "closure"));
  for (const genome of breeder.recipes()) search.attempt(genome);
  for (let i = 0; i < 600; i++) search.breed();
  const [{ specimen, watch }] = search.finalists("memory", 1);
  expect(specimen.bytes / watch.gas).toBeGreaterThan(least);
  expect(specimen.bytes / watch.gas).toBeLessThan(most);
});

test("the manual's model loads, and gives the cost that the manual says", () => {
  const page = readFileSync(new URL("../../../docs/gas.md", import.meta.url), "utf8");
  const gasModel = parseGasModel(JSON.parse(/```json\n(.*?)```/s.exec(page)[1]));
  const [, source, gas] = /Under this model `(.*?)` costs .* = (\d+)\./.exec(page);
  expect(run(vil, source, { gasModel }).gas).toBe(Number(gas));
});
