import { prepare } from "#core";
import type { Backend, Engine, Frame, GasModel, Program, RunOptions } from "#core";

/** V8 must first compile and optimise what a backend has generated for a program. */
const WARM_GENERATED_MS = 25;

/** A longer run has probably been interrupted. A shorter one is below what some systems count. */
const PREEMPTED_MS = 20;

/** A run this long warms the caches for itself, so it is not repeated at once. */
const LONG_NS = 3_000_000;

/**
 * Times one program on one backend, from its first instruction to its last: loading is not metered.
 * With a `lead`, that many steps at the start are left out, of the gas too.
 */
export class Stopwatch {
  /** The shortest run so far, in nanoseconds. A busy machine can only make a run longer. */
  least = Infinity;
  readonly gas: number;
  readonly lead: number;
  readonly #run: () => unknown;
  #started = 0;
  #ended = 0;
  #gasAtStart = 0;

  constructor(
    program: Program,
    options: RunOptions,
    backend: Backend,
    gasModel: GasModel,
    lead = 0,
  ) {
    this.lead = lead;
    const prepared = prepare(program, { backend: this.#watching(backend), gasModel });
    const timed = { ...options, state: false };
    this.#run = () => prepared.run(timed);
    const { gas, trap } = prepared.run(timed);
    // The host had agreed to a whole limit's worth of work.
    const paid = trap?.code === "OutOfGas" ? (options.limits?.gas ?? gas) : gas;
    this.gas = paid - this.#gasAtStart;
    if (prepared.listing() === undefined) return;
    for (const end = processorMs() + WARM_GENERATED_MS; processorMs() < end;) this.time(4);
  }

  /** The shortest of some more runs. */
  time(runs: number): number {
    let least = Infinity;
    for (let i = 0; i < runs; i++) {
      this.#started = this.#ended = 0;
      const before = processorMs();
      this.#run();
      const elapsed = this.#started && (this.#ended || performance.now()) - this.#started;
      // A long run on a busy machine spends most of its time waiting for a processor.
      const worked = elapsed > PREEMPTED_MS ? processorMs() - before : 0;
      least = Math.min(least, 1e6 * Math.min(elapsed, worked || Infinity));
      if (Math.min(least, this.least) > LONG_NS && this.least < Infinity) break;
    }
    this.least = Math.min(this.least, least);
    return least;
  }

  /** Runs what is left of the lead, and starts the clock if that is over. */
  #start(engine: Engine, frame: Frame): boolean {
    const { meter } = frame;
    const { stepLimit } = meter;
    if (meter.steps < this.lead) {
      meter.stepLimit = Math.min(stepLimit, this.lead);
      try {
        engine.run(frame);
      } finally {
        meter.stepLimit = stepLimit;
      }
      if (meter.steps < this.lead || frame.pc === frame.code.operations.length) return false;
    }
    this.#gasAtStart = meter.gas;
    this.#started = performance.now();
    return true;
  }

  #watching(backend: Backend): Backend {
    return {
      ...backend,
      fallback: backend.fallback && this.#watching(backend.fallback),
      compile: (code) => {
        const engine = backend.compile(code);
        if (!("run" in engine)) return engine;
        return {
          run: (frame) => {
            if (!this.#started && !this.#start(engine, frame)) return;
            engine.run(frame);
            const isOver = frame.name === undefined && frame.pc === code.operations.length;
            if (isOver) this.#ended = performance.now();
          },
          ...(engine.listing && { listing: () => "" }),
        };
      },
    };
  }
}

export function processorMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}
