import { formatGas, whereIs, type Program, type StepView, type Touched, type View } from "#core";
import { noteAdvice } from "../advice.ts";
import {
  formatAddress,
  formatEffect,
  formatEvents,
  formatRow,
  gasFigure,
  type Radix,
} from "../debug/format.ts";
import { openSession, type Session } from "../debug/session.ts";
import { readLine, readRaw } from "../io/stdin.ts";
import { harmless, note, print, stopIfUnread } from "../io/terminal.ts";
import type { MachineOptions } from "../options.ts";
import { formatTrap, noteGasLimit } from "./run.ts";

export interface TraceOptions extends MachineOptions {
  readonly from?: number;
  readonly json?: boolean;
  readonly radix?: Radix;
  readonly meaning?: boolean;
}

const INSTRUCTION_WIDTH = 28;
const SYMBOL_WIDTH = 20;
const DEEPEST_INDENT = 8;

export async function trace(file: string, options: TraceOptions): Promise<number> {
  const session = await openSession(file, options, { readLine, read: readRaw });
  const { machine, gasModel, limits } = session;
  const unit = harmless(gasModel.unit ?? "gas");
  if (!options.json)
    print(
      columns(
        machine.program,
        ["step", "pc", "line", "cost", unit],
        "symbol",
        "instruction",
        options.meaning ? "meaning" : "effect",
      ),
    );
  let view = machine.seek(Math.max(1, options.from ?? 1));
  for (; ; view = machine.step()) {
    print(
      options.json
        ? `${JSON.stringify(toJson(machine.program, view))}\n`
        : toText(session, view, options),
    );
    if (view.status !== "running") break;
    stopIfUnread();
  }
  machine.close();
  if (!options.json) {
    const { status, steps, gas, trap } = view;
    print(`${status} after ${steps} steps and ${formatGas(gas, gasModel)}\n`);
    if (trap) note(formatTrap(machine.program, trap));
    noteGasLimit(view, limits, gasModel);
  }
  await noteAdvice(machine.program, view, session);
  return view.trap ? 1 : 0;
}

function toText(
  { machine: { program }, gasModel }: Session,
  { last, steps, gas }: View,
  { radix = "plain", meaning }: TraceOptions,
): string {
  if (!last) return "";
  const { instruction, unit, depth, cost } = last;
  const called =
    unit === undefined ? "" : `${" ".repeat(Math.min(depth, DEEPEST_INDENT))}${unit}: `;
  const numbers = [
    `${steps}`,
    formatAddress(program, instruction.address),
    `${instruction.line ?? ""}`,
    gasFigure(cost, gasModel),
    gasFigure(gas, gasModel),
  ];
  const effect =
    meaning && last.meaning !== undefined ? harmless(last.meaning) : formatEffect(last, radix);
  const events = formatEvents(last).map((event) => `  [${event}]`);
  const symbol = harmless(symbolOf(program, last) ?? "");
  return columns(
    program,
    numbers,
    symbol,
    harmless(called) + formatRow(instruction),
    effect + events.join(""),
  );
}

function symbolOf(program: Program, { unit, instruction }: StepView): string | undefined {
  return program.image && unit === undefined
    ? whereIs(program, instruction.address).symbol
    : undefined;
}

/** The widths are fixed, since a trace is printed as it is made. */
function columns(
  { image }: Program,
  numbers: readonly string[],
  symbol: string,
  instruction: string,
  effect: string,
): string {
  const cells = [
    [7, image ? 10 : 5, 5, 7, 9].map((width, i) => numbers[i]!.padStart(width)).join(" "),
    ...(image?.symbols.length ? [symbol.padEnd(SYMBOL_WIDTH)] : []),
    instruction.padEnd(INSTRUCTION_WIDTH),
    effect,
  ];
  return `${cells.join("  ").trimEnd()}\n`;
}

function toJson(program: Program, { last, steps, gas, status, trap }: View): object {
  // The other forms of a value follow from its text, and would double the size of a trace.
  const plain = (cells: readonly Touched[]): Touched[] =>
    cells.map((cell) => ({ ...cell, bits: undefined }));
  const step = last && {
    pc: last.instruction.address,
    line: last.instruction.line,
    symbol: symbolOf(program, last),
    unit: last.unit,
    instruction: last.instruction.text,
    source: last.instruction.source,
    meaning: last.meaning,
    reads: plain(last.reads),
    writes: plain(last.writes),
    output: last.printed,
    cost: last.cost,
    caught: last.caught,
    interrupt: last.interrupt,
  };
  return { format: 1, step: steps, ...step, gas, status, trap };
}
