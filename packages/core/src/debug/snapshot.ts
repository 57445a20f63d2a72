import type { Code } from "../interfaces/code.ts";
import type { Panel } from "../interfaces/description.ts";
import type { Frame } from "../interfaces/machine.ts";
import { keyedRow, textOf } from "../runtime/state.ts";
import type { Key } from "../state/options.ts";
import { Belt, Stack } from "../state/stores.ts";
import { bounded, listingOf, panelViews } from "./listing.ts";
import { touchesOf, type Places } from "./touches.ts";
import type { CellView, FrameView, PanelView, StorageView } from "./view.ts";

const MAX_FRAMES = 8;
const MAX_STACK_CELLS = 64;
const MAX_REGISTERS = 256;
/** Of a larger register file, only the registers that the program names are shown. */
const SMALL_FILE = 32;
const CODE_AROUND = 6;

/** A machine drawn at one moment, with what it takes to compare it with the next. */
export interface Snapshot {
  /** The running one first. */
  readonly frames: readonly FrameSnapshot[];
  readonly panels: readonly PanelView[];
}

export interface FrameSnapshot {
  readonly frame: Frame;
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
    panels: running ? panelViews(panelsOf(running)) : [],
  };
}

function panelsOf(frame: Frame): Panel[] {
  const { isa } = frame.program;
  const keyed = Object.entries(isa.keyed ?? {}).map(([title, storage]) => ({
    title,
    rows: Array.from(frame.of(storage).entries(), (entry) => keyedRow(storage, entry)),
  }));
  return [...keyed, ...(isa.inspect?.(frame) ?? [])];
}

function frameSnapshot(frame: Frame, depth: number, written: Places = []): FrameSnapshot {
  const { program, pc, name: unit } = frame;
  const { reads, writes } = touchesOf(frame);
  const code = listingOf(program, pc - CODE_AROUND, pc + CODE_AROUND + 1);
  const next = code.find(({ index }) => index === pc);
  const storage = Object.keys(program.isa.storage).map((name, i) =>
    storageView(frame, name, i, reads[i]!, written[i] ?? []),
  );
  const view = { depth, ...(unit !== undefined && { unit }), ...(next && { next }), code, storage };
  return { frame, view, reads, writes };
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
  const cell = (place: number, label: string, value: unknown): CellView => ({
    label,
    place,
    ...bounded(storage.show?.(value, frame.context) ?? textOf(value)),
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
      const named = (storage.count ?? 0) > SMALL_FILE ? slotsNamedIn(code, index) : undefined;
      const labelOf = (key: Key): string => storage.names?.[key as number] ?? `${key}`;
      for (const [key, slot] of code.slots[index]!) {
        if (named?.has(slot) !== false && !storage.hides?.(key)) labels.set(slot, labelOf(key));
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
