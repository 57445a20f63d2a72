import { formatGas, type GasModel, type View } from "#core";
import { noteAdvice } from "../advice.ts";
import { formatEffect, formatRow, gasFigure } from "../debug/format.ts";
import { openSession } from "../debug/session.ts";
import { readLine } from "../io/stdin.ts";
import { harmless, note, print, stopIfUnread } from "../io/terminal.ts";
import type { MachineOptions } from "../options.ts";
import { formatTrap, noteGasLimit } from "./run.ts";

export interface TraceOptions extends MachineOptions {
  readonly from?: number;
  readonly json?: boolean;
}

const INSTRUCTION_WIDTH = 28;
const DEEPEST_INDENT = 8;

export async function trace(file: string, options: TraceOptions): Promise<number> {
  const session = await openSession(file, options, readLine);
  const { machine, gasModel, limits } = session;
  const unit = harmless(gasModel.unit ?? "gas");
  if (!options.json) print(columns("step", "pc", "line", "cost", unit, "instruction", "effect"));
  let view = machine.seek(Math.max(1, options.from ?? 1));
  for (; ; view = machine.step()) {
    print(options.json ? `${JSON.stringify(toJson(view))}\n` : toText(view, gasModel));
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

function toText({ last, steps, gas }: View, model: GasModel): string {
  if (!last) return "";
  const { instruction, unit, depth, cost } = last;
  const called =
    unit === undefined ? "" : `${" ".repeat(Math.min(depth, DEEPEST_INDENT))}${unit}: `;
  return columns(
    `${steps}`,
    `${instruction.address}`,
    `${instruction.line ?? ""}`,
    gasFigure(cost, model),
    gasFigure(gas, model),
    harmless(called) + formatRow(instruction),
    formatEffect(last),
  );
}

/** The widths are fixed, since a trace is printed as it is made. */
function columns(...cells: string[]): string {
  const numbers = [7, 5, 5, 7, 9].map((width, i) => cells[i]!.padStart(width));
  const line = `${numbers.join(" ")}  ${cells[5]!.padEnd(INSTRUCTION_WIDTH)}  ${cells[6]!}`;
  return `${line.trimEnd()}\n`;
}

function toJson({ last, steps, gas, status, trap }: View): object {
  const step = last && {
    pc: last.instruction.address,
    line: last.instruction.line,
    unit: last.unit,
    instruction: last.instruction.text,
    reads: last.reads,
    writes: last.writes,
    output: last.printed,
    cost: last.cost,
  };
  return { format: 1, step: steps, ...step, gas, status, trap };
}
