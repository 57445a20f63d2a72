import { median, quantile } from "./statistics.ts";

/** The times of some programs that ran one after another, by each program's index. */
export type Batch = ReadonlyMap<number, number>;

const SWEEPS = 4;
/** This share of the batches is taken to have had the machine to itself. */
const QUIET = 0.1;
/** A collection or another process can only add time, and may hit most turns of a long program. */
const UNDISTURBED = 0.25;

/**
 * Each program's time on a quiet machine. A shared machine may run at half speed for most of a
 * study, and then only the lucky programs have a fast run. So a time is taken to be a program's own
 * times its batch's slowness, and each is found from the other in turn: Tukey's median polish.
 */
export function quietTimes(batches: readonly Batch[], programs: number): number[] {
  let slowness = batches.map(() => 1);
  let times: number[] = [];
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    const samples = Array.from({ length: programs }, (): number[] => []);
    batches.forEach((batch, b) => {
      for (const [program, ns] of batch) samples[program]!.push(ns / slowness[b]!);
    });
    times = samples.map((each) => quantile(each, UNDISTURBED));
    slowness = batches.map((batch) => median([...batch].map(([i, ns]) => ns / times[i]!)));
  }
  const quiet = quantile(slowness, QUIET);
  return times.map((ns) => ns * quiet);
}
