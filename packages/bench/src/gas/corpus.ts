import { Dice } from "#check/generate/dice";
import type { Plugins } from "#check/plugins";
import { randomOrder } from "../harness/shuffle.ts";
import { defineStudy, type Study } from "./apart.ts";
import { Breeder } from "./breeder.ts";
import type { Observation } from "./fit.ts";
import { ordinary } from "./ordinary.ts";
import { quietTimes, type Batch } from "./pace.ts";
import { Stopwatch } from "./stopwatch.ts";
import type { Usage } from "./tally.ts";

const BETWEEN_REPORTS = 50;
/** So few programs run within milliseconds of each other, at one speed of the machine. */
const BATCH = 20;

export interface CorpusParams {
  readonly isa: string;
  readonly backend: string;
  readonly seed: number;
  readonly programs: number;
  readonly rounds: number;
}

/** Makes random programs and times them. They take turns, in a new order for each round. */
function* observe(params: CorpusParams, plugins: Plugins): Study<Observation[]> {
  const { programs: total, rounds } = params;
  const isa = plugins.isa(params.isa);
  const backend = plugins.backend(isa, params.backend);
  const breeder = new Breeder(isa, plugins, Dice.seeded(params.seed));
  const timed: { usage: Usage; watch: Stopwatch }[] = [];
  for (let done = 0; done < total; done++) {
    if (done % BETWEEN_REPORTS === 0) yield { task: "making programs", done, total };
    const { program, options, usage } = ordinary(breeder, done % 2 === 1);
    timed.push({ usage, watch: new Stopwatch(program, options, backend, breeder.model) });
  }
  const batches: Batch[] = [];
  for (let done = 0; done < rounds; done++) {
    yield { task: "timing", done, total: rounds };
    for (const waiting = randomOrder(total, breeder.dice); waiting.length > 0;) {
      const batch = waiting.splice(0, BATCH);
      batches.push(new Map(batch.map((i) => [i, Math.max(timed[i]!.watch.time(3), 1)])));
    }
  }
  return quietTimes(batches, total).map((ns, i) => ({ usage: timed[i]!.usage, ns }));
}

export const corpusStudy = defineStudy(import.meta.url, "corpusStudy", observe);
