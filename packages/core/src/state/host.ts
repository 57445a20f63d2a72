import type { Diagnostic } from "../text/diagnostic.ts";
import type { Limits } from "./limits.ts";
import { StateRoom } from "./room.ts";
import { trap } from "./trap.ts";

/** How a run meets the outside world. */
export interface Io {
  /** Gets the output as it is produced. The report has all of it as well. */
  write?(text: string): void;
  /** A line without its ending, or undefined at the end of the input. */
  readLine?(): string | undefined;
  /** Milliseconds, from any origin. */
  now?(): number;
  /**
   * The results of the run's host calls, in order. Those that are already here are replayed in
   * place of the calls, and new ones are added.
   */
  readonly journal?: unknown[];
}

/** Joining now and then keeps a million small prints from costing a million strings. */
const PIECES_PER_CHUNK = 1024;

/** What an instruction may ask of the host. */
export class Host {
  /** Whether to use fast kernels. It is false on `reference`, which checks them against plain ones. */
  readonly optimised: boolean;
  readonly limits: Limits;
  /** The logical bytes that the guest holds. */
  memory = 0;
  /** For the report, after the program's own: those of code that came with the input, say. */
  readonly warnings: Diagnostic[] = [];
  /** For an ISA's `state` and `stateAfterTrap`, to make no more than the report will keep. */
  readonly stateRoom = new StateRoom();
  readonly #io: Io;
  readonly #chunks: string[] = [];
  #pieces: string[] = [];
  #printed = 0;
  #calls = 0;
  readonly #started: number;

  constructor(io: Io, limits: Limits, optimised: boolean) {
    this.#io = io;
    this.limits = limits;
    this.optimised = optimised;
    this.#started = this.#clock();
  }

  get output(): string {
    return this.#chunks.join("") + this.#pieces.join("");
  }

  print(text: string): void {
    if (this.#printed + text.length > this.limits.output) {
      trap("OutOfMemory", `the output passes its limit of ${this.limits.output} characters`);
    }
    this.#printed += text.length;
    if (this.#pieces.push(text) === PIECES_PER_CHUNK) {
      this.#chunks.push(this.#pieces.join(""));
      this.#pieces = [];
    }
    this.#io.write?.(text);
  }

  readLine(): string | undefined {
    return this.call(() => this.#io.readLine?.());
  }

  /** Whole milliseconds since the run began. */
  now(): number {
    return this.call(() => Math.floor(this.#clock() - this.#started));
  }

  /** Anything whose result may differ from run to run goes through here, so it can be replayed. */
  call<T>(effect: () => T): T {
    const { journal } = this.#io;
    if (!journal) return effect();
    if (this.#calls === journal.length) journal.push(effect());
    return journal[this.#calls++] as T;
  }

  /** Counts guest memory. Call it before taking the real memory: it traps `OutOfMemory`. */
  allocate(bytes: number): void {
    if (this.memory + bytes > this.limits.memory) {
      trap("OutOfMemory", `the guest's memory passes its limit of ${this.limits.memory} bytes`);
    }
    this.memory += bytes;
  }

  release(bytes: number): void {
    this.memory -= bytes;
  }

  #clock(): number {
    return this.#io.now?.() ?? performance.now();
  }
}
