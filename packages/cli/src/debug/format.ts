/** The debugger's views as text. */
import type { CellView, CodeRow, FrameView, GasModel, Shown, StepView, Touched, View } from "#core";
import { formatTable } from "../io/layout.ts";
import { harmless } from "../io/terminal.ts";

/** For a column whose heading names the unit. */
export function gasFigure(gas: number, { scale = 1 }: GasModel): string {
  return String(gas / scale);
}

function formatValue({ text, type }: Shown): string {
  return type === undefined ? text : `${text} (${type})`;
}

/** What a step read, wrote and printed: `stack[1]=6 stack[0]=5 -> stack[0]=1`. */
export function formatEffect({ reads, writes, printed }: StepView): string {
  const list = (cells: readonly Touched[]): string[] =>
    cells.map(({ where, label, text }) => `${where}[${label}]=${text}`);
  const results = [...list(writes), ...(printed ? [`prints ${JSON.stringify(printed)}`] : [])];
  return harmless([...list(reads), ...(results.length > 0 ? ["->", ...results] : [])].join(" "));
}

/** With the user's own names for labels and registers, where it has them. */
export function formatRow({ source, text }: CodeRow): string {
  return harmless(source ?? text);
}

export function formatPlace({ line, address }: CodeRow, unit: string | undefined): string {
  const place = line === undefined ? `address ${address}` : `line ${line}`;
  return harmless(unit === undefined ? place : `${place} of ${unit}`);
}

/** The instructions around a frame's next one. */
export function formatCode({ code, next }: FrameView): string {
  const rows = code.map((row) => [
    row.index === next?.index ? "=>" : "",
    row.address,
    row.line === undefined ? "" : `line ${row.line}`,
    formatRow(row),
    row.remark ?? "",
  ]);
  return formatTable(rows);
}

/** The running frame's storage and the ISA's tables. */
export function formatMachine({ frames: [frame], panels }: View): string {
  const table = (title: string, cells: readonly Omit<CellView, "place">[]): string => {
    const rows = cells.map((cell) => {
      const marks = [cell.written && "just written", cell.read && "read next"].filter(Boolean);
      return ["", cell.label, formatValue(cell), marks.length > 0 ? `<- ${marks.join(", ")}` : ""];
    });
    return `${harmless(title)}${rows.length > 0 ? "" : ": empty"}\n${formatTable(rows)}`;
  };
  const storage = (frame?.storage ?? []).map(({ name, size, cells }) =>
    table(cells.length < size ? `${name}, ${cells.length} of ${size}` : name, cells),
  );
  return [...storage, ...panels.map(({ title, rows }) => table(title, rows))].join("");
}
