import type { Code } from "../../interfaces/code.ts";
import type { Frame } from "../../interfaces/machine.ts";
import type { MemoryStore } from "../../state/memory.ts";
import { Arena } from "./arena.ts";
import { floorPlanOf, type FloorPlan } from "./floor-plan.ts";
import { MOST_STEPS } from "./fuel.ts";
import { Regions, type Region } from "./regions.ts";
import { addressOf, sourceOf } from "./source.ts";
import { isInReach, regionAt, Stay, type Instances, type Outcome } from "./stay.ts";
import type { Warmth } from "./survey.ts";
import { Transfer } from "./transfer.ts";

/** V8 swaps in optimised code only at a call, so compiled code returns after a slice of steps, small at first. */
const FIRST_SLICE = 2 ** 14;
const [FIRST_WINDOW, WIDEST_WINDOW] = [48, 3072];

/** Runs frames in the compiled regions of one program. */
export class Runner {
  /** The host had no WebAssembly memory to give. */
  isHomeless = false;
  readonly #code: Code;
  /** Compiled code knows where the devices are, so there is some for each way of attaching them. */
  readonly #byDevices = new Map<string, Regions>();
  readonly #instances = new WeakMap<Regions, WeakMap<Arena, Instances>>();
  readonly #memories: readonly number[];
  #window = FIRST_WINDOW;
  #steps = 0;

  constructor(code: Code) {
    this.#code = code;
    this.#memories = code.storage.flatMap(({ kind }, i) => (kind === "memory" ? i : []));
  }

  regionsFor({ stores }: Frame): Regions {
    const devicesOf = (storage: number): MemoryStore["devices"] =>
      (stores[storage] as MemoryStore).devices;
    let key = "";
    for (const storage of this.#memories) {
      for (const { address, size } of devicesOf(storage)) key += `${storage} ${address} ${size},`;
    }
    let regions = this.#byDevices.get(key);
    if (!regions) {
      regions = new Regions(this.#code, floorPlanOf(this.#code, devicesOf) as FloorPlan);
      this.#byDevices.set(key, regions);
      this.#instances.set(regions, new WeakMap());
    }
    return regions;
  }

  /** Compiles a region that is entered at the frame's next instruction. */
  compileAt(frame: Frame, warmth?: Warmth): Region | undefined {
    const { code, fetcher } = frame;
    const address = addressOf(frame)!;
    const hints = { frame, warmth, routine: fetcher?.routineBefore(address) };
    return this.regionsFor(frame).compile(sourceOf(code, fetcher), address, hints);
  }

  /** Runs the frame for as long as there is compiled code for it. Undefined if there was none to start with. */
  run(frame: Frame): Outcome | undefined {
    const regions = this.regionsFor(frame);
    if (!regionAt(frame, regions) || this.isHomeless || !isInReach(frame, regions.plan))
      return undefined;
    const arena = Arena.enter(frame, regions.plan);
    this.isHomeless = !arena;
    if (!arena) return undefined;
    const byArena = this.#instances.get(regions)!;
    if (!byArena.has(arena)) {
      byArena.set(arena, {
        table: new WebAssembly.Table({ element: "anyfunc", initial: 0 }),
        functions: [],
        stay: undefined,
      });
    }
    const transfer = new Transfer(frame, arena.view, regions.plan, regions.constants, this.#window);
    const stay = new Stay(frame, regions, arena, byArena.get(arena)!, transfer);
    try {
      while (
        stay.proceed(Math.min(MOST_STEPS, FIRST_SLICE + Math.floor((this.#steps + stay.steps) / 8)))
      );
      return stay;
    } finally {
      if (transfer.needsWiderWindow) this.#window = Math.min(2 * this.#window, WIDEST_WINDOW);
      this.#steps += stay.steps;
      if (stay.steps > 0) frame.host.belongings.reach("wasm");
      transfer.finish();
      arena.leave();
    }
  }
}
