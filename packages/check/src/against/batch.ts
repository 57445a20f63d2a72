/** One batch of a search for programs on which two ISAs differ. */
import { Rejection } from "#core";
import { counterexampleOf, faultOf, type Counterexample } from "../campaign/failure.ts";
import type { Batch } from "../campaign/schedule.ts";
import { Dice } from "../generate/dice.ts";
import { generate, study } from "../generate/generator.ts";
import { hintsFor, type Hints } from "../generate/hints.ts";
import type { Sample } from "../generate/probe.ts";
import type { Plugins } from "../plugins.ts";
import { watchedTask } from "../watchdog.ts";
import { contrastOf, isAlike, keyOf, type Contrast } from "./contrast.ts";

/** One way in which two ISAs differ. */
export interface Divergence extends Counterexample, Pick<Contrast, "instruction" | "outcomes"> {
  readonly run: number;
}

export interface AgainstJob extends Batch {
  readonly isas: readonly [string, string];
  /** The keys of those that have been found, and need not be shrunk again. */
  readonly known: readonly string[];
}

export interface AgainstResult {
  readonly runs: number;
  /** Every candidate counts, as each is run on both. */
  readonly programs: number;
  readonly divergences: readonly Divergence[];
}

export function contrastBatch(plugins: Plugins, job: AgainstJob): AgainstResult {
  const pair = [plugins.isa(job.isas[0]), plugins.isa(job.isas[1])] as const;
  const [isa] = pair;
  const hints = hintsFor(isa, plugins.ofKind<Hints>("check-hints"));
  const known = new Set(job.known);
  const divergences: Divergence[] = [];
  let [runs, programs] = [0, 0];

  for (const run of job.runs) {
    if (runs > 0 && Date.now() >= job.deadline) break;
    runs++;
    const found: [Sample, Contrast][] = [];
    // A candidate that differs is not built on, so that a common difference cannot hide a rare one.
    const screen = (sample: Sample): boolean => {
      const contrast = contrastOf(pair, sample);
      programs++;
      if (contrast) found.push([sample, contrast]);
      return !contrast;
    };
    const ending = watchedTask(job.timeout, (beat) => {
      study(isa, hints, beat);
      // Two ISAs that differ even on the least program leave nothing to grow.
      try {
        generate(isa, hints, Dice.seeded(job.seed, run), { screen });
      } catch (error) {
        if (!(error instanceof Rejection) || found.length === 0) throw error;
      }
    });
    if (ending.kind !== "returned") {
      const message = `run ${run} of seed ${job.seed} failed: ${faultOf(ending, job.timeout)!}`;
      throw new Rejection([{ message, hint: `try \`vmloom check ${job.isas.join(" ")}\` first` }]);
    }

    for (const [sample, { message, instruction, outcomes }] of found) {
      const key = keyOf({ instruction, outcomes });
      if (known.has(key)) continue;
      known.add(key);
      const name = `${isa.id}-against-${pair[1].id}/${key.replaceAll(" ", "-")}`;
      const [claim, how] = [
        isAlike(pair, sample, key),
        { kind: "returned", value: message } as const,
      ];
      const example = counterexampleOf(claim, how, { name, isa: job.isas }, job.timeout);
      divergences.push({ instruction, outcomes, run, ...example });
    }
  }
  return { runs, programs, divergences };
}
