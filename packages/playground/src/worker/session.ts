import { Debugger, type Diagnostic } from "#core";
import type { Extent, Moment, Move, Stop } from "../protocol.ts";
import { failureOf, type Opened } from "./open.ts";

/** Open-ended work is done in slices of about this long, so that the page's next request is heard. */
const SLICE_MS = 15;
const FIRST_STRIDE = 64;

/** One run in the debugger. It survives an ISA whose own code throws in the middle of it. */
export class Session {
  readonly #opened: Opened;
  #machine: Debugger;
  #looksAhead = true;
  /** Of the whole run, once its end is known. */
  #steps: number | undefined;
  /** Whether the run was stopped by a breakpoint on its first instruction. */
  #isHeldAtStart = false;

  constructor(opened: Opened) {
    this.#opened = opened;
    this.#machine = new Debugger(opened.program, opened);
  }

  get machine(): Debugger {
    return this.#machine;
  }

  moment(failure?: Diagnostic): Moment {
    const { view, isAtBreakpoint, stoppedBy } = this.#machine;
    const atBreakpoint = isAtBreakpoint && (view.position > 0 || this.#isHeldAtStart);
    const stoppedAt = stoppedBy ? "watchpoint" : atBreakpoint ? "breakpoint" : undefined;
    return { view, extent: this.#extent(), stoppedAt, failure };
  }

  move(move: Move, stops: readonly Stop[]): Moment {
    const from = this.#machine.view.position;
    this.#machine.breakpoints = stops.flatMap((stop) => ("storage" in stop ? [] : [stop]));
    this.#machine.watchpoints = stops.flatMap((stop) => ("storage" in stop ? [stop] : []));
    try {
      this.#perform(move);
      return this.moment();
    } catch (error) {
      this.#goAsFarAsPossible(from);
      return this.moment(failureOf(error));
    }
  }

  anticipate(): { extent: Extent; more: boolean } {
    try {
      const more = this.#looksAhead && slice((steps) => this.#machine.anticipate(steps));
      return { extent: this.#extent(), more };
    } catch {
      // The failure is shown when the user gets to it.
      this.#restartAt(this.#machine.view.position);
      return { extent: this.#extent(), more: false };
    }
  }

  close(): void {
    this.#machine.close();
  }

  #extent(): Extent {
    const { reached, length, view } = this.#machine;
    if (length !== undefined && this.#steps === undefined) {
      // An instruction that could not be paid for has a position, but is no step.
      const isUnpaid = length > this.#opened.limits.steps!;
      if (isUnpaid) this.#steps = length - 1;
      else if (this.#opened.limits.gas === undefined) this.#steps = length;
      else {
        this.#steps = this.#machine.seek(length).steps;
        this.#machine.seek(view.position);
      }
    }
    return { reached, steps: this.#steps ?? reached, isWhole: length !== undefined };
  }

  #perform(move: Move): void {
    const machine = this.#machine;
    const goesOn = move.kind === "run" || move.kind === "play";
    const isAtFirst = machine.view.position === 0 && machine.isAtBreakpoint;
    const holds = goesOn && isAtFirst && !this.#isHeldAtStart;
    this.#isHeldAtStart = holds || move.kind === "rewind";
    if (holds) return;
    if (move.kind === "seek") machine.seek(move.position);
    else if (move.kind === "play") machine.resume(1);
    else if (move.kind !== "run") machine[move.kind]();
    else
      slice(
        (steps) =>
          machine.resume(steps).status === "running" &&
          !machine.isAtBreakpoint &&
          !machine.stoppedBy,
      );
  }

  /** Stops before the step that throws. Strides double until one throws, and then halve. */
  #goAsFarAsPossible(from: number): void {
    this.#restartAt(from);
    for (let stride = 1, hasThrown = false; stride >= 1; stride *= hasThrown ? 0.5 : 2) {
      const { position, status } = this.#machine.view;
      if (status !== "running") return;
      try {
        this.#machine.seek(position + stride);
      } catch {
        hasThrown = true;
        this.#restartAt(position);
      }
    }
  }

  /** A replay that was left in the middle of a step cannot be used again. */
  #restartAt(position: number): void {
    this.#looksAhead = false;
    this.#machine.close();
    this.#machine = new Debugger(this.#opened.program, this.#opened);
    this.#machine.seek(position);
  }
}

/** One step may take a nanosecond or a millisecond, so strides double until the time is up. */
function slice(advance: (steps: number) => boolean): boolean {
  const end = performance.now() + SLICE_MS;
  for (let steps = FIRST_STRIDE; advance(steps); steps *= 2) {
    if (performance.now() > end) return true;
  }
  return false;
}
