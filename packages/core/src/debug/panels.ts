/** The tables under a machine's storage: its keyed storage, then what the ISA's `inspect` gives. */
import type { Frame } from "../interfaces/machine.ts";
import type { KeyedOf } from "../interfaces/storage.ts";
import { operandOf } from "../program/verify.ts";
import { keyedRow } from "../runtime/state.ts";
import { bounded, MAX_ROWS, panelViews } from "./values.ts";
import type { PanelView, RowView } from "./view.ts";

export function panelsOf(frame: Frame): PanelView[] {
  const { isa } = frame.program;
  const keyed = Object.entries(isa.keyed ?? {}).map(([title, storage]) => ({
    title,
    rows: rowsOf(frame, storage),
  }));
  return [...keyed, ...panelViews(isa.inspect?.(frame)).map((panel) => markReads(panel, frame))];
}

function rowsOf(frame: Frame, storage: KeyedOf): RowView[] {
  const rows: RowView[] = [];
  for (const entry of frame.of(storage).entries()) {
    if (rows.length === MAX_ROWS) return [...rows, { label: "…", text: "more" }];
    const { label, value } = keyedRow(storage, entry);
    rows.push({ label, ...bounded(value) });
  }
  return rows;
}

/** Marks the rows that the next instruction lists in its `alsoReads`. */
function markReads(panel: PanelView, frame: Frame): PanelView {
  const next = frame.code.operations[frame.pc]?.instruction;
  const wanted = (next?.definition.alsoReads ?? []).flatMap((each) =>
    "table" in each && each.table === panel.title ? [each.row] : [],
  );
  const isRead = ({ label }: RowView, i: number): boolean =>
    wanted.some((row) =>
      typeof row === "number" ? row === i : String(operandOf(next!, row)) === label,
    );
  return {
    ...panel,
    rows: panel.rows.map((row, i) => (isRead(row, i) ? { ...row, read: true } : row)),
  };
}
