import type { Backend, Engine } from "../../interfaces/backend.ts";
import type { Code } from "../../interfaces/code.ts";
import type { Frame } from "../../interfaces/machine.ts";
import { defineBackend } from "../backend.ts";
import { closureEngine } from "../closure.ts";
import { jitBackend } from "../jit/jit.ts";
import { addressOf } from "../wasm/source.ts";
import { Climb } from "./climb.ts";

/** `closure` prepares this many instructions in about the time of one step of `step`. */
const PREPARED_PER_STEP = 2;

/** What runs a program for which no backend is named. */
export const tieredBackend: Backend = defineBackend({
  name: "tiered",
  doc: "Starts at once in `closure`, and hands what gets hot to `wasm` or `jit`.",
  isTiered: true,
  compile: (code) => new TieredEngine(code),
});

const climbs = new WeakMap<object, Climb>();

/** All the fragments of a fetched program climb together. */
function climbFor({ fetcher }: Frame, code: Code): Climb {
  if (!fetcher) return new Climb(code);
  if (!climbs.has(fetcher.space)) climbs.set(fetcher.space, new Climb(code));
  return climbs.get(fetcher.space)!;
}

class TieredEngine implements Engine {
  readonly resumable = true;
  readonly #code: Code;
  /** Until this runs out, `step` does the work, so a short run of a long program prepares nothing. */
  #patience: number;
  #climb: Climb | undefined;
  #closures: Engine | undefined;
  #jit: Engine | undefined;

  constructor(code: Code) {
    this.#code = code;
    this.#patience = Math.ceil(code.operations.length / PREPARED_PER_STEP);
  }

  run(frame: Frame): void {
    const climb = (this.#climb ??= climbFor(frame, this.#code));
    // Only where a block starts is it worth counting arrivals. `step` has just run what comes before.
    const arrives = this.#code.operations[frame.pc - 1]?.flow !== "next";
    for (let engine = this.#proceed(frame, climb, arrives); engine;)
      engine = engine.#proceed(frame, climb, true);
  }

  /** Gives the frame to the highest tier that has code for it, and then to the interpreter. */
  #proceed(frame: Frame, climb: Climb, arrives: boolean): TieredEngine | undefined {
    if (climb.prefersJit) {
      this.#jit ??= jitBackend.compile(this.#code) as Engine;
      return climb.runJit(frame, this.#jit) ? this : undefined;
    }
    let hasCode = climb.hasDoorAt(frame);
    if (!hasCode && arrives && climb.arrive(frame)) {
      climb.compileAt(frame);
      hasCode = true;
    }
    const hasJumped = hasCode && climb.runWasm(frame);
    const { engine } = frame.unit;
    if (!(engine instanceof TieredEngine) || addressOf(frame) === undefined) return undefined;
    return hasJumped || engine.#interpret(frame, climb) ? engine : undefined;
  }

  /** Says whether it stopped at a block that a higher tier may want. */
  #interpret(frame: Frame, climb: Climb): boolean {
    if (this.#patience-- > 0) {
      climb.earn(1);
      return false;
    }
    this.#closures ??= closureEngine(this.#code, (arriving, steps) => {
      climb.earn(steps);
      if (addressOf(arriving) === undefined) return false;
      climb.isWanted = climb.prefersJit || climb.hasDoorAt(arriving) || climb.arrive(arriving);
      return climb.isWanted;
    });
    climb.isWanted = false;
    this.#closures.run(frame);
    // eslint-disable-next-line @typescript-eslint/no-unnecessary-condition -- the callback above sets it
    return climb.isWanted && addressOf(frame) !== undefined;
  }
}
