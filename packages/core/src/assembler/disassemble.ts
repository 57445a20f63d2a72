import { toHex } from "../bytes/hex.ts";
import { indexesByAddress } from "../codec/program.ts";
import { DATA_DIRECTIVE } from "../describe/literals.ts";
import type { Definition } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Instruction, Program } from "../interfaces/program.ts";
import { grammarOf } from "./grammar.ts";

type LabelAt = (address: number) => string | undefined;

const BYTES_PER_LINE = 16;
const REMARK_COLUMN = 32;

const asData = (bytes: Uint8Array): string => `${DATA_DIRECTIVE} ${toHex(bytes)}`;

function layOut(isa: Isa, definition: Definition, operand: (index: number) => string): string {
  const [layout = []] = grammarOf(isa).layoutsOf(definition);
  const parts = layout.map((part) => (typeof part === "number" ? operand(part) : part));
  return (definition.name + parts.join("")).replace(/,? $/, "");
}

/** An instruction's form, with its operands' names: `lw rd, offset(base)`. */
export function usageOf(isa: Isa, definition: Definition): string {
  return layOut(isa, definition, (i) => definition.operands[i]!.name);
}

/** One instruction as assembly, without the mark that ends a statement. */
export function formatInstruction(
  isa: Isa,
  { definition, operands }: Pick<Instruction, "definition" | "operands">,
  labelAt: LabelAt = () => undefined,
): string {
  return layOut(isa, definition, (i) => definition.operands[i]!.print(operands[i], labelAt));
}

/** Text that assembles to the same bytes. `remarks` go beside the instructions, as comments. */
export function disassemble(
  program: Program,
  { remarks = [] }: { readonly remarks?: readonly (string | undefined)[] } = {},
): string {
  const { isa, bytes, data } = program;
  const { comments, statementEnd, labels } = grammarOf(isa);
  const end = statementEnd === ";" ? ";" : "";
  const targets = labels ? labelledAddresses(program) : new Set<number>();
  const labelAt: LabelAt = (address) => (targets.has(address) ? `L${address}` : undefined);
  const indent = targets.size > 0 ? "  " : "";

  const lines = (isa.syntax?.prologue?.(program) ?? []).map((statement) => statement + end);
  const statements = [...program.declarations, ...program.instructions];
  for (const instruction of statements.sort((a, b) => a.offset - b.offset)) {
    const { definition, address, index, offset, size } = instruction;
    const runs = !definition.isDeclaration;
    if (runs && targets.has(address)) lines.push(`L${address}:`);
    const spelled = formatInstruction(isa, instruction, labelAt);
    // A string may hold a line ending for which the ISA has no escape.
    const isUnspellable = /[\r\n]/.test(spelled);
    const text =
      indent + (isUnspellable ? asData(bytes.subarray(offset, offset + size)) : spelled) + end;
    const remark = runs && comments.length > 0 ? remarks[index]?.replace(/\s/g, " ") : undefined;
    lines.push(remark ? `${text.padEnd(REMARK_COLUMN - 1)} ${comments[0]!} ${remark}` : text);
  }
  if (targets.has(program.endAddress)) lines.push(`L${program.endAddress}:`);
  for (let at = 0; at < data.length; at += BYTES_PER_LINE) {
    lines.push(indent + asData(data.subarray(at, at + BYTES_PER_LINE)) + end);
  }
  return lines.map((line) => `${line}\n`).join("");
}

function labelledAddresses(program: Program): Set<number> {
  const indexes = indexesByAddress(program);
  const targets = new Set<number>();
  for (const { definition, operands } of program.instructions) {
    definition.operands.forEach(({ isLabel }, i) => {
      const address = operands[i] as number;
      if (isLabel && (indexes[address] ?? -1) >= 0) targets.add(address);
    });
  }
  return targets;
}
