import { useLayoutEffect, useMemo, useState } from "preact/hooks";
import type { Diagnostic } from "#core";
import type { LanguageInfo, Loaded, Moment, Move, Stop, Work } from "../protocol.ts";
import type { Open } from "./navigation.ts";
import { Remote } from "./remote.ts";

/** A move that takes longer than this is shown as under way, and can be stopped. */
const SLOW_MS = 600;
const TYPING_MS = 250;

export interface PlayerState {
  readonly loaded?: Loaded;
  /** The last that loaded, so that a slip in a description does not take the colours away. */
  readonly language?: LanguageInfo;
  readonly moment?: Moment;
  /** `playing` takes one step at a time, for the eye; `running` is at full speed. */
  readonly pace: "paused" | "playing" | "running";
  /** Where the user has put the slider, until the machine has got there. */
  readonly seeking?: number;
  readonly isSlow: boolean;
  /** Whether `loaded` is of an earlier text than the editor's. */
  readonly isStale: boolean;
  /** A fault of an ISA or of the worker, never of the guest. */
  readonly failure?: Diagnostic;
}

/** A player for the open program. It loads nothing that the user has yet to agree to run. */
export function usePlayer({ serial, program, work }: Open): Player {
  const [, refresh] = useState<PlayerState>();
  const player = useMemo(() => new Player(new Remote(work), refresh), [serial]);
  useLayoutEffect(
    () => () => {
      player.close();
    },
    [player],
  );
  useLayoutEffect(() => {
    if (program.isUntrusted) return;
    player.load(program.language, work, player.state.loaded ? TYPING_MS : 0);
  }, [player, work, program.isUntrusted]);
  return player;
}

/** Drives the debugger in a worker: one request at a time, and the user's before any of its own. */
export class Player {
  state: PlayerState = { pace: "paused", isSlow: false, isStale: true };
  stops: readonly Stop[] = [];
  /** Steps a second, when playing. */
  speed = 4;
  readonly #remote: Remote;
  readonly #onChange: (state: PlayerState) => void;
  #moves: Move[] = [];
  #subject: readonly [language: string, work: Work] | undefined;
  /** Counts loads, so that the loop of an earlier one can tell that it is over. */
  #epoch = 0;
  #wake: (() => void) | undefined;

  constructor(remote: Remote, onChange: (state: PlayerState) => void) {
    this.#remote = remote;
    this.#onChange = onChange;
  }

  /** Waits `delay` for more typing. Moves that are asked for meanwhile are of the new program. */
  load(language: string, work: Work, delay: number, looksAhead = true): void {
    const epoch = ++this.#epoch;
    this.#subject = [language, work];
    this.#moves = [];
    this.#wake?.();
    this.#update({ pace: "paused", isStale: true, seeking: undefined });
    this.#serve(epoch, delay, looksAhead).catch((error: unknown) => {
      if (epoch === this.#epoch) this.#fail((error as Error).message);
    });
  }

  move(move: Move): void {
    // Only the last of a slider's many seeks matters, and a held key must not pile steps up.
    this.#moves = move.kind === "seek" ? [move] : [...this.#moves.slice(-15), move];
    this.state = { ...this.state, seeking: move.kind === "seek" ? move.position : undefined };
    this.setPace("paused");
  }

  /** Whether the run is shown anywhere but where loading left it. */
  get hasMoved(): boolean {
    return this.state.moment?.view !== this.state.loaded?.moment?.view;
  }

  setPace(pace: PlayerState["pace"]): void {
    const { moment, isStale } = this.state;
    if (pace !== "paused" && !isStale && moment?.view.status !== "running") {
      this.#moves = [{ kind: "seek", position: 0 }];
    }
    this.#update({ pace });
    this.#wake?.();
  }

  /** At the step on show. Undefined while another program is loading. */
  async readMemory(name: string, address: number, count: number): Promise<number[] | undefined> {
    if (this.state.isStale) return undefined;
    return this.#remote.call("readMemory", name, address, count).catch(() => undefined);
  }

  /** Gives up on a slow move. A new worker goes back to the step on show, and does not run ahead. */
  interrupt(): void {
    const { moment, isStale } = this.state;
    this.close();
    if (isStale || !moment) {
      this.#fail("It was stopped as it loaded. An edit loads it again.");
      return;
    }
    this.load(...this.#subject!, 0, false);
    if (moment.view.position > 0) this.move({ kind: "seek", position: moment.view.position });
  }

  close(): void {
    this.#epoch++;
    this.#wake?.();
    this.#remote.stop();
  }

  #fail(message: string): void {
    const cleared = { loaded: undefined, moment: undefined, isStale: false, isSlow: false };
    this.#update({ ...cleared, failure: { message }, pace: "paused" });
  }

  async #serve(epoch: number, delay: number, looksAhead: boolean): Promise<void> {
    const isCurrent = (): boolean => epoch === this.#epoch;
    await new Promise((resolve) => setTimeout(resolve, delay));
    if (isCurrent()) await this.#remote.takeOver();
    if (!isCurrent()) return;
    const loaded = await this.#watch(epoch, this.#remote.call("load", ...this.#subject!));
    if (!isCurrent()) return;
    this.#show(loaded);

    for (let more = looksAhead, due = 0; loaded.moment && isCurrent();) {
      const wait = this.state.pace === "playing" ? due - performance.now() : Infinity;
      const asked = this.#moves.shift();
      const move = asked ?? this.#ownMove(wait);
      if (move) {
        due = performance.now() + 1000 / this.speed;
        const moment = await this.#watch(epoch, this.#remote.call("move", move, this.stops));
        const { stoppedAt, view, failure } = moment;
        const pauses =
          failure ?? (!asked && (stoppedAt !== undefined || view.status !== "running"));
        const seeking = this.#moves.length > 0 ? this.state.seeking : undefined;
        if (isCurrent())
          this.#update({ moment, seeking, failure, ...(pauses && { pace: "paused" }) });
        more = looksAhead;
      } else if (more) {
        const ahead = await this.#watch(epoch, this.#remote.call("anticipate"));
        const moment = this.state.moment!;
        const isNews = isCurrent() && !isSame(ahead.extent, moment.extent);
        if (isNews) this.#update({ moment: { ...moment, extent: ahead.extent } });
        more = ahead.more;
      } else {
        await new Promise<void>((resolve) => {
          this.#wake = resolve;
          if (wait < Infinity) setTimeout(resolve, wait);
        });
      }
    }
  }

  #show(loaded: Loaded): void {
    const { moment, failure, language: found } = loaded;
    const { language: known, pace } = this.state;
    // A new object would make the editor drop its list of completions.
    const language = !found || isSame(found, known) ? known : found;
    this.#update({
      loaded,
      language,
      moment,
      failure,
      pace: moment ? pace : "paused",
      isStale: false,
    });
  }

  #ownMove(wait: number): Move | undefined {
    if (this.state.pace === "running") return { kind: "run" };
    return wait <= 0 ? { kind: "play" } : undefined;
  }

  async #watch<T>(epoch: number, answer: Promise<T>): Promise<T> {
    if (this.state.isSlow) this.#update({ isSlow: false });
    const timer = setTimeout(() => {
      if (epoch === this.#epoch) this.#update({ isSlow: true });
    }, SLOW_MS);
    try {
      return await answer;
    } finally {
      clearTimeout(timer);
      if (this.state.isSlow) this.#update({ isSlow: false });
    }
  }

  #update(changes: Partial<PlayerState>): void {
    this.state = { ...this.state, ...changes };
    this.#onChange(this.state);
  }
}

function isSame(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}
