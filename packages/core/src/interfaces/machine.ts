import type { Checkpoint } from "../state/checkpoints.ts";
import type { Host } from "../state/host.ts";
import type { ComputedKey, Keyed } from "../state/keyed.ts";
import type { Store } from "../state/stores.ts";
import type { Unit } from "./backend.ts";
import type { Code } from "./code.ts";
import type { Fetcher } from "./fetching.ts";
import type { Program } from "./program.ts";
import type { TrapReport } from "./report.ts";
import type { KeyedOf, Storage, StoreOf } from "./storage.ts";

/** One program's storage and context, as an instruction or a hook sees them. */
export interface Machine<Context = unknown> {
  readonly program: Program;
  readonly context: Context;
  readonly host: Host;
  /** Once code in memory has halted by a jump to itself or by running off its end: where. */
  readonly haltedAt?: number;
  /** What the whole run has used so far. */
  readonly meter: Readonly<RunMeter>;
  /** Keyed storage is the run's: every machine in it has the same. */
  of<K extends ComputedKey, V>(storage: KeyedOf<K, V>): Keyed<K, V>;
  /** What this machine holds for a declaration of storage. */
  of<S extends Storage>(storage: S): StoreOf<S>;
  /**
   * A machine for another program, with storage of its own, for an instruction to yield. It starts
   * from its first instruction each time it is yielded. `name` is the report's `unit`.
   * Bytecode is decoded first. Programs with the same bytes and no text share their compiled code.
   */
  open(program: Program | Uint8Array, options: OpenOptions<Context>): Machine<Context>;
  /**
   * A call whose failure is caught: `const outcome = yield* caller.attempt(callee, { gas })`. If the
   * callee traps, what it did to keyed storage and the refund is undone.
   */
  attempt(callee: Machine, options?: AttemptOptions): Generator<Machine, Outcome, void>;
  /** Opens a checkpoint of the run's keyed storage and refund. A trap rolls it back. */
  checkpoint(): Checkpoint;
  /** The gas model's value for one of the ISA's `parameters`. */
  parameter(name: string): number;
  /** Raises one of the ISA's `interrupts` once the run has used `at` gas in all; by default, now. */
  raise(line: string, at?: number): void;
  /** Takes back every raising of an interrupt that has yet to be taken. */
  withdraw(line: string): void;
}

export interface OpenOptions<Context> {
  name: string;
  /** The caller's by default. */
  context?: Context;
}

export interface AttemptOptions {
  /** The most that the callee may use, if so much is left. Without it, `OutOfGas` is not caught. */
  readonly gas?: number;
  /** Trap codes that are not caught. `StepLimit` never is. */
  readonly fatal?: readonly string[];
}

/** How an attempted call ended. */
export interface Outcome {
  /** The gas that it used, its own callees' included. */
  readonly gas: number;
  /** Undefined if it halted. */
  readonly trap: TrapReport | undefined;
}

/** What a run has used, and where an engine must stop. */
export interface Meter {
  steps: number;
  gas: number;
  /** The run's limit, or less if the run is to pause. */
  stepLimit: number;
  /** The limit in force, or less if the run is to pause or be interrupted. */
  gasLimit: number;
}

/** The meter that the frames of a run share. */
export interface RunMeter extends Meter {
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
  readonly meter: RunMeter;
  readonly name: string | undefined;
  /** In the order of `code.storage`. */
  readonly stores: readonly Store[];
  /** If its ISA fetches from memory. `code` is then a fragment, and is swapped as the run moves. */
  readonly fetcher?: Fetcher;
  /** The call of other units that the instruction at `pc` is in the middle of. */
  calls: Calls | undefined;
}
