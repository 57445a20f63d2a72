/** What a step did: what it declared, and whatever else looks different after it. */
import type { Shown } from "../state/options.ts";
import type { Access } from "./accesses.ts";
import type { FrameSnapshot, Snapshot } from "./snapshot.ts";
import { bounded } from "./values.ts";
import type {
  CellView,
  FrameView,
  MemoryRange,
  PanelView,
  RowView,
  StorageView,
  Touched,
  ValueView,
  View,
} from "./view.ts";

type Drawing = Pick<View, "frames" | "panels">;

export function unmarked({ frames, panels }: Snapshot): Drawing {
  return { frames: frames.map(({ view }) => view), panels };
}

/** The machine after a step, with what the step wrote marked. */
export function marked(before: Snapshot, after: Snapshot): Drawing {
  const frames = after.frames.map(({ frame, view }): FrameView => {
    const old = before.frames.find((other) => other.frame === frame);
    // A frame that has only now come back into sight has not changed.
    if (!old && view.depth < before.frames[0]!.view.depth) return view;
    const storage = view.storage.map((each, i) =>
      markStorage(each, old?.view.storage[i], old?.writes[i] ?? new Set()),
    );
    return { ...view, storage };
  });
  const panels = after.panels.map((panel) => {
    const old = before.panels.find(({ title }) => title === panel.title);
    return markPanel(panel, old);
  });
  return { frames, panels };
}

function markStorage(
  now: StorageView,
  old: StorageView | undefined,
  declared: ReadonlySet<number>,
): StorageView {
  const slid = now.kind === "belt" ? declared.size : 0;
  const known = new Map(old?.cells.map((cell) => [cell.place + slid, cell]));
  const cells = now.cells.map((cell) => {
    const was = known.get(cell.place);
    const isNew = now.kind === "stack" && cell.place >= (old?.size ?? 0);
    const written = declared.has(cell.place) || isNew || (was !== undefined && differ(was, cell));
    return written ? { ...cell, written } : cell;
  });
  return { ...now, cells, ...(slid > 0 && { dropped: old!.cells.slice(-slid).map(bounded) }) };
}

function markPanel(now: PanelView, old: PanelView | undefined): PanelView {
  const keyOf = (row: RowView): string => `${row.label}\n${row.type ?? ""}\n${row.text}`;
  const known = new Map(old?.rows.map((row) => [keyOf(row), row]));
  const rows = now.rows.map((row) => {
    const was = known.get(keyOf(row));
    return was && !differ(was, row) ? row : { ...row, written: true };
  });
  return { ...now, rows };
}

function differ(a: Shown, b: Shown): boolean {
  if (a.text !== b.text || a.type !== b.type) return true;
  return a.lanes?.some((lane, i) => lane !== b.lanes?.[i]) ?? false;
}

/**
 * The values that a frame's instruction read, in its own order. One that had a whole stack declared
 * none of it, so it is taken to have read what is gone or changed `after` it.
 */
export function readsOf({ operation, view, reads }: FrameSnapshot, after: Drawing): Touched[] {
  const now = after.frames.find(({ depth }) => depth === view.depth);
  return view.storage.flatMap(({ name, kind, cells }, i) => {
    const hadAll = operation!.reads.some(
      (access) => access.kind === "machine" || (access.kind === "whole" && access.storage === i),
    );
    const left = kind === "stack" && hadAll ? now?.storage[i] : undefined;
    const isTaken = ({ place }: CellView): boolean =>
      left !== undefined &&
      (place >= left.size || left.cells.some((cell) => cell.place === place && cell.written));
    const taken = cells
      .filter(isTaken)
      .map(({ place }) => place)
      .reverse();
    return [...new Set([...taken, ...reads[i]!])].flatMap((place) => {
      const cell = cells.find((each) => each.place === place);
      return cell ? [touched(name, cell)] : [];
    });
  });
}

/** Everything that is marked as written; what was pushed, in the order of pushing. */
export function writesOf({ frames, panels }: Drawing): Touched[] {
  const stored = frames.flatMap(({ storage }) =>
    storage.map(({ name, kind, cells }) => ({
      title: name,
      rows: kind === "registers" ? cells : cells.toReversed(),
    })),
  );
  return [...stored, ...panels].flatMap(({ title, rows }) =>
    rows.filter(({ written }) => written).map((row) => touched(title, row)),
  );
}

function touched(where: string, cell: RowView & ValueView): Touched {
  return { where, label: cell.label, ...bounded(cell), ...(cell.bits && { bits: cell.bits }) };
}

/** The rows of tables that the instruction about to run was known to read. */
export function rowsReadIn({ panels }: Snapshot): Touched[] {
  return panels.flatMap(({ title, rows }) =>
    rows.filter(({ read }) => read).map((row) => touched(title, row)),
  );
}

/** The drawing, with each memory's view holding what a step did to it. */
export function withAccesses(
  drawing: Drawing,
  { frames }: Snapshot,
  accesses: readonly Access[],
): Drawing {
  if (accesses.length === 0) return drawing;
  const marked = drawing.frames.map((view, n) => ({
    ...view,
    storage: view.storage.map((each, i): StorageView => {
      if (!each.memory) return each;
      const own = accesses.filter(({ memory }) => memory === frames[n]!.frame.stores[i]);
      const cells = own.map(({ kind, touched: { label, text, bits, range } }) => ({
        label,
        place: range!.address,
        text,
        ...(bits && { bits }),
        ...(kind === "write" && { written: true }),
      }));
      const ranges = (wanted: string): MemoryRange[] =>
        own.flatMap(({ kind, touched }) => (kind === wanted ? [touched.range!] : []));
      return {
        ...each,
        cells,
        memory: { ...each.memory, read: ranges("read"), written: ranges("write") },
      };
    }),
  }));
  return { ...drawing, frames: marked };
}
