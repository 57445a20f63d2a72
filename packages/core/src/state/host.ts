import { fromHex, toHex } from "../bytes/hex.ts";
import type { Diagnostic } from "../text/diagnostic.ts";
import { Belongings } from "./belongings.ts";
import type { Journal } from "./journal.ts";
import type { Limits } from "./limits.ts";
import { Output } from "./output.ts";
import { StateRoom } from "./room.ts";
import { trap } from "./trap.ts";

/** How a run meets the outside world. */
export interface Io {
  /** Gets the output as it is produced. The report has all of it as well. */
  write?(text: string): void;
  /** Gets the raw bytes that the guest writes. Without it, those for descriptor 1 go to `write`. */
  writeBytes?(bytes: Uint8Array, descriptor: 1 | 2): void;
  /** A line without its ending, or undefined at the end of the input. */
  readLine?(): string | undefined;
  /** From 1 to `most` bytes, or none at the end of the input. Without it, `readLine` serves. */
  read?(most: number): Uint8Array;
  /** Milliseconds, from any origin. */
  now?(): number;
  /**
   * The results of the run's host calls, and what was done to it while it was paused, in order.
   * Those that are already here are replayed, and new ones are added.
   */
  readonly journal?: unknown[];
}

const NO_BYTES: Uint8Array = new Uint8Array();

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
  /** For backends. */
  readonly belongings = new Belongings();
  #io: Io;
  #journal: Journal | undefined;
  readonly #output = new Output();
  #errorOutput: Output | undefined;
  #printed = 0;
  /** The rest of a line that is being read by the byte. */
  #unread = NO_BYTES;
  readonly #started: number;

  constructor(io: Io, limits: Limits, optimised: boolean, journal?: Journal) {
    this.#io = io;
    this.#journal = journal;
    this.limits = limits;
    this.optimised = optimised;
    this.#started = this.#clock();
  }

  get output(): string {
    return this.#output.text;
  }

  print(text: string): void {
    this.#countOutput(text.length);
    this.#output.add(text);
    this.#io.write?.(text);
  }

  /** Writes raw bytes to standard output or standard error. The report has them as UTF-8. */
  write(bytes: Uint8Array, descriptor: 1 | 2 = 1): void {
    this.#countOutput(bytes.length);
    const output = descriptor === 1 ? this.#output : (this.#errorOutput ??= new Output());
    const text = output.addBytes(bytes);
    if (this.#io.writeBytes) this.#io.writeBytes(bytes, descriptor);
    else if (descriptor === 1) this.#io.write?.(text);
  }

  readLine(): string | undefined {
    return this.call(() => this.#io.readLine?.());
  }

  /** Up to `most` bytes of the input, as POSIX's `read` gives them: none only at its end. */
  read(most: number): Uint8Array {
    if (most <= 0) return NO_BYTES;
    if (this.#unread.length === 0) {
      const fresh = (): Uint8Array => this.#readMore(most);
      this.#unread = this.#journal ? fromHex(this.#journal.call(() => toHex(fresh())))! : fresh();
    }
    const bytes = this.#unread.subarray(0, most);
    this.#unread = this.#unread.subarray(most);
    return bytes;
  }

  /** The next byte of the input, or undefined at its end. */
  readByte(): number | undefined {
    return this.read(1)[0];
  }

  /** Whole milliseconds since the run began. */
  now(): number {
    return this.call(() => Math.floor(this.#clock() - this.#started));
  }

  /** Anything whose result may differ from run to run goes through here, so it can be replayed. */
  call<T>(effect: () => T): T {
    return this.#journal ? this.#journal.call(effect) : effect();
  }

  /** The core calls this when the run is over. Nothing reaches the outside world after it. */
  close(): { output: string; errorOutput: string } {
    this.#io = {};
    this.#journal = undefined;
    this.#output.end();
    this.#errorOutput?.end();
    return { output: this.#output.text, errorOutput: this.#errorOutput?.text ?? "" };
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

  #countOutput(length: number): void {
    if (this.#printed + length > this.limits.output) {
      trap("OutOfMemory", `the output passes its limit of ${this.limits.output} characters`);
    }
    this.#printed += length;
  }

  #readMore(most: number): Uint8Array {
    if (this.#io.read) return this.#io.read(most);
    const line = this.#io.readLine?.();
    return line === undefined ? NO_BYTES : new TextEncoder().encode(`${line}\n`);
  }

  #clock(): number {
    return this.#io.now?.() ?? performance.now();
  }
}
