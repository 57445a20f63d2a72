import type { Operation } from "../interfaces/code.ts";
import type { Frame } from "../interfaces/machine.ts";
import { pseudoCodeOf } from "../meaning/pseudo-code.ts";
import type { Execution } from "../runtime/execution.ts";
import { read } from "../runtime/step.ts";
import type { Io } from "../state/host.ts";
import { Stack } from "../state/stores.ts";
import { Trap } from "../state/trap.ts";
import { accessesDuring, loadedBy, type Access } from "./accesses.ts";
import { callsOf } from "./calls.ts";
import { marked, readsOf, rowsReadIn, unmarked, withAccesses, writesOf } from "./changes.ts";
import { MAX_FRAMES, snapshotOf, type Snapshot } from "./snapshot.ts";
import type { Stops, Watchpoint } from "./stops.ts";
import type { Touched, View } from "./view.ts";
import { Watcher } from "./watcher.ts";

/** In characters. */
const OUTPUT_SHOWN = 16_384;
const BYTES_PER_VALUE = 16;
const BYTES_PER_FRAME = 1024;

/** One of a debugger's runs of its program. All are alike, and each only goes forwards. */
export class Replay {
  position = 0;
  readonly #execution: Execution;
  readonly #watcher: Watcher;
  /** The machine at `position`, if it has been drawn. */
  #snapshot: Snapshot | undefined;
  #outputTail = "";
  #outputLength = 0;
  /** What the step under observation has printed. */
  #printed: string | undefined;

  constructor(start: (io: Pick<Io, "write" | "writeBytes">) => Execution) {
    const write = (text: string): void => {
      this.#outputLength += text.length;
      this.#outputTail += text;
      if (this.#outputTail.length > 2 * OUTPUT_SHOWN) {
        this.#outputTail = this.#outputTail.slice(-OUTPUT_SHOWN);
      }
      if (this.#printed !== undefined) this.#printed += text;
    };
    // A terminal would show both descriptors together, and so does a view.
    const decoders = { 1: new TextDecoder(), 2: new TextDecoder() };
    this.#execution = start({
      write,
      writeBytes(bytes, descriptor) {
        write(decoders[descriptor].decode(bytes, { stream: true }));
      },
    });
    this.#watcher = new Watcher(this.#execution);
    this.#execution.advance(0);
  }

  get ended(): boolean {
    return this.#execution.status !== "running";
  }

  get frames(): readonly Frame[] {
    return this.#execution.frames;
  }

  /** How many calls are under way. */
  get depth(): number {
    return this.#watcher.depth;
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

  /**
   * Goes on as `advance` does, but ends at one of the stops, or once no more than `depth` calls are
   * under way. Gives nothing if it met neither.
   */
  search(position: number, stops: Stops, depth = -1): { watchpoint?: Watchpoint } | undefined {
    return this.#watcher.search(stops, depth, () => {
      this.advance(position);
    });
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
    const { frame, operation, view } = actor;
    const { meter } = this.#execution;
    const { steps, gas } = meter;
    const given = view.meaning === undefined ? undefined : valuesFor(frame, operation!);
    const events: Watcher["events"] = (this.#watcher.events = {});
    this.#printed = "";
    const accesses = accessesDuring(this.frames.slice(-MAX_FRAMES), () => {
      this.advance(this.position + 1);
    });
    const printed = this.#printed;
    this.#printed = undefined;

    // An instruction that traps may leave its operands half taken, so show what it was given.
    const faulted =
      this.#execution.trap &&
      this.frames.at(-1) === frame &&
      frame.code.operations[frame.pc] === operation;
    const after = faulted ? before : (this.#snapshot = snapshotOf(this.frames, before));
    const changed = faulted ? unmarked(before) : marked(before, after);
    const drawing = withAccesses(changed, after, accesses);
    if (meter.steps === steps && !events.caught) return { ...this.#progress(), ...drawing };

    const meaning =
      given &&
      pseudoCodeOf(frame.program.isa, operation!, {
        reads: given,
        loaded: loadedBy(accesses, frame),
      });
    const last = {
      instruction: view.next!,
      ...(view.unit !== undefined && { unit: view.unit }),
      depth: view.depth,
      cost: meter.gas - gas,
      reads: joined([...readsOf(actor, changed), ...rowsReadIn(before)], accesses, "read"),
      writes: joined(writesOf(changed), accesses, "write"),
      printed,
      ...(meaning !== undefined && { meaning }),
      ...events,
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
      calls: callsOf(this.frames, this.#watcher.nesting),
      callDepth: Math.max(0, this.depth),
    };
  }
}

/** What an operation is about to be given. Undefined if it will trap for want of it. */
function valuesFor(frame: Frame, operation: Operation): unknown[] | undefined {
  try {
    return operation.reads.map((access) => read(frame, operation, access));
  } catch (error) {
    if (error instanceof Trap) return undefined;
    throw error;
  }
}

/** What the drawings showed, then the accesses that they did not. Of two to one key, the later stays. */
function joined(
  drawn: readonly Touched[],
  accesses: readonly Access[],
  wanted: Access["kind"],
): Touched[] {
  const heard = accesses.flatMap(({ kind, touched }) => (kind === wanted ? [touched] : []));
  const isRepeated = ({ where, label, range }: Touched, later: readonly Touched[]): boolean =>
    !range && later.some((other) => other.where === where && other.label === label);
  return [
    ...drawn.filter((each) => !isRepeated(each, heard)),
    ...heard.filter((each, i) => !isRepeated(each, heard.slice(i + 1))),
  ];
}
