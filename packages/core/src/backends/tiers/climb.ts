import type { Engine } from "../../interfaces/backend.ts";
import type { Code } from "../../interfaces/code.ts";
import type { Fetcher } from "../../interfaces/fetching.ts";
import type { Isa } from "../../interfaces/isa.ts";
import type { Frame } from "../../interfaces/machine.ts";
import { heldType } from "../../meaning/storage-types.ts";
import { behindFace } from "../../program/plain-face.ts";
import { isTyped } from "../../program/typed.ts";
import { forbidden } from "../generate/script.ts";
import { Runner } from "../wasm/runner.ts";
import { addressOf } from "../wasm/source.ts";
import { wasmRefusalOf } from "../wasm/wasm.ts";

// Code is compiled once interpreting has taken about as long as compiling will. Whichever way the run
// then goes on, it takes at most twice as long as the better choice would have. Costs are in steps.

/** The first compilation costs this, and more for each of the first few blocks that the run comes to. */
const FIRST_COST = { base: 3000, block: 800, blocks: 12 };
/** In a new process the interpreter is slowed more than the compiler is, so a block costs fewer steps. */
const COLD_BLOCK_COST = 300;
const WASM_COST = { region: 600, term: 4 };
const MISS_COST = 20;
const JIT_COST_PER_INSTRUCTION = 8;

/** How often control must arrive at a block before a region may start there. */
const HOT = 48;
/** Fetched code is in routines, and taking a little more of one now saves compiling it twice. */
const SPARE_IN_ROUTINE = 300;

/** Crossing into WebAssembly and back takes about as long as this many call-outs. */
const STAY_COST = 6;
/** How many crossings are watched before their rate is judged. */
const CROSSINGS_JUDGED = 4096;
const FIRST_JIT_TURN = 2 ** 20;

let hasCompiled = false;

const mostlyTyped = new WeakMap<Isa, boolean>();

/** Whether WebAssembly can do most of an ISA's work itself. */
export function isMostlyTyped(isa: Isa): boolean {
  if (!mostlyTyped.has(isa)) {
    const computing = Object.values(isa.instructions)
      .map(behindFace)
      .filter(({ run }) => run);
    mostlyTyped.set(isa, 2 * computing.filter(isTyped).length >= computing.length);
  }
  return mostlyTyped.get(isa)!;
}

/** How far one program has come through the tiers. Its runs share this. */
export class Climb {
  /** Set by the interpreter when it stops for a higher tier. */
  isWanted = false;
  readonly #code: Code;
  /** The steps interpreted, less what compiling has cost. */
  #credit: number;
  /** Undefined until compiling is first affordable. */
  #top: "wasm" | "jit" | "closure" | undefined;
  #runner: Runner | undefined;
  /** How often the interpreter has arrived at each address. */
  readonly #heat = new Map<number, number>();
  /** What compiled code has done since it was last judged. */
  #steps = 0;
  #crossings = 0;
  /** The steps for which `jit` stands in, where crossings cost more than WebAssembly saves. */
  #jitSteps = 0;
  #jitTurn = FIRST_JIT_TURN;

  constructor(code: Code) {
    this.#code = code;
    this.#credit = -FIRST_COST.base - JIT_COST_PER_INSTRUCTION * code.operations.length;
  }

  get prefersJit(): boolean {
    return this.#jitSteps > 0;
  }

  earn(steps: number): void {
    this.#credit += steps;
    if (this.#top !== undefined || this.#credit < 0) return;
    const code = this.#code;
    hasCompiled = true;
    if (isMostlyTyped(code.program.isa) && !wasmRefusalOf(code))
      [this.#top, this.#runner] = ["wasm", new Runner(code)];
    else this.#giveUpOnWasm();
  }

  hasDoorAt(frame: Frame): boolean {
    return this.#runner?.regionsFor(frame).at(addressOf(frame) ?? -1) !== undefined;
  }

  /** Counts an arrival at the frame's instruction, and says whether to compile from there. */
  arrive(frame: Frame): boolean {
    const address = addressOf(frame)!;
    const heat = (this.#heat.get(address) ?? 0) + 1;
    this.#heat.set(address, heat);
    if (heat === 1 && this.#heat.size <= FIRST_COST.blocks)
      this.#credit -= hasCompiled ? FIRST_COST.block : COLD_BLOCK_COST;
    return heat >= HOT && this.#credit >= 0 && this.#top === "wasm";
  }

  compileAt(frame: Frame): void {
    const runner = this.#runner!;
    const regions = runner.regionsFor(frame);
    // Code that has run once may be only the way to a loop.
    const least = frame.fetcher ? 2 : 1;
    const region = runner.compileAt(frame, {
      isWarm: (address) => (this.#heat.get(address) ?? 0) >= least || regions.covers(address),
      visitedIn: (routine) => this.#visitedIn(routine, frame.fetcher!),
      spare: frame.fetcher ? SPARE_IN_ROUTINE : 0,
    });
    // It must get hot again, should the region be given up or be refused.
    this.#heat.set(addressOf(frame)!, least);
    this.#credit -= WASM_COST.region + WASM_COST.term * (region?.size ?? 0);
  }

  /** Runs the compiled code at the frame's instruction. True if it jumped to new ground. */
  runWasm(frame: Frame): boolean {
    const runner = this.#runner!;
    const { steps = 0, callOuts = 0, endsAtJump = false } = runner.run(frame) ?? {};
    if (runner.isHomeless) this.#giveUpOnWasm();
    // Leaving for code that is not compiled yet is time that compiling it would save.
    if (endsAtJump) this.#credit += MISS_COST;
    else this.#judge(steps, callOuts + STAY_COST);
    return endsAtJump && steps > 0;
  }

  /** Says whether it stopped only because its turn is over. */
  runJit(frame: Frame, jit: Engine): boolean {
    const { meter, host } = frame;
    const { steps, stepLimit } = meter;
    host.belongings.reach("jit");
    meter.stepLimit = Math.min(stepLimit, steps + this.#jitSteps + FIRST_COST.base);
    try {
      jit.run(frame);
    } finally {
      meter.stepLimit = stepLimit;
    }
    this.#jitSteps -= meter.steps - steps + 1;
    return !this.prefersJit && addressOf(frame) !== undefined;
  }

  #visitedIn(routine: number, fetcher: Fetcher): number[] {
    const later = [...this.#heat.keys()].filter((at) => at > routine).sort((a, b) => a - b);
    const end = later.findIndex((at) => fetcher.routineBefore(at) !== routine);
    return end < 0 ? later : later.slice(0, end);
  }

  #giveUpOnWasm(): void {
    this.#runner = undefined;
    this.#top = forbidden() ? "closure" : "jit";
    if (this.#top === "jit") this.#jitSteps = Infinity;
  }

  /** Code that keeps calling out does better in JavaScript. It gets a turn there, longer each time. */
  #judge(steps: number, crossings: number): void {
    this.#steps += steps;
    this.#crossings += crossings;
    if (this.#crossings < CROSSINGS_JUDGED) return;
    if (this.#steps < this.#crossings * stepsThatPayForACrossing(this.#code) && !forbidden()) {
      this.#jitSteps = this.#jitTurn *= 2;
    }
    this.#steps = this.#crossings = 0;
  }
}

/** JavaScript is slow on values wider than 32 bits and on fetched code, so there WebAssembly gains sooner. */
function stepsThatPayForACrossing({ program: { isa }, storage }: Code): number {
  const isWide = storage.some(
    (each) =>
      each.kind !== "memory" &&
      heldType(isa, each).fields.some(({ sort }) => typeof sort === "number" && sort > 64),
  );
  return isWide || isa.fetchesFrom ? 3 : 24;
}
