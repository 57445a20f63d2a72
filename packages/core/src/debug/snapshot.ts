import type { Code, Operation } from "../interfaces/code.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Frame } from "../interfaces/machine.ts";
import { pseudoCodeOf } from "../meaning/pseudo-code.ts";
import { heldType } from "../meaning/storage-types.ts";
import { RunFrame } from "../runtime/frame.ts";
import { textOf } from "../runtime/state.ts";
import { MemoryStore } from "../state/memory.ts";
import { Belt, Stack } from "../state/stores.ts";
import { rowFor, rowsAround } from "./listing.ts";
import { panelsOf } from "./panels.ts";
import { labelOf } from "./stops.ts";
import { touchesOf, type Places } from "./touches.ts";
import { bounded, formsOf } from "./values.ts";
import type { CellView, FrameView, PanelView, StorageView } from "./view.ts";

export const MAX_FRAMES = 8;
const MAX_STACK_CELLS = 64;
const MAX_REGISTERS = 256;
/** Of a larger register file, only the registers that the program names are shown. */
const SMALL_FILE = 32;
const MAX_RANGES = 64;

/** A machine drawn at one moment, with what it takes to compare it with the next. */
export interface Snapshot {
  /** The running one first. */
  readonly frames: readonly FrameSnapshot[];
  readonly panels: readonly PanelView[];
}

export interface FrameSnapshot {
  readonly frame: Frame;
  /** Its next one, if it has not ended. */
  readonly operation: Operation | undefined;
  readonly view: FrameView;
  readonly reads: Places;
  readonly writes: Places;
}

/** What the instruction before wrote is drawn however deep it lies, so pass its snapshot. */
export function snapshotOf(frames: readonly Frame[], before?: Snapshot): Snapshot {
  const shown = frames.slice(-MAX_FRAMES).reverse();
  const [running] = shown;
  return {
    frames: shown.map((frame, i) => {
      const written = before?.frames.find((old) => old.frame === frame)?.writes;
      return frameSnapshot(frame, frames.length - 1 - i, written);
    }),
    panels: running ? panelsOf(running) : [],
  };
}

function frameSnapshot(frame: Frame, depth: number, written: Places = []): FrameSnapshot {
  const { program, name: unit, meter } = frame;
  const gasCap = frame instanceof RunFrame ? frame.gasCap : undefined;
  const { reads, writes } = touchesOf(frame);
  const operation = frame.code.operations[frame.pc];
  const meaning = operation && meaningFor(program.isa, operation);
  const view = {
    depth,
    ...(unit !== undefined && { unit }),
    ...(operation && { next: rowFor(frame, operation.instruction) }),
    ...(meaning !== undefined && { meaning }),
    ...(gasCap !== undefined && { gasLeft: gasCap - meter.gas }),
    code: rowsAround(frame),
    storage: Object.keys(program.isa.storage).map((name, i) =>
      storageView(frame, name, i, reads[i]!, written[i] ?? []),
    ),
  };
  return { frame, operation, view, reads, writes };
}

const meanings = new WeakMap<Operation, string | undefined>();

function meaningFor(isa: Isa, operation: Operation): string | undefined {
  if (!meanings.has(operation)) meanings.set(operation, pseudoCodeOf(isa, operation, "instance"));
  return meanings.get(operation);
}

function storageView(
  frame: Frame,
  name: string,
  index: number,
  reads: ReadonlySet<number>,
  written: Iterable<number>,
): StorageView {
  const [storage, store] = [frame.code.storage[index]!, frame.stores[index]!];
  const { kind } = storage;
  if (store instanceof MemoryStore) {
    const memory = {
      used: store
        .ranges()
        .slice(0, MAX_RANGES)
        .map(({ address, size }) => ({ address, length: size })),
      read: [],
      written: [],
    };
    return { name, kind, size: store.limit, cells: [], memory };
  }
  const type = heldType(frame.program.isa, storage);
  const cell = (place: number, label: string, value: unknown): CellView => ({
    label,
    place,
    ...bounded(storage.show?.(value, frame.context) ?? textOf(value)),
    ...formsOf(value, type),
    ...(reads.has(place) && { read: true }),
  });

  if (store instanceof Belt) {
    const cells = store.slice().map((value, place) => cell(place, `${place}`, value));
    return { name, kind, size: store.length, cells };
  }
  if (store instanceof Stack) {
    const size = store.depth;
    const top = Array.from({ length: Math.min(size, MAX_STACK_CELLS) }, (_, i) => size - 1 - i);
    const cells = [...new Set([...top, ...reads, ...written])]
      .filter((place) => place >= 0 && place < size)
      .sort((a, b) => b - a)
      .map((place) => cell(place, `${size - 1 - place}`, store.cells[place]));
    return { name, kind, size, cells };
  }
  const { labels, first } = registersIn(frame.code)[index]!;
  const cells = [...new Set([...first, ...reads, ...written])]
    .filter((slot) => labels.has(slot))
    .sort((a, b) => a - b)
    .map((slot) => cell(slot, labels.get(slot)!, store.cells[slot]));
  return { name, kind, size: labels.size, cells };
}

interface Listed {
  /** By slot, for each register that is worth showing. */
  readonly labels: ReadonlyMap<number, string>;
  readonly first: readonly number[];
}

const listed = new WeakMap<Code, readonly Listed[]>();

function registersIn(code: Code): readonly Listed[] {
  if (!listed.has(code)) {
    const files = code.storage.map((storage, index): Listed => {
      const labels = new Map<number, string>();
      if (storage.kind !== "registers") return { labels, first: [] };
      // Of code in memory only a fragment is known, so it cannot tell which registers are used.
      const named =
        (storage.count ?? 0) > SMALL_FILE && !code.program.isa.fetchesFrom
          ? slotsNamedIn(code, index)
          : undefined;
      for (const [key, slot] of code.slots[index]!) {
        if (named?.has(slot) !== false && !storage.hides?.(key))
          labels.set(slot, labelOf(storage, key));
      }
      return { labels, first: [...labels.keys()].slice(0, MAX_REGISTERS) };
    });
    listed.set(code, files);
  }
  return listed.get(code)!;
}

function slotsNamedIn({ operations }: Code, file: number): Set<number> {
  const accesses = operations.flatMap(({ reads, writes }) => [...reads, ...writes]);
  return new Set(
    accesses.flatMap(({ kind, storage, index, value }) => {
      if (storage !== file) return [];
      return kind === "register" ? [index] : kind === "registers" ? (value as number[]) : [];
    }),
  );
}
