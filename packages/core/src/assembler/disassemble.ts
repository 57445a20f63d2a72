import { toHex } from "../bytes/hex.ts";
import { indexesByAddress } from "../codec/program.ts";
import { DATA_DIRECTIVE } from "../describe/literals.ts";
import type { Definition } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Instruction, Program } from "../interfaces/program.ts";
import { itemsOf, labelsOf, type Item } from "./disassemble-image.ts";
import { grammarOf, mnemonicOf } from "./grammar.ts";

type LabelAt = (address: number) => string | undefined;

const BYTES_PER_LINE = 16;
const REMARK_COLUMN = 32;

const asData = (bytes: Uint8Array): string => `${DATA_DIRECTIVE} ${toHex(bytes)}`;

function layOut(isa: Isa, definition: Definition, operand: (index: number) => string): string {
  const [layout = []] = grammarOf(isa).layoutsOf(definition);
  const parts = layout.map((part) => (typeof part === "number" ? operand(part) : part));
  return (mnemonicOf(definition) + parts.join("")).replace(/,? $/, "");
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
  return layOut(isa, definition, (i) => {
    const operand = definition.operands[i]!;
    const isAddress = isa.fetchesFrom !== undefined && operand.isLabel;
    const orHex: LabelAt = (address) => labelAt(address) ?? grammarOf(isa).hex(address);
    return operand.print(operands[i], isAddress ? orHex : labelAt);
  });
}

/** Text that assembles to the same bytes. `remarks` go beside the instructions, as comments. */
export function disassemble(
  program: Program,
  { remarks = [] }: { readonly remarks?: readonly (string | undefined)[] } = {},
): string {
  const { isa, bytes, image } = program;
  const { comments, statementEnd } = grammarOf(isa);
  const end = statementEnd === ";" ? ";" : "";
  const labels = image ? labelsOf(program, image) : jumpLabelsOf(program);
  const indent = labels.size > 0 ? "  " : "";

  const lineOf = (item: Item): string => {
    if ("label" in item) return `${item.label}:`;
    if ("directive" in item) return indent + item.directive + end;
    const { definition, index, offset, size } = item;
    const spelled = formatInstruction(isa, item, (address) => labels.get(address));
    // A string may hold a line ending for which the ISA has no escape.
    const isUnspellable = /[\r\n]/.test(spelled);
    const text =
      indent + (isUnspellable ? asData(bytes.subarray(offset, offset + size)) : spelled) + end;
    const hasRemark = !definition.isDeclaration && comments.length > 0;
    const remark = hasRemark ? remarks[index]?.replace(/\s/g, " ") : undefined;
    return remark ? `${text.padEnd(REMARK_COLUMN - 1)} ${comments[0]!} ${remark}` : text;
  };
  const prologue = (isa.syntax?.prologue?.(program) ?? []).map((statement) => statement + end);
  const items = image ? itemsOf(program, image, labels) : bytecodeItemsOf(program, labels);
  return [...prologue, ...Array.from(items, lineOf)].map((line) => `${line}\n`).join("");
}

function* bytecodeItemsOf(program: Program, labels: Map<number, string>): Generator<Item> {
  const { declarations, instructions, endAddress, data } = program;
  for (const instruction of [...declarations, ...instructions].sort(
    (a, b) => a.offset - b.offset,
  )) {
    const label = instruction.definition.isDeclaration
      ? undefined
      : labels.get(instruction.address);
    if (label !== undefined) yield { label };
    yield instruction;
  }
  if (labels.has(endAddress)) yield { label: labels.get(endAddress)! };
  for (let at = 0; at < data.length; at += BYTES_PER_LINE) {
    yield { directive: asData(data.subarray(at, at + BYTES_PER_LINE)) };
  }
}

function jumpLabelsOf(program: Program): Map<number, string> {
  const labels = new Map<number, string>();
  if (!grammarOf(program.isa).labels) return labels;
  const indexes = indexesByAddress(program);
  for (const { definition, operands } of program.instructions) {
    definition.operands.forEach(({ isLabel }, i) => {
      const address = operands[i] as number;
      if (isLabel && (indexes[address] ?? -1) >= 0) labels.set(address, `L${address}`);
    });
  }
  return labels;
}
