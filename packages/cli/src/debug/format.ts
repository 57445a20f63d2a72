/** The debugger's views as text. */
import { whereIs } from "#core";
import type { Breakpoint, CallView, CellView, CodeRow, FrameView, GasModel, Program } from "#core";
import type { StepView, Touched, ValueView, View, Watchpoint } from "#core";
import { formatTable } from "../io/layout.ts";
import { harmless } from "../io/terminal.ts";

/** How bit vectors are shown. `plain` is as the ISA shows them. */
export const RADIXES = ["plain", "hex", "signed", "unsigned"] as const;
export type Radix = (typeof RADIXES)[number];

const BYTES_PER_ROW = 16;

/** For a column whose heading names the unit. */
export function gasFigure(gas: number, { scale = 1 }: GasModel): string {
  return String(gas / scale);
}

function textOf({ text, bits }: ValueView, radix: Radix): string {
  return radix === "plain" ? text : (bits?.[radix] ?? text);
}

const hex = (address: number): string => `0x${address.toString(16)}`;

/** In hex for a machine whose code is in memory, as its own tools would have it. */
export function formatAddress({ image }: Program, address: number): string {
  return image ? hex(address) : `${address}`;
}

/** What a step read, wrote and printed: `stack[1]=6 stack[0]=5 -> stack[0]=1`. */
export function formatEffect({ reads, writes, printed }: StepView, radix: Radix): string {
  const list = (cells: readonly Touched[]): string[] =>
    cells.map((cell) => `${cell.where}[${cell.label}]=${textOf(cell, radix)}`);
  const results = [...list(writes), ...(printed ? [`prints ${JSON.stringify(printed)}`] : [])];
  return harmless([...list(reads), ...(results.length > 0 ? ["->", ...results] : [])].join(" "));
}

/** What happened after an instruction and before the next. */
export function formatEvents({ caught, interrupt }: StepView): string[] {
  return [
    ...(caught
      ? [`the call fails, and its caller goes on: ${caught.code}: ${caught.message}`]
      : []),
    ...(interrupt === undefined ? [] : [`interrupt ${interrupt} is taken`]),
  ].map(harmless);
}

/** In the user's own words. A macro that gave several instructions is followed by this one. */
export function formatRow({ source, text, isPart }: CodeRow): string {
  return harmless(isPart ? `${source!} (${text})` : (source ?? text));
}

export function formatPlace(
  program: Program,
  { line, address, unit }: Pick<CallView, "line" | "address" | "unit">,
): string {
  const symbol = unit === undefined ? whereIs(program, address).symbol : undefined;
  const parts = [
    ...(line === undefined ? [] : [`line ${line}`]),
    ...(line === undefined || program.image ? [`address ${formatAddress(program, address)}`] : []),
    ...(symbol === undefined ? [] : [symbol]),
  ];
  return harmless(parts.join(", ") + (unit === undefined ? "" : ` of ${unit}`));
}

/** The instructions around a frame's next one. */
export function formatCode(program: Program, { code, next }: FrameView): string {
  const rows = code.map((row) => [
    row.address === next?.address ? "=>" : "",
    program.image ? hex(row.address) : row.address,
    row.line === undefined ? "" : `line ${row.line}`,
    ...(code.some(({ symbol }) => symbol)
      ? [row.symbol === undefined ? "" : `${row.symbol}:`]
      : []),
    formatRow(row),
    row.remark ?? (row.index < 0 ? "(not as it was loaded)" : ""),
  ]);
  return formatTable(rows);
}

export function formatCalls(program: Program, { calls = [], callDepth = 0 }: View): string {
  const rows = calls.map((call, i) => [
    `#${callDepth - i}`,
    formatPlace(program, call) +
      (program.image || call.symbol === undefined ? "" : `, ${call.symbol}`),
    call.text,
    call.interrupt === undefined ? "" : `(interrupted by ${call.interrupt})`,
  ]);
  if (rows.length === 0) return "the run has ended\n";
  const more = callDepth + 1 - calls.length;
  return formatTable(rows) + (more > 0 ? `and ${more} more\n` : "");
}

/** The running frame's storage and the ISA's tables. */
export function formatMachine({ frames: [frame], panels }: View, radix: Radix): string {
  const table = (title: string, cells: readonly Omit<CellView, "place">[]): string => {
    const rows = cells.map((cell) => {
      const marks = [cell.written && "just written", cell.read && "read next"].filter(Boolean);
      const value = textOf(cell, radix) + (cell.type === undefined ? "" : ` (${cell.type})`);
      return ["", cell.label, value, marks.length > 0 ? `<- ${marks.join(", ")}` : ""];
    });
    return `${harmless(title)}${rows.length > 0 ? "" : ": empty"}\n${formatTable(rows)}`;
  };
  const storage = (frame?.storage ?? []).map(({ name, size, cells, memory }) => {
    if (!memory)
      return table(cells.length < size ? `${name}, ${cells.length} of ${size}` : name, cells);
    const used = memory.used.map(
      ({ address, length }) => `${hex(address)} to ${hex(address + length - 1)}`,
    );
    return `${harmless(name)}: ${size} bytes; in use: ${used.join(", ") || "none"}\n`;
  });
  return [...storage, ...panels.map(({ title, rows }) => table(title, rows))].join("");
}

/** One value in all its forms. */
export function formatValue({ label, text, bits }: CellView): string {
  const forms = bits ? `${bits.hex}, signed ${bits.signed}, unsigned ${bits.unsigned}` : text;
  return `${harmless(`${label} = ${forms}`)}\n`;
}

/** Rows of bytes, in hex and as ASCII. */
export function formatBytes(address: number, bytes: Uint8Array): string {
  const digits = Math.max(4, (address + bytes.length - 1).toString(16).length);
  let text = "";
  for (let at = 0; at < bytes.length; at += BYTES_PER_ROW) {
    const row = [...bytes.subarray(at, at + BYTES_PER_ROW)];
    const pairs = row.map((byte) => byte.toString(16).padStart(2, "0")).join(" ");
    const characters = String.fromCharCode(...row).replace(/[^ -~]/g, ".");
    const start = (address + at).toString(16).padStart(digits, "0");
    text += `0x${start}  ${pairs.padEnd(3 * BYTES_PER_ROW - 1)}  ${characters}\n`;
  }
  return text;
}

export function formatBreakpoint(program: Program, point: Breakpoint): string {
  if ("address" in point) return formatPlace(program, point).replace(/, (.*)/, " ($1)");
  return harmless(`line ${point.line}${point.unit === undefined ? "" : ` of ${point.unit}`}`);
}

export function formatWatchpoint(point: Watchpoint): string {
  const length = "address" in point ? (point.length ?? 1) : 1;
  const place =
    "label" in point
      ? point.label
      : hex(point.address) + (length > 1 ? ` to ${hex(point.address + length - 1)}` : "");
  return harmless(`${point.on ?? "write"} of ${point.storage}[${place}]`);
}
