import { closureBackend } from "../backends/closure.ts";
import { jitBackend } from "../backends/jit/jit.ts";
import type { Backend } from "../interfaces/backend.ts";
import type { Frame } from "../interfaces/machine.ts";
import type { Program } from "../interfaces/program.ts";
import { checkInput, starterOf, type PrepareOptions, type RunOptions } from "../run/prepare.ts";
import type { Io } from "../state/host.ts";
import { Replay } from "./replay.ts";
import { atBreakpoint, atNesting, breaksAt, type Breakpoint, type Stop } from "./stops.ts";
import { Timeline, type Spot } from "./timeline.ts";
import type { View } from "./view.ts";

/** How many views one replay leaves behind for the steps back that are likely to follow. */
const WINDOW = 32;
const MAX_VIEWS = 4 * WINDOW;
/** `anticipate` divides a long run into this many parts, with a replay waiting at each. */
const PARTS = 8;
const MIN_PART = 10_000;

/** It can pause anywhere, and keeps every value in the storage that the ISA declares. */
const STEPPING: Backend = {
  ...jitBackend,
  specialised: false,
  fallback: { ...closureBackend, specialised: false },
};

export interface DebuggerOptions
  extends Pick<PrepareOptions, "gasModel">, Pick<RunOptions, "input" | "limits" | "interrupts"> {
  /** Each is asked once for each call that the program makes, however often that is replayed. */
  readonly io?: Pick<Io, "readLine" | "read" | "now" | "journal">;
}

/**
 * Steps through a run, forwards and backwards. Runs are deterministic, so going back is replaying
 * from the start, and memory does not grow with the run's length. Nothing is ever committed.
 */
export class Debugger {
  readonly program: Program;
  breakpoints: readonly Breakpoint[] = [];
  readonly #timeline: Timeline;
  /** By position, the longest unseen first. */
  readonly #views = new Map<number, View>();
  #view: View;

  /** Throws a `Rejection` if the program or its input is refused. */
  constructor(program: Program, { gasModel, input, limits, interrupts, io }: DebuggerOptions = {}) {
    const start = starterOf(program, { backend: STEPPING, gasModel });
    const options = { input: checkInput(program.isa, input), limits, interrupts };
    const journal = [...(io?.journal ?? [])];
    this.program = program;
    this.#timeline = new Timeline(
      () => new Replay((write) => start({ ...options, io: { ...io, write, journal } })),
    );
    this.#view = this.#timeline.visit(0, (replay) => replay.view());
  }

  /** Where the debugger stands. Every move also returns it. */
  get view(): View {
    return this.#view;
  }

  /** The last position of the run, once it is known. */
  get length(): number | undefined {
    return this.#timeline.length;
  }

  /** The furthest position that is known to exist. */
  get reached(): number {
    return this.#timeline.reached;
  }

  /** Goes to a position, or as near as the run has one. `Infinity` is the end. */
  seek(position: number): View {
    const target = Math.max(0, Math.min(Math.floor(position) || 0, this.length ?? Infinity));
    if (!this.#views.has(target)) {
      const behind = this.#view.position - target;
      this.#draw(behind > 0 && behind <= WINDOW ? target - WINDOW : target, target);
      if (target > this.reached) return this.seek(this.reached);
    }
    this.#view = this.#views.get(target)!;
    this.#remember(this.#view);
    return this.#view;
  }

  /** Runs one instruction, and so goes into a call. */
  step(): View {
    return this.seek(this.#view.position + 1);
  }

  stepBack(): View {
    return this.seek(this.#view.position - 1);
  }

  /** Runs one instruction, and the whole of a call that it makes, unless a breakpoint comes first. */
  stepOver(): View {
    return this.#runUntil(Infinity, (frames) => atNesting(frames, 0));
  }

  /** Runs until the current call returns, unless a breakpoint comes first. */
  stepOut(): View {
    return this.#runUntil(Infinity, (frames) => atNesting(frames, -1));
  }

  /** Runs to the next breakpoint or to the end, but for no more than `steps`. */
  resume(steps = Infinity): View {
    const limit = this.#view.position + steps;
    return this.breakpoints.length > 0 && steps > 0 ? this.#runUntil(limit) : this.seek(limit);
  }

  /** Goes back to the last breakpoint that the run passed, or to the start. */
  rewind(): View {
    const hits = atBreakpoint(this.breakpoints);
    let end = this.breakpoints.length > 0 ? this.#view.position : 0;
    // Replaying is far quicker than watching each step, so watch the nearest steps first.
    for (let span = 4096; end > 0; end -= span, span *= 16) {
      const found = this.#timeline.visit(Math.max(0, end - span), (replay) => {
        let last: number | undefined;
        while (replay.position < end && !replay.ended) {
          if (hits(replay.frames)) last = replay.position;
          replay.advance(replay.position + 1);
        }
        return last;
      });
      if (found !== undefined) return this.seek(found);
    }
    return this.seek(0);
  }

  /** Whether the next instruction has a breakpoint. */
  get isAtBreakpoint(): boolean {
    const { status, frames } = this.#view;
    const { unit, next, code } = frames[0] ?? {};
    if (status !== "running" || !next) return false;
    const lineBefore = code?.find(({ index }) => index === next.index - 1)?.line;
    return breaksAt(this.breakpoints, unit, next.address, next.line, lineBefore);
  }

  /**
   * Spends up to `steps` on making later moves quick, and says whether there is more to do. It runs
   * ahead to find `length`, so it makes the program's host calls early. Call it when idle.
   */
  anticipate(steps: number): boolean {
    const { length, reached } = this;
    if (length === undefined) return this.#timeline.visit(reached + steps, () => true);
    let first = this.#view.position;
    while (this.#views.has(first - 1)) first--;
    const behind = first - WINDOW - 2;
    const spots: Spot[] = behind > MIN_PART ? [{ from: behind - MIN_PART, to: behind }] : [];
    const part = Math.max(MIN_PART, Math.ceil(length / PARTS));
    for (let to = part; to < length; to += part) spots.push({ from: to - part / 2, to });
    return this.#timeline.fill(spots, steps);
  }

  /** Frees what its replays hold. */
  close(): void {
    this.#timeline.close();
  }

  #runUntil(limit: number, stopFrom?: (frames: readonly Frame[]) => Stop): View {
    if (this.#view.status !== "running") return this.#view;
    const hits = atBreakpoint(this.breakpoints);
    const found = this.#timeline.visit(this.#view.position, (replay) => {
      const stop = stopFrom?.(replay.frames);
      do replay.advance(replay.position + 1);
      while (
        !replay.ended &&
        replay.position < limit &&
        !stop?.(replay.frames) &&
        !hits(replay.frames)
      );
      return replay.position;
    });
    return this.seek(found);
  }

  /** Makes the views from one position to another, as far as the run goes. */
  #draw(from: number, to: number): void {
    this.#timeline.visit(Math.max(0, from - 1), (replay) => {
      if (from <= 0) this.#remember(replay.view());
      while (replay.position < to && !replay.ended) this.#remember(replay.observe());
    });
  }

  #remember(view: View): void {
    this.#views.delete(view.position);
    this.#views.set(view.position, view);
    if (this.#views.size > MAX_VIEWS) this.#views.delete(this.#views.keys().next().value!);
  }
}
