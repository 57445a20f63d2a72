// The program of a machine that fetches from memory. A run needs only its image; its `instructions`
// are a listing for people and tools, which is made when first asked for.
import { hexAddress } from "../bytes/hex.ts";
import type { Image, ImageSymbol, Segment } from "../interfaces/image.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Instruction, Program } from "../interfaces/program.ts";
import type { Diagnostic, Source, Span } from "../text/diagnostic.ts";
import { lastFrom } from "./addresses.ts";
import { instructionAt, standInOf } from "./instruction.ts";
import type { Packed } from "./loaders/load.ts";
import { MAX_INSTRUCTIONS } from "./program.ts";

export function programOf<I extends Isa>(
  isa: I,
  { image, bytes }: Packed,
  source?: Source,
  warnings: readonly Diagnostic[] = [],
): Program<I> {
  let listing: Instruction[] | undefined;
  const last = codeIn(image).at(-1);
  return {
    isa,
    bytes,
    image,
    get instructions() {
      return (listing ??= list(isa, image, bytes));
    },
    declarations: [],
    endAddress: image.end ?? (last ? last.address + last.bytes.length : image.entry),
    data: new Uint8Array(),
    source,
    warnings,
  };
}

/** The parts of the segments that hold code, in order of address. */
export function codeIn({ segments, sections }: Image): readonly Segment[] {
  if (!sections) return segments;
  let reached = 0;
  return sections
    .filter(({ isCode }) => isCode)
    .sort((a, b) => a.address - b.address)
    .flatMap(({ address, size }) => {
      const home = lastFrom(segments, address);
      if (!home || address < reached) return [];
      reached = address + size;
      const start = address - home.address;
      return [{ address, bytes: home.bytes.subarray(start, start + size) }];
    });
}

function list(isa: Isa, image: Image, file: Uint8Array): Instruction[] {
  const instructions: Instruction[] = [];
  const named = new Set([image.entry, ...image.symbols.map(({ address }) => address)]);
  const isStart = (address: number): boolean => named.has(address) || !!image.spans?.has(address);
  for (const { address: first, bytes } of codeIn(image)) {
    for (let at = 0; at < bytes.length && instructions.length < MAX_INSTRUCTIONS;) {
      const address = first + at;
      let { definition, operands, size } = instructionAt(isa, bytes, address, at);
      // Data that reads as an opcode must not swallow the instruction that is known to follow it.
      let room = 1;
      while (room < size && !isStart(address + room)) room++;
      if (room < size) {
        [definition, operands, size] = [standInOf(isa), [bytes.subarray(at, at + room)], room];
      }
      const [index, span] = [instructions.length, image.spans?.get(address)];
      const offset = bytes.byteOffset - file.byteOffset + at;
      instructions.push({ definition, operands, index, address, offset, size, span });
      at += size;
    }
  }
  return instructions;
}

/** The instruction of `program.instructions` that starts at `address`, if one does. */
export function listedAt(program: Program, address: number): Instruction | undefined {
  const found = lastFrom(program.instructions, address);
  return found?.address === address ? found : undefined;
}

const sortedSymbols = new WeakMap<Image, readonly ImageSymbol[]>();

/** Of several names for one address, the one to show comes last. */
function symbolsOf(image: Image): readonly ImageSymbol[] {
  if (!sortedSymbols.has(image)) {
    const rank = ({ isFunction, size, isGlobal }: ImageSymbol): number =>
      (isFunction ? 4 : 0) + (size ? 2 : 0) + (isGlobal ? 1 : 0);
    const order = (a: ImageSymbol, b: ImageSymbol): number =>
      a.address - b.address || rank(a) - rank(b);
    sortedSymbols.set(image, image.symbols.toSorted(order));
  }
  return sortedSymbols.get(image)!;
}

/** The symbol that an address belongs to: the nearest before it, within its size and its segment. */
export function symbolAt({ image }: Program, address: number): ImageSymbol | undefined {
  const symbol = image && lastFrom(symbolsOf(image), address);
  if (!symbol || symbol.address === address) return symbol;
  const home = lastFrom(image.segments, symbol.address);
  const homeEnd = home ? home.address + (home.size ?? home.bytes.length) : 0;
  return address < (symbol.size ? symbol.address + symbol.size : homeEnd) ? symbol : undefined;
}

/** What a program knows about an address. */
export interface Whereabouts {
  /** The source of the statement that starts there. */
  readonly span?: Span;
  /** Such as `main` or `main+0x1c`. */
  readonly symbol?: string;
}

/** Where an address is, in the source and among the symbols. It serves any program. */
export function whereIs(program: Program, address: number): Whereabouts {
  const { image } = program;
  const span = image ? image.spans?.get(address) : listedAt(program, address)?.span;
  const symbol = symbolAt(program, address);
  if (!symbol) return { span };
  const past = address - symbol.address;
  return { span, symbol: past === 0 ? symbol.name : `${symbol.name}+${hexAddress(past)}` };
}
