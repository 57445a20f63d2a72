import type { Code } from "./code.ts";
import type { Frame } from "./machine.ts";

/** A program as one backend has compiled it. It serves any number of runs. */
export interface Engine {
  /**
   * Runs the frame on from its `pc` as far as it can, and leaves `pc`, the meter and the storage as
   * `step` would have. It may stop before any instruction, even the first: the core then runs that
   * one with `step`, and calls again. So an engine can leave limits, stack faults and anything rare
   * to `step`. When a trap passes through it, only `pc` and the meter need be right.
   */
  run(frame: Frame): void;
  /**
   * It can go on from any `pc`, and it leaves the storage right when it throws `outOfGas` too. A run
   * that is paused or interrupted by gas uses `closure` in place of an engine that does not say so.
   */
  readonly resumable?: boolean;
  /** The generated code, for a person to read. */
  listing?(): string;
}

/** Why a backend will not take a program. */
export interface Refusal {
  readonly refusal: string;
}

/** A way to run programs. */
export interface Backend {
  readonly kind: "backend";
  readonly name: string;
  readonly doc: string;
  /** Whether its runs use fast kernels. */
  readonly optimised: boolean;
  /** Whether it is given specialised code. By default it is, if it is optimised. */
  readonly specialised?: boolean;
  /** Set on the default, whose reports name the highest tier that ran. */
  readonly isTiered?: boolean;
  /** What runs the programs that it refuses. */
  readonly fallback?: Backend;
  compile(code: Code): Engine | Refusal;
}

/** A program that is ready to run. */
export interface Unit {
  readonly code: Code;
  readonly engine: Engine;
  /** The backend that took it. */
  readonly backend: Backend;
  /** Why each backend before that one did not. */
  readonly notes: readonly string[];
}
