/** Instructions as the views show them. */
import { formatInstruction } from "../assembler/disassemble.ts";
import { grammarOf, mnemonicOf } from "../assembler/grammar.ts";
import { toHex } from "../bytes/hex.ts";
import { lastFrom } from "../codec/addresses.ts";
import { listedAt, symbolAt, whereIs } from "../codec/image.ts";
import { instructionAt } from "../codec/instruction.ts";
import type { Frame } from "../interfaces/machine.ts";
import type { Instruction, Program } from "../interfaces/program.ts";
import { verify } from "../program/verify.ts";
import type { MemoryStore } from "../state/memory.ts";
import { textAt } from "../text/source.ts";
import { panelViews, shortened } from "./values.ts";
import type { CodeRow, PanelView } from "./view.ts";

const MAX_BYTES = 32;
const CODE_AROUND = 6;

interface Known {
  readonly remarks: readonly (string | undefined)[];
  readonly labels: ReadonlyMap<number, string>;
  /** Their addresses, in order. */
  readonly labelled: readonly { readonly address: number }[];
  readonly rows: Map<number, CodeRow>;
}

const byProgram = new WeakMap<Program, Known>();

function knownOf(program: Program): Known {
  if (!byProgram.has(program)) {
    const remarks = program.isa.annotate?.(program, verify(program)) ?? [];
    const labels = new Map(Array.from(program.labels ?? [], ([name, address]) => [address, name]));
    const labelled = [...labels.keys()].sort((a, b) => a - b).map((address) => ({ address }));
    byProgram.set(program, { remarks, labels, labelled, rows: new Map() });
  }
  return byProgram.get(program)!;
}

/** The instructions of a verified program, with indexes from `from` up to `to`. */
export function listingOf(program: Program, from = 0, to = Infinity): CodeRow[] {
  const { rows, remarks } = knownOf(program);
  return program.instructions.slice(Math.max(0, from), to).map((instruction) => {
    const { index, offset, size, span } = instruction;
    if (!rows.has(index)) {
      const remark = remarks[index];
      rows.set(index, {
        ...rowOf(program, instruction, program.bytes.subarray(offset, offset + size)),
        index,
        ...statementOf(program, instruction),
        ...(span && { line: span.line }),
        ...(remark && { remark }),
      });
    }
    return rows.get(index)!;
  });
}

function rowOf(program: Program, instruction: Instruction, bytes: Uint8Array): CodeRow {
  const { address } = instruction;
  const nameAt = (at: number): string | undefined => {
    const symbol = symbolAt(program, at);
    return symbol?.address === at ? symbol.name : undefined;
  };
  const symbol = nameAt(address) ?? knownOf(program).labels.get(address);
  return {
    index: -1,
    address,
    bytes: hexOf(bytes),
    text: shortened(formatInstruction(program.isa, instruction, nameAt)),
    ...(symbol !== undefined && { symbol: shortened(symbol) }),
  };
}

function hexOf(bytes: Uint8Array): string {
  return toHex(bytes.subarray(0, MAX_BYTES)) + (bytes.length > MAX_BYTES ? "…" : "");
}

/** What the user wrote for an instruction, unless a front end wrote it for them. */
function statementOf(
  program: Program,
  { span, index, definition }: Instruction,
): Pick<CodeRow, "source" | "isPart"> {
  const { source, instructions, isa } = program;
  if (!span || !source || source.language !== undefined) return {};
  const text = textAt(source, span);
  // A statement that goes on over several lines has a span of its first word alone.
  const isCut =
    definition.operands.length > 0 && text.toLowerCase() === mnemonicOf(definition).toLowerCase();
  if (isCut && !grammarOf(isa).macro(text)) return {};
  const isPart = [instructions[index - 1]?.span, instructions[index + 1]?.span].some(
    (other) => other?.line === span.line && other.column === span.column,
  );
  return { source: shortened(text.replace(/\t+| {2,}/g, " ")), ...(isPart && { isPart }) };
}

/** The row of an instruction that a frame has met. Code in memory may no longer be what was loaded. */
export function rowFor(frame: Frame, instruction: Instruction): CodeRow {
  const { program } = frame;
  if (!program.image) return listingOf(program, instruction.index, instruction.index + 1)[0]!;
  const bytes = memoryOf(frame).peek(instruction.address, instruction.size);
  const index = listedAt(program, instruction.address)?.index;
  const [listed] = index === undefined ? [] : listingOf(program, index, index + 1);
  return listed?.bytes === hexOf(bytes) ? listed : rowOf(program, instruction, bytes);
}

/** The instructions around a frame's next one. */
export function rowsAround(frame: Frame): CodeRow[] {
  const { program } = frame;
  if (!program.image) return listingOf(program, frame.pc - CODE_AROUND, frame.pc + CODE_AROUND + 1);
  const next = frame.code.operations[frame.pc]?.instruction;
  if (!next) return [];
  const memory = memoryOf(frame);
  const rowAt = (address: number): { row: CodeRow; size: number } => {
    const instruction = instructionAt(program.isa, memory.peek(address, MAX_BYTES), address);
    return { row: rowFor(frame, instruction), size: instruction.size };
  };
  // Instructions cannot be decoded backwards, so the listing or the fragment says where they start.
  const listed = listedAt(program, next.address);
  const [known, index] = listed
    ? [program.instructions, listed.index]
    : [frame.code.program.instructions, frame.pc];
  const before = known.slice(Math.max(0, index - CODE_AROUND), index);
  const rows = [...before.map(({ address }) => rowAt(address).row), rowFor(frame, next)];
  for (
    let address = next.address + next.size, left = CODE_AROUND;
    left > 0 && address < memory.limit;
    left--
  ) {
    const { row, size } = rowAt(address);
    if (row.index < 0 && !/[^0]/.test(row.bytes)) break;
    rows.push(row);
    address += size;
  }
  return rows;
}

function memoryOf(frame: Frame): MemoryStore<unknown> {
  return frame.stores[
    frame.code.storage.indexOf(frame.program.isa.fetchesFrom!)
  ] as MemoryStore<unknown>;
}

/** The symbol or the label that an address comes after, such as `main+0x1c`. */
export function symbolOf(program: Program, address: number): string | undefined {
  if (program.image) return whereIs(program, address).symbol;
  const { labels, labelled } = knownOf(program);
  const start = lastFrom(labelled, address)?.address;
  if (start === undefined) return undefined;
  return start === address ? labels.get(start) : `${labels.get(start)!}+${address - start}`;
}

/** The ISA's tables about a program, such as its jump table. */
export function explanationOf(program: Program): PanelView[] {
  return panelViews(program.isa.explain?.(program, verify(program)));
}
