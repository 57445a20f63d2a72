/** One audit, from its typical programs to the figures of the worst that it found. */
import type { Case } from "#check/cases/format";
import { Dice } from "#check/generate/dice";
import { statementsOf } from "#check/generate/draft";
import type { Plugins } from "#check/plugins";
import { disassemble, formatInstruction, type GasModel, type Limits } from "#core";
import { estimate, type Estimate } from "../harness/estimate.ts";
import { randomOrder } from "../harness/shuffle.ts";
import { defineStudy, type Study } from "./apart.ts";
import { Breeder, workCounters, type Specimen } from "./breeder.ts";
import { loadCorpus, timeable, type Corpus } from "./corpus.ts";
import { passagesOf } from "./genome.ts";
import { ordinary } from "./ordinary.ts";
import { amountOf, gasPaid, nicheOf, rateOf, Search, SLOW_NS } from "./search.ts";
import type { Resource, Suspect } from "./search.ts";
import { SHAPES, type Shape } from "./shapes.ts";
import { median } from "./statistics.ts";
import { processorMs, Stopwatch } from "./stopwatch.ts";

/** Where most programs take no memory, any would be infinitely worse. So each step is allowed a word. */
export const BYTES_A_STEP = 8;
const FINALISTS = 8;
const SLICES = 20;
const ROUNDS = 6;
const PASSES = 4;
/** How the search divides its time. */
const BREEDING = 6;
const SHARES: Record<Shape, number> = { unequal: 4, wide: 1.5, deep: 1, tight: 2.5 };
/** So that a shape which the ISA cannot have gives its time to the others. */
const LEAST_TURN_MS = 0.3;

export interface HuntParams {
  readonly isa: string;
  readonly backend: string;
  readonly model: GasModel;
  readonly seed: number;
  /** Of processor time, for the search itself. */
  readonly seconds: number;
  /** How many programs stand for what is typical. */
  readonly typical: number;
  /** Those are drawn from these, or else are random. */
  readonly cases?: readonly Case[];
}

/** A program that takes much for its gas. */
export interface Finding {
  /** The instruction that it does most of. */
  readonly niche: string;
  /** Its time or memory for one gas over a typical program's, or its frames' bytes over those counted. */
  readonly ratio: Estimate | number;
  /** In nanoseconds or bytes. */
  readonly amount: number;
  readonly gas: number;
  readonly steps: number;
  /** Those that it must be run with. */
  readonly limits: Partial<Limits>;
  readonly source: string;
  /** As JSON. */
  readonly input: unknown;
  /** The source in short: each statement, and how many times it is written out. */
  readonly outline: readonly (readonly [text: string, times: number])[];
}

export interface Hunt {
  readonly tried: number;
  /** How many of the cases could be timed. With none, there is no search. */
  readonly usable: number;
  /** The nanoseconds and bytes of a typical program, for one gas. */
  readonly typical: Readonly<Record<"time" | "memory", number>>;
  readonly findings: Readonly<Record<Resource, readonly Finding[]>>;
}

/** A program that others are held against. */
interface Yardstick {
  readonly watch: Stopwatch;
  readonly steps: number;
  readonly bytes: number;
}

const NO_FINDINGS = { time: [], memory: [], frames: [] };

function* hunt(params: HuntParams, plugins: Plugins, corpus?: Corpus): Study<Hunt> {
  const { model } = params;
  const isa = plugins.isa(params.isa);
  const backend = plugins.backend(isa, params.backend);
  const breeder = new Breeder(isa, plugins, Dice.seeded(params.seed), model);
  const search = new Search(breeder, backend);
  yield { task: "typical programs", done: 0, total: SLICES };
  const real = corpus && timeable(corpus, model, workCounters(isa));
  const usable = real?.length ?? 0;
  if (corpus && usable === 0)
    return { tried: 0, usable, typical: { time: 0, memory: 0 }, findings: NO_FINDINGS };
  let typical = Array.from({ length: params.typical }, (): Yardstick => {
    const { watch, specimen } = search.admit(ordinary(breeder, false));
    return { ...specimen, watch };
  });
  if (real) {
    const drawn = randomOrder(usable, breeder.dice).slice(0, params.typical);
    typical = drawn.map((i) => {
      const { program, json, options, tally } = real[i]!;
      const parent = breeder.adopt(program, json);
      if (parent) search.admit(parent);
      const watch = new Stopwatch(program, options, backend, model);
      return { watch, steps: tally.report.steps, bytes: tally.bytes.most - tally.bytes.atStart };
    });
  }
  const recipes = breeder.recipes();
  const attemptMostOwed = sharing([
    [
      BREEDING,
      () => {
        search.breed();
      },
    ],
    ...SHAPES.map((shape): Task => [
      SHARES[shape],
      () => {
        search.shape(shape);
      },
    ]),
  ]);
  for (let done = 0; done < SLICES; done++) {
    yield { task: `searching, ${search.tried} programs so far`, done, total: SLICES };
    const end = processorMs() + (1000 * params.seconds) / SLICES;
    // Newcomers bring instructions and inputs that no kept program has. Later, the kept ones matter.
    const newcomers = done < SLICES / 4 ? 40 : 400;
    while (processorMs() < end) {
      const newcomer = breeder.dice.oneIn(newcomers) && breeder.random();
      if (newcomer) search.admit(newcomer);
      else if (recipes.length > 0) search.seed(recipes.pop()!);
      else attemptMostOwed();
    }
  }

  yield { task: "timing the worst again", done: SLICES, total: SLICES };
  const [slow, large] = [
    search.finalists("time", FINALISTS),
    search.finalists("memory", FINALISTS),
  ];
  const rounds = Array.from({ length: ROUNDS }, () => ratiosOf(slow, typical));
  const allowance = (each: Yardstick): number =>
    Math.max(each.bytes, BYTES_A_STEP * each.steps) / gasPaid(each);
  const memory = median(typical.map(allowance));
  return {
    tried: search.tried,
    usable,
    typical: { time: median(typical.map((each) => each.watch.least / gasPaid(each))), memory },
    findings: {
      time: slow.map((each, i) => findingOf(each, "time", estimate(rounds.map((all) => all[i]!)))),
      memory: large.map((each) => findingOf(each, "memory", rateOf(each, "memory") / memory)),
      frames: search
        .finalists("frames", 1)
        .map((each) => findingOf(each, "frames", rateOf(each, "frames"))),
    },
  };
}

type Task = readonly [share: number, attempt: () => void];

/** Each call does the task that has had the least time for its share, since some take far longer. */
function sharing(tasks: readonly Task[]): () => void {
  const spent = tasks.map(() => 0);
  return () => {
    const next = spent.indexOf(Math.min(...spent));
    const [[share, attempt], start] = [tasks[next]!, performance.now()];
    attempt();
    spent[next]! += Math.max(performance.now() - start, LEAST_TURN_MS) / share;
  };
}

/** Fresh times, which the search has not selected for, taken in turn with the typical programs'. */
function ratiosOf(suspects: readonly Suspect[], typical: readonly Yardstick[]): number[] {
  const all = [...suspects, ...typical];
  let rates = all.map(() => Infinity);
  for (let pass = 0; pass < PASSES; pass++) {
    rates = all.map((each, i) =>
      pass > 0 && each.watch.least > SLOW_NS
        ? rates[i]!
        : Math.min(rates[i]!, each.watch.time(3) / gasPaid(each)),
    );
  }
  const usual = median(rates.slice(suspects.length));
  return rates.slice(0, suspects.length).map((rate) => rate / usual);
}

function findingOf(suspect: Suspect, resource: Resource, ratio: Finding["ratio"]): Finding {
  const { specimen, watch } = suspect;
  const { program, input, steps, limits } = specimen;
  return {
    niche: nicheOf(specimen),
    ratio,
    amount: amountOf(suspect, resource),
    gas: resource === "time" ? watch.gas : specimen.gas,
    steps,
    limits,
    source: disassemble(program),
    input,
    outline: outlineOf(specimen),
  };
}

function outlineOf({ program, genome }: Specimen): Finding["outline"] {
  const { isa, instructions, declarations } = program;
  const all = [...declarations, ...instructions].sort((a, b) => a.offset - b.offset);
  let start = 0;
  return passagesOf(genome).flatMap(([passage, copies]) => {
    const { length } = statementsOf(passage);
    const first = all.slice(start, start + length);
    start += length * copies;
    return first.map((each) => [formatInstruction(isa, each), copies] as const);
  });
}

export const huntStudy = defineStudy(
  import.meta.url,
  "huntStudy",
  async (params: HuntParams, plugins) => {
    const corpus =
      params.cases && (await loadCorpus(params.cases, plugins.isa(params.isa), plugins));
    return hunt(params, plugins, corpus);
  },
);
