import type { Frame } from "../interfaces/machine.ts";
import type { Execution } from "../runtime/execution.ts";
import { Stack } from "../state/stores.ts";
import { marked, readsOf, unmarked, writesOf } from "./changes.ts";
import { snapshotOf, type Snapshot } from "./snapshot.ts";
import type { View } from "./view.ts";

/** In characters. */
const OUTPUT_SHOWN = 16_384;
const BYTES_PER_VALUE = 16;
const BYTES_PER_FRAME = 1024;

/** One of a debugger's runs of its program. All are alike, and each only goes forwards. */
export class Replay {
  position = 0;
  readonly #execution: Execution;
  /** The machine at `position`, if it has been drawn. */
  #snapshot: Snapshot | undefined;
  #outputTail = "";
  #outputLength = 0;
  /** What the step under observation has printed. */
  #printed: string | undefined;

  constructor(start: (write: (text: string) => void) => Execution) {
    this.#execution = start((text) => {
      this.#outputLength += text.length;
      this.#outputTail += text;
      if (this.#outputTail.length > 2 * OUTPUT_SHOWN) {
        this.#outputTail = this.#outputTail.slice(-OUTPUT_SHOWN);
      }
      if (this.#printed !== undefined) this.#printed += text;
    });
    this.#execution.advance(0);
  }

  get ended(): boolean {
    return this.#execution.status !== "running";
  }

  get frames(): readonly Frame[] {
    return this.#execution.frames;
  }

  /** Roughly the bytes that it holds. */
  get weight(): number {
    let bytes = this.#execution.host.memory + 2 * this.#outputLength;
    for (const { stores } of this.frames) {
      bytes += BYTES_PER_FRAME;
      for (const store of stores)
        if (store instanceof Stack) bytes += BYTES_PER_VALUE * store.depth;
    }
    return bytes;
  }

  /** Goes on to `position`, or to the end if that comes first. */
  advance(position: number): void {
    if (this.ended || position <= this.position) return;
    const execution = this.#execution;
    this.#snapshot = undefined;
    execution.advance(position);
    const code = execution.trap?.code;
    const unpaid = code === "OutOfGas" || code === "StepLimit";
    this.position = Math.min(position, execution.position + Number(unpaid));
  }

  /** The machine as it stands, with nothing marked as written. */
  view(): View {
    this.#snapshot ??= snapshotOf(this.frames);
    return { ...this.#progress(), ...unmarked(this.#snapshot) };
  }

  /** Takes one step, and shows what it did. */
  observe(): View {
    const before = this.#snapshot ?? snapshotOf(this.frames);
    const actor = before.frames[0]!;
    const { next, unit, depth } = actor.view;
    const { meter } = this.#execution;
    const { steps, gas } = meter;
    this.#printed = "";
    this.advance(this.position + 1);
    const printed = this.#printed;
    this.#printed = undefined;

    // An instruction that traps may leave its operands half taken, so show what it was given.
    const faulted =
      this.#execution.trap && this.frames.at(-1) === actor.frame && actor.frame.pc === next!.index;
    const drawing = faulted
      ? unmarked(before)
      : marked(before, (this.#snapshot = snapshotOf(this.frames, before)));
    if (meter.steps === steps) return { ...this.#progress(), ...drawing };
    const last = {
      instruction: next!,
      ...(unit !== undefined && { unit }),
      depth,
      cost: meter.gas - gas,
      reads: readsOf(actor, drawing),
      writes: writesOf(drawing),
      printed,
    };
    return { ...this.#progress(), ...drawing, last };
  }

  abandon(): void {
    this.#execution.abandon();
  }

  #progress(): Omit<View, "frames" | "panels"> {
    const { status, trap, meter } = this.#execution;
    const output = this.#outputTail.slice(-OUTPUT_SHOWN);
    return {
      position: this.position,
      status,
      ...(trap && { trap }),
      steps: meter.steps,
      gas: meter.gas,
      output,
      outputSkipped: this.#outputLength - output.length,
    };
  }
}
