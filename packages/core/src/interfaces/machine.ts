import type { Host } from "../state/host.ts";
import type { Store } from "../state/stores.ts";
import type { Unit } from "./backend.ts";
import type { Code } from "./code.ts";
import type { Program } from "./program.ts";
import type { Storage, StoreOf } from "./storage.ts";

/** One program's storage and context, as an instruction or a hook sees them. */
export interface Machine<Context = unknown> {
  readonly program: Program;
  readonly context: Context;
  readonly host: Host;
  /** What this machine holds for a declaration of storage. */
  of<S extends Storage>(storage: S): StoreOf<S>;
  /**
   * A machine for another program, with storage of its own, for an instruction to yield. It starts
   * from its first instruction each time it is yielded. `name` is the report's `unit`.
   */
  open(program: Program, options: { name: string; context?: Context }): Machine<Context>;
}

/** What a run has used, and where an engine must stop. */
export interface Meter {
  steps: number;
  gas: number;
  /** The run's limit, or less if the run is to pause. */
  stepLimit: number;
  /** `gasCap`, or less if the run is to pause or be interrupted. */
  gasLimit: number;
  /** The real limit: the run's, or that of the call in progress. The gas left is measured to it. */
  gasCap: number;
  /** What instructions have earned back. The core only keeps count: it is not taken off `gas`. */
  refund: number;
}

/** A call in progress: each machine that it yields is run to its end before it goes on. */
export type Calls = Generator<Machine, void, void>;

/** A machine as a backend sees it. */
export interface Frame<Context = unknown> extends Machine<Context> {
  /** The index of the next instruction; after a trap, of the one at fault. */
  pc: number;
  readonly unit: Unit;
  readonly code: Code;
  readonly meter: Meter;
  readonly name: string | undefined;
  /** In the order of `code.storage`. */
  readonly stores: readonly Store[];
  /** The call of other units that the instruction at `pc` is in the middle of. */
  calls: Calls | undefined;
}
