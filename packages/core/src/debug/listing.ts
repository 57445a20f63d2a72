import { formatInstruction } from "../assembler/disassemble.ts";
import { toHex } from "../bytes/hex.ts";
import type { Panel } from "../interfaces/description.ts";
import type { Instruction, Program } from "../interfaces/program.ts";
import { verify } from "../program/verify.ts";
import type { Shown } from "../state/options.ts";
import { textAt } from "../text/source.ts";
import type { CodeRow, PanelView } from "./view.ts";

const MAX_BYTES = 32;
const MAX_TEXT = 1000;
const MAX_LANES = 64;
const MAX_ROWS = 256;

const remarks = new WeakMap<Program, readonly (string | undefined)[]>();
const rows = new WeakMap<Program, Map<number, CodeRow>>();

/** The instructions of a verified program, with indexes from `from` up to `to`. */
export function listingOf(program: Program, from = 0, to = Infinity): CodeRow[] {
  if (!rows.has(program)) {
    rows.set(program, new Map());
    remarks.set(program, program.isa.annotate?.(program, verify(program)) ?? []);
  }
  const known = rows.get(program)!;
  return program.instructions.slice(Math.max(0, from), to).map((instruction) => {
    const { index, address, offset, size, span } = instruction;
    if (!known.has(index)) {
      const bytes = toHex(program.bytes.subarray(offset, offset + Math.min(size, MAX_BYTES)));
      const remark = remarks.get(program)![index];
      const source = statementOf(program, instruction);
      known.set(index, {
        index,
        address,
        bytes: size > MAX_BYTES ? `${bytes}…` : bytes,
        text: shortened(formatInstruction(program.isa, instruction)),
        ...(source && { source: shortened(source) }),
        ...(span && { line: span.line }),
        ...(remark && { remark }),
      });
    }
    return known.get(index)!;
  });
}

/** Undefined where a macro or a front end wrote the instruction. */
function statementOf({ source }: Program, { span, definition }: Instruction): string | undefined {
  if (!span || !source) return undefined;
  const text = textAt(source, span);
  const { name, operands } = definition;
  const isNamed = text.slice(0, name.length).toLowerCase() === name.toLowerCase();
  const rest = text.slice(name.length);
  const fits = operands.length > 0 ? /^[^\w.]/.test(rest) : rest === "";
  return isNamed && fits ? text.replace(/\t+| {2,}/g, " ") : undefined;
}

/** The ISA's tables about a program, such as its jump table. */
export function explanationOf(program: Program): PanelView[] {
  return panelViews(program.isa.explain?.(program, verify(program)));
}

export function panelViews(panels: readonly Panel[] = []): PanelView[] {
  return panels.map(({ title, rows }) => {
    const shown = rows
      .slice(0, MAX_ROWS)
      .map(({ value, ...row }) => ({ ...row, ...bounded(value) }));
    const more = { label: "…", text: `${rows.length - MAX_ROWS} more` };
    return { title, rows: rows.length > MAX_ROWS ? [...shown, more] : shown };
  });
}

/** A view stays small, whatever a hook returns. */
export function bounded(shown: string | Shown): Shown {
  if (typeof shown === "string") return { text: shortened(shown) };
  const { text, type, lanes, faulty } = shown;
  return {
    text: shortened(text),
    ...(type !== undefined && { type }),
    ...(lanes && { lanes: lanes.slice(0, MAX_LANES).map(shortened) }),
    ...(faulty && { faulty }),
  };
}

function shortened(text: string): string {
  return text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT)}…` : text;
}
