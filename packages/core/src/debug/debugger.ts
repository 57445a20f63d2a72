import type { Program } from "../interfaces/program.ts";
import { checkInput, starterOf, type PrepareOptions, type RunOptions } from "../run/prepare.ts";
import type { Io } from "../state/host.ts";
import type { MemoryStore } from "../state/memory.ts";
import { quote, Rejection } from "../text/diagnostic.ts";
import { Replay } from "./replay.ts";
import { steppingBackend } from "./stepping.ts";
import { Stops, type Breakpoint, type Watchpoint } from "./stops.ts";
import { Timeline, type Spot } from "./timeline.ts";
import type { View } from "./view.ts";

/** How many views one replay leaves behind for the steps back that are likely to follow. */
const WINDOW = 32;
const MAX_VIEWS = 4 * WINDOW;
/** `anticipate` divides a long run into this many parts, with a replay waiting at each. */
const PARTS = 8;
const MIN_PART = 10_000;

const MANY_HITS = 256;
const MAX_BYTES_READ = 2 ** 24;

interface Found {
  readonly position: number;
  readonly watchpoint?: Watchpoint;
}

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
  watchpoints: readonly Watchpoint[] = [];
  readonly #timeline: Timeline;
  /** By position, the longest unseen first. */
  readonly #views = new Map<number, View>();
  #view: View;
  #stoppedBy: Watchpoint | undefined;
  /** What a replay is being searched for, while one is. */
  #sought: Stops | undefined;

  /** Throws a `Rejection` if the program or its input is refused. */
  constructor(program: Program, { gasModel, input, limits, interrupts, io }: DebuggerOptions = {}) {
    const start = starterOf(program, { backend: steppingBackend(() => this.#sought), gasModel });
    const options = { input: checkInput(program.isa, input), limits, interrupts };
    const journal = [...(io?.journal ?? [])];
    this.program = program;
    this.#timeline = new Timeline(
      () => new Replay((output) => start({ ...options, io: { ...io, ...output, journal } })),
    );
    this.#view = this.#timeline.visit(0, (replay) => replay.view());
  }

  /** Where the debugger stands. Every move also returns it. */
  get view(): View {
    return this.#view;
  }

  /** The watchpoint that ended the last move, if one did. The view's last step touched it. */
  get stoppedBy(): Watchpoint | undefined {
    return this.#stoppedBy;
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
    this.#stoppedBy = undefined;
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
    return this.#runUntil(Infinity, 0);
  }

  /** Runs until the current call returns, unless a breakpoint comes first. */
  stepOut(): View {
    return this.#runUntil(Infinity, -1);
  }

  /** Runs to the next breakpoint or watchpoint, or to the end, but for no more than `steps`. */
  resume(steps = Infinity): View {
    const limit = this.#view.position + steps;
    return !this.#stops().isEmpty && steps > 0 ? this.#runUntil(limit) : this.seek(limit);
  }

  /** Goes back to the last breakpoint or watchpoint that the run met, or to the start. */
  rewind(): View {
    const stops = this.#stops();
    for (let end = stops.isEmpty ? 0 : this.#view.position - 1; end > 0;) {
      const from = this.#timeline.nearestTo(end - 1);
      const found = this.#lastStop(stops, from, end);
      if (found) return this.#goTo(found);
      end = from;
    }
    return this.seek(0);
  }

  /** Bytes of one of the running frame's memories. No device is asked, and any outside it are zeros. */
  readMemory(name: string, address: number, count: number): Uint8Array {
    const storage = this.program.isa.storage[name];
    if (storage?.kind !== "memory") throw new Rejection(`there is no memory ${quote(name)}`);
    if (
      !Number.isSafeInteger(address) ||
      !Number.isInteger(count) ||
      count < 0 ||
      count > MAX_BYTES_READ
    ) {
      throw new Rejection(
        `memory is read at a whole address, and up to ${MAX_BYTES_READ} bytes at once`,
      );
    }
    return this.#timeline.visit(this.#view.position, ({ frames }) => {
      const memory = frames.at(-1)?.of(storage) as MemoryStore | undefined;
      return memory?.peek(address, count) ?? new Uint8Array(count);
    });
  }

  /** Whether the next instruction has a breakpoint. */
  get isAtBreakpoint(): boolean {
    const { status, frames } = this.#view;
    const { unit, next, code } = frames[0] ?? {};
    if (status !== "running" || !next) return false;
    const before = code![code!.findIndex(({ address }) => address === next.address) - 1];
    return this.breakpoints.some((point) => {
      if (point.unit !== unit) return false;
      return "address" in point
        ? point.address === next.address
        : point.line === next.line && point.line !== before?.line;
    });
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

  #stops(): Stops {
    return new Stops(this.breakpoints, this.watchpoints);
  }

  /** With `levels`, it also stops once calls nest no more than that much deeper than they do now. */
  #runUntil(limit: number, levels?: number): View {
    if (this.#view.status !== "running") return this.#view;
    const stops = this.#stops();
    const found = this.#timeline.visit(this.#view.position, (replay) => {
      const depth = levels === undefined ? -1 : replay.depth + levels;
      // One step comes first by itself, since an engine would run past one that is no call.
      const first = this.#search(replay, replay.position + 1, stops, depth);
      return first ?? this.#search(replay, limit, stops, depth) ?? { position: replay.position };
    });
    return this.#goTo(found);
  }

  #search(replay: Replay, limit: number, stops: Stops, depth?: number): Found | undefined {
    this.#sought = stops.isEmpty ? undefined : stops;
    try {
      const met = replay.search(limit, stops, depth);
      return met && { ...met, position: replay.position };
    } finally {
      this.#sought = undefined;
    }
  }

  /** The last stop after the position `from`, up to `end`. */
  #lastStop(stops: Stops, from: number, end: number): Found | undefined {
    const { last, gap } = this.#timeline.visit(from, (replay) => {
      let result: { last?: Found; gap?: [from: number, to: number] } = {};
      for (let hits = 1; replay.position < end && !replay.ended; hits++) {
        const found = this.#search(replay, end, stops);
        if (found) result = { last: found };
        if (!found || hits % MANY_HITS !== 0) continue;
        // A stop that is met this often is likely to be met near the end too, so skip most of the way.
        result.gap = [replay.position, end - Math.ceil((end - replay.position) / 16)];
        replay.advance(result.gap[1]);
      }
      return result;
    });
    return (gap && this.#lastStop(stops, ...gap)) ?? last;
  }

  #goTo({ position, watchpoint }: Found): View {
    this.seek(position);
    this.#stoppedBy = watchpoint;
    return this.#view;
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
