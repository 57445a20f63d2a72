/** Cuts a campaign into batches, and runs them here or on a pool of threads. */
import { availableParallelism } from "node:os";
import type { Tinypool } from "tinypool";
import { Rejection, type Diagnostic } from "#core";
import type { Plugins } from "../plugins.ts";

export interface CampaignOptions {
  /** How many runs, over all shards. With `time` and no `runs`, as many as there is time for. */
  readonly runs?: number;
  /** Decides every program. It is 1 by default. */
  readonly seed?: number;
  /** In seconds. A run or a shrink that has begun is finished. */
  readonly time?: number;
  /** Takes every `count`th run. `index` counts from 1. */
  readonly shard?: { readonly index: number; readonly count: number };
  /** Makes this one run alone, to replay a failure. */
  readonly only?: number;
  /** Threads; one for each core by default. Plugins that are given as values stay in this one. */
  readonly workers?: number;
  /** The seconds after which one run counts as a hang. */
  readonly timeout?: number;
  /** Ends the campaign early, with a report of what was done. */
  readonly signal?: AbortSignal;
  /** `share` goes from 0 to 1. */
  readonly onProgress?: (progress: { runs: number; share: number; findings: number }) => void;
}

/** Some runs of a campaign. It is plain data, so that a thread can be sent it. */
export interface Batch {
  readonly seed: number;
  readonly runs: readonly number[];
  /** As `Date.now` counts. */
  readonly deadline: number;
  /** In milliseconds. */
  readonly timeout: number;
}

/** What a campaign does with its batches. `Job` and `Result` must be plain data. */
export interface Work<Job, Result extends { readonly runs: number }> {
  /** The name under which the worker exports `perform`. */
  readonly name: string;
  /** Each of these takes all the runs: the ISAs of a campaign, say. */
  readonly lanes: number;
  readonly defaultRuns: number;
  /** Undefined if the lane has nothing left to do. */
  job(lane: number, batch: Batch): Job | undefined;
  perform(plugins: Plugins, job: Job): Result;
  /** Gives the number of findings so far. */
  collect(lane: number, result: Result): number;
}

/** What a worker sends back. A `Rejection` would lose its class on the way. */
export type Reply<Result> = { result: Result } | { diagnostics: readonly Diagnostic[] };

export const DEFAULT_SEED = 1;
export const DEFAULT_TIMEOUT = 10;
const BATCH_SIZE = 50;
const WORKER_MEGABYTES = 2048;

export async function schedule<Job, Result extends { readonly runs: number }>(
  plugins: Plugins,
  work: Work<Job, Result>,
  options: CampaignOptions,
): Promise<void> {
  const { seed = DEFAULT_SEED, time = Infinity, timeout = DEFAULT_TIMEOUT, signal } = options;
  const { first, stride, count } = runsOf(options, work.defaultRuns);
  const started = Date.now();
  const deadline = started + 1000 * time;

  function* jobs(): Generator<[lane: number, job: Job]> {
    for (let done = 0, busy = true; done < count && busy; done += BATCH_SIZE) {
      const length = Math.min(BATCH_SIZE, count - done);
      const runs = Array.from({ length }, (_, i) => first + stride * (done + i));
      busy = false;
      for (let lane = 0; lane < work.lanes; lane++) {
        if (signal?.aborted || (done > 0 && Date.now() >= deadline)) return;
        const job = work.job(lane, { seed, runs, deadline, timeout: 1000 * timeout });
        busy ||= job !== undefined;
        if (job) yield [lane, job];
      }
    }
  }

  const batches = work.lanes * Math.ceil(count / BATCH_SIZE);
  const threads = Math.max(1, Math.min(options.workers ?? availableParallelism(), batches));
  const pool = plugins.address && mayGenerateCode() ? await poolOf(plugins, threads) : undefined;
  const perform = async (job: Job): Promise<Result> => {
    if (!pool) {
      // Lets a signal be seen between two batches.
      await new Promise(setImmediate);
      return work.perform(plugins, job);
    }
    const reply = (await pool.run(job, { name: work.name })) as Reply<Result>;
    if ("result" in reply) return reply.result;
    throw new Rejection(reply.diagnostics);
  };

  const queue = jobs();
  let runs = 0;
  const drain = async (): Promise<void> => {
    for (const [lane, job] of queue) {
      const result = await perform(job);
      const findings = work.collect(lane, result);
      runs += result.runs;
      const share = Math.max(runs / (count * work.lanes), (Date.now() - started) / (1000 * time));
      options.onProgress?.({ runs, share: Math.min(share, 1), findings });
    }
  };
  try {
    await Promise.all(Array.from({ length: pool ? threads : 1 }, drain));
  } finally {
    await pool?.destroy();
  }
}

/** The numbers of a campaign's runs, as an arithmetic progression. */
export function runsOf(
  { runs, time, shard = { index: 1, count: 1 }, only }: CampaignOptions,
  defaultRuns: number,
): { first: number; stride: number; count: number } {
  const { index, count: stride } = shard;
  if (!(Number.isInteger(index) && Number.isInteger(stride) && index >= 1 && index <= stride)) {
    throw new Rejection(`there is no shard ${index} of ${stride}; they are numbered from 1`);
  }
  if (only !== undefined) return { first: only, stride, count: 1 };
  const total = runs ?? (time === undefined ? defaultRuns : Infinity);
  if (!(total >= 1)) throw new Rejection(`a campaign needs at least one run, not ${total}`);
  return { first: index - 1, stride, count: Math.ceil((total - index + 1) / stride) };
}

/** The pool's workers load their module through `new Function`, which Node may be told to forbid. */
function mayGenerateCode(): boolean {
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval
    return typeof new Function("") === "function";
  } catch {
    return false;
  }
}

async function poolOf({ address }: Plugins, threads: number): Promise<Tinypool> {
  const { Tinypool } = await import("tinypool");
  return new Tinypool({
    filename: new URL("./worker.js", import.meta.url).href,
    workerData: address,
    minThreads: threads,
    maxThreads: threads,
    resourceLimits: { maxOldGenerationSizeMb: WORKER_MEGABYTES, maxYoungGenerationSizeMb: 96 },
  });
}
