// The text of an image: its segments at their addresses, with its symbols as labels.
import { toHex } from "../bytes/hex.ts";
import { lastFrom } from "../codec/addresses.ts";
import { listedAt } from "../codec/image.ts";
import { DATA_DIRECTIVE } from "../describe/literals.ts";
import type { Image } from "../interfaces/image.ts";
import type { Instruction, Program } from "../interfaces/program.ts";
import { grammarOf } from "./grammar.ts";
import { WHOLE_LABEL_NAME } from "./words.ts";

const BYTES_PER_LINE = 16;

/** A line of a disassembly: an instruction, a label, or the text of a directive. */
export type Item = Instruction | { readonly label: string } | { readonly directive: string };

/** A name for each address that has a symbol or that an instruction aims at. No two are the same. */
export function labelsOf(program: Program, { symbols }: Image): Map<number, string> {
  const grammar = grammarOf(program.isa);
  const labels = new Map<number, string>();
  const taken = new Set<string>([grammar.dialect?.here ?? "."]);
  const give = (address: number, wanted: string): void => {
    let name = wanted;
    while (taken.has(name)) name += `_${address.toString(16)}`;
    taken.add(name);
    labels.set(address, name);
  };
  if (!grammar.labels) return labels;
  for (const { name, address } of symbols.toSorted((a, b) => +!a.isFunction - +!b.isFunction)) {
    const isSpellable = WHOLE_LABEL_NAME.test(name) && grammar.integer(name) === undefined;
    if (isSpellable && !labels.has(address) && isLoaded(program, address)) give(address, name);
  }
  for (const { definition, operands } of program.instructions) {
    definition.operands.forEach(({ isLabel }, i) => {
      const address = operands[i] as number;
      if (!isLabel || labels.has(address) || !listedAt(program, address)) return;
      give(
        address,
        `${grammar.dialect && !grammar.dialect.bareLabels ? "." : ""}L${address.toString(16)}`,
      );
    });
  }
  return labels;
}

function isLoaded({ image }: Program, address: number): boolean {
  const home = lastFrom(image!.segments, address);
  return home !== undefined && address < home.address + (home.size ?? home.bytes.length);
}

export function* itemsOf(
  program: Program,
  image: Image,
  labels: Map<number, string>,
): Generator<Item> {
  const grammar = grammarOf(program.isa);
  const { loadAddress = 0 } = program.isa.encoding ?? {};
  const { segments, entry } = image;
  const origin = grammar.dialect && !grammar.dialect.orgIsOffset ? ".org" : ".origin";
  const [first] = segments;
  const isFlat = segments.length <= 1 && (first?.bytes.length ?? 0) === program.bytes.length;
  if (!isFlat) yield { directive: `.entry ${labels.get(entry) ?? grammar.hex(entry)}` };
  const marked = [...labels.keys()].sort((a, b) => a - b);
  let next = 0;
  const nextLabel = (after: number): number => {
    while (next < marked.length && marked[next]! <= after) next++;
    return marked[next] ?? Infinity;
  };
  const { instructions } = program;
  let index = 0;

  // Zeros that take no bytes come last, since they need a section of their own.
  const zeros = segments.filter(({ bytes, size = 0 }) => size > bytes.length);
  for (const { address: start, bytes } of segments.filter(({ bytes }) => bytes.length > 0)) {
    if (!isFlat || start !== loadAddress) yield { directive: `${origin} ${grammar.hex(start)}` };
    for (let address = start; address < start + bytes.length;) {
      if (labels.has(address)) yield { label: labels.get(address)! };
      const instruction = instructions[index];
      if (instruction?.address === address) {
        index++;
        address += instruction.size;
        yield instruction;
        continue;
      }
      const limits = [start + bytes.length, nextLabel(address), instruction?.address ?? Infinity];
      const end = Math.min(address + BYTES_PER_LINE, ...limits);
      yield {
        directive: `${DATA_DIRECTIVE} ${toHex(bytes.subarray(address - start, end - start))}`,
      };
      address = end;
    }
  }
  if (zeros.length > 0) yield { directive: ".bss" };
  next = 0;
  for (const { address: start, bytes, size = 0 } of zeros) {
    yield { directive: `${origin} ${grammar.hex(start + bytes.length)}` };
    for (let address = start + bytes.length; address < start + size;) {
      if (labels.has(address)) yield { label: labels.get(address)! };
      const end = Math.min(start + size, nextLabel(address));
      yield { directive: `.zero ${end - address}` };
      address = end;
    }
  }
}
