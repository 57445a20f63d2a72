/** What the debugger shows of a machine and of a program. */
import type { Panel, Program, Shown } from "#core";
import type { Cell } from "./machine/cell.ts";
import type { Machine } from "./machine/machine.ts";
import { excerpt, printString } from "./syntax/literals.ts";
import { toText } from "./values/text.ts";
import { describe, type Scalar } from "./values/types.ts";

const MAX_LANES = 16;
const MAX_TEXT = 200;
const MAX_STACK_ROWS = 64;

function textOf(value: Scalar): string {
  if (typeof value !== "string") return toText(value);
  return printString(value.length > MAX_TEXT ? `${value.slice(0, MAX_TEXT)}…` : value);
}

export function show({ memory }: Machine, cell: Cell): Shown {
  const { target } = cell;
  const link = target === cell ? "" : ` → ${target.name}`;
  const value = memory.load(target, MAX_LANES);
  if (!value) return { text: `unallocated${link}` };
  const view = !target.isArray && target.address !== target.home ? " view" : "";
  const type = describe(value.type, value.shape) + view + link;
  const lanes = value.values.map(textOf);
  if (!target.isArray) return { text: lanes[0]!, type, faulty: Number.isNaN(value.values[0]) };
  return { text: `[${lanes.join(", ")}${target.count > MAX_LANES ? ", …" : ""}]`, type, lanes };
}

export function inspect(m: Machine): Panel[] {
  const entries = m.stack.slice(-MAX_STACK_ROWS).reverse();
  const stack = entries.map((entry) =>
    typeof entry === "number"
      ? { label: "return to", value: `instruction ${entry}`, instruction: entry }
      : { label: entry.name, value: show(m, entry) },
  );
  const calls = [...m.active].slice(-MAX_STACK_ROWS).map((label) => ({ label, value: "active" }));
  return [
    { title: "Stack", rows: stack },
    { title: "Functions", rows: calls },
    { title: "Memory", rows: [{ label: "in use", value: `${m.memory.used} bytes` }] },
  ];
}

/** The script position that `#META` gives, beside the first instruction after it. */
export function annotate({ declarations, instructions }: Program): (string | undefined)[] {
  const remarks = instructions.map((): string | undefined => undefined);
  for (const { definition, operands, index } of declarations) {
    if (definition.name === "#META" && index < remarks.length)
      remarks[index] = operands[0] as string;
  }
  return remarks;
}

/** The script position of an instruction, for the message of a trap. */
export function origin({ declarations }: Program, at: number): string | undefined {
  const meta = declarations.findLast(
    ({ definition, index }) => definition.name === "#META" && index <= at,
  );
  return meta && excerpt(meta.operands[0] as string);
}
