import type { Case } from "#check/cases/format";
import { Dice } from "#check/generate/dice";
import type { Plugins } from "#check/plugins";
import type { GasModel, Program, RunOptions } from "#core";
import { randomOrder } from "../harness/shuffle.ts";
import { defineStudy, type Study } from "./apart.ts";
import { Breeder, workCounters, type Specimen } from "./breeder.ts";
import { loadCorpus, timeable, type Corpus } from "./corpus.ts";
import { ordinary } from "./ordinary.ts";
import { quietTimes, type Batch } from "./pace.ts";
import { probesFor } from "./probes.ts";
import { Stopwatch } from "./stopwatch.ts";
import { usageOf, type Observation, type Usage } from "./usage.ts";

/** How many random programs the probes are made from. */
const PROBED = 400;
const WARMING_RUNS = 16;
const BETWEEN_REPORTS = 50;
/** So few programs run within milliseconds of each other, at one speed of the machine. */
const BATCH = 20;

export interface ObserveParams {
  readonly isa: string;
  readonly backend: string;
  /** The programs run under it. */
  readonly model: GasModel;
  /** Those to count, besides the ones that stand for work. */
  readonly counters: readonly string[];
  readonly seed: number;
  /** The most to time. */
  readonly programs: number;
  readonly rounds: number;
  /** Without them, the programs are random. */
  readonly cases?: readonly Case[];
}

interface Subject {
  readonly program: Program;
  readonly options: RunOptions;
  readonly usage: Usage;
  readonly isProbe?: boolean;
}

function* subjectsOf(params: ObserveParams, plugins: Plugins, corpus?: Corpus): Generator<Subject> {
  const [isa, dice] = [plugins.isa(params.isa), Dice.seeded(params.seed)];
  const counters = [...new Set([...workCounters(isa), ...params.counters])];
  if (corpus) {
    // In a random order, so that those kept from the fit are not all of one kind.
    const usable = timeable(corpus, params.model, counters);
    for (const i of randomOrder(usable.length, dice).slice(0, params.programs)) {
      yield { ...usable[i]!, usage: usageOf(usable[i]!.tally.entries) };
    }
    return;
  }
  const breeder = new Breeder(isa, plugins, dice, params.model, counters);
  const seen: Specimen[] = [];
  for (let i = 0; i < params.programs; i++) {
    const specimen = ordinary(breeder, i % 2 === 1);
    // Only programs from the start, which the test of the fit never uses.
    if (i < Math.min(params.programs / 2, PROBED)) seen.push(specimen);
    yield specimen;
  }
  for (const probe of probesFor(breeder, seen, 2 * params.programs))
    yield { ...probe, isProbe: true };
}

/** Times programs. They take turns, in a new order for each round. */
function* observe(params: ObserveParams, plugins: Plugins, corpus?: Corpus): Study<Observation[]> {
  const { rounds, model } = params;
  const backend = plugins.backend(plugins.isa(params.isa), params.backend);
  const timed: { usage: Usage; isProbe?: boolean; watch: Stopwatch }[] = [];
  for (const { program, options, usage, isProbe } of subjectsOf(params, plugins, corpus)) {
    const done = timed.push({
      usage,
      isProbe,
      watch: new Stopwatch(program, options, backend, model),
    });
    if (done % BETWEEN_REPORTS === 0)
      yield { task: "making programs", done, total: Math.max(done, params.programs) };
  }
  const [total, dice] = [timed.length, Dice.seeded(params.seed)];
  if (total === 0) return [];
  // An interpreter may run an instruction in another way once it is hot, and that is the way to price.
  for (const { watch } of timed) watch.time(WARMING_RUNS);
  const batches: Batch[] = [];
  for (let done = 0; done < rounds; done++) {
    yield { task: "timing", done, total: rounds };
    for (const waiting = randomOrder(total, dice); waiting.length > 0;) {
      const batch = waiting.splice(0, BATCH);
      batches.push(new Map(batch.map((i) => [i, Math.max(timed[i]!.watch.time(3), 1)])));
    }
  }
  return quietTimes(batches, total).map((ns, i) => ({
    usage: timed[i]!.usage,
    isProbe: timed[i]!.isProbe,
    ns,
  }));
}

export const observeStudy = defineStudy(
  import.meta.url,
  "observeStudy",
  async (params: ObserveParams, plugins) => {
    const corpus =
      params.cases && (await loadCorpus(params.cases, plugins.isa(params.isa), plugins));
    return observe(params, plugins, corpus);
  },
);
