// Puts the blocks of a settled pass together, as bytecode or as an image.
import { hexAddress } from "../bytes/hex.ts";
import { decodeFrom } from "../codec/decode.ts";
import { headerOf } from "../codec/encode.ts";
import { programOf } from "../codec/image.ts";
import { imageOf, pack } from "../codec/loaders/load.ts";
import type { ImageSymbol, Section, Segment } from "../interfaces/image.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Program } from "../interfaces/program.ts";
import { Problem, type Diagnostic, type Source, type Span } from "../text/diagnostic.ts";
import { MAX_SOURCE_SIZE } from "../text/source.ts";
import { TextMap } from "../text/text-map.ts";
import { symbolAttributes } from "./directives/names.ts";
import type { Block, Kind } from "./output.ts";
import type { Pass } from "./pass.ts";

const SECTION_NAMES: Partial<Record<Kind, string>> = {
  code: ".text",
  constants: ".rodata",
  data: ".data",
  zeros: ".bss",
};

function firstSpan({ spans }: Block): Span | undefined {
  const [span] = spans.values();
  return span;
}

function filledBlocks({ output }: Pass): Block[] {
  const blocks = output.inOrder().filter(({ size, encoder }) => size + encoder.offset > 0);
  blocks
    .toSorted((a, b) => a.base - b.base)
    .forEach((block, i, sorted) => {
      const before = sorted[i - 1];
      if (!before || block.base >= before.base + before.size) return;
      const hint = `they overlap what starts at line ${firstSpan(before)?.line ?? 1}`;
      const message = `the addresses from ${hexAddress(block.base)} are used twice`;
      throw new Problem(message, { at: firstSpan(block), hint });
    });
  return blocks;
}

/** For an ISA whose code is not in memory: one run of bytes, with zeros between the blocks. */
export function bytecodeOf<I extends Isa>(isa: I, pass: Pass, source: Source): Program<I> {
  const { loadAddress = 0, addressUnit = 1 } = isa.encoding ?? {};
  const header = headerOf(isa);
  const unit = addressUnit === "instruction" ? 1 : addressUnit;
  const offsetOf = ({ base }: Block): number => header.length + (base - loadAddress) * unit;
  const blocks = filledBlocks(pass);
  let size = header.length;
  for (const block of blocks) {
    size = Math.max(size, offsetOf(block) + block.encoder.offset + block.reserved * unit);
    if (block.base >= loadAddress && size <= MAX_SOURCE_SIZE) continue;
    const message = `the bytecode cannot hold address ${hexAddress(block.base + block.size - 1)}`;
    throw new Problem(message, { at: firstSpan(block) });
  }
  const bytes = new Uint8Array(size);
  const spans = new Map<number, Span>();
  bytes.set(header);
  for (const block of blocks) {
    const start = offsetOf(block);
    bytes.set(block.encoder.finish(), start);
    for (const [offset, span] of block.spans) spans.set(start + offset, span);
  }
  const program = decodeFrom(isa, bytes, { source, spans });
  const starts = blocks.flatMap((block) => block.starts.map((offset) => offsetOf(block) + offset));
  if (starts.length < spans.size || blocks.length > 1) checkSurvivors(program, starts, spans);
  const labels = new TextMap<string, number>();
  for (const { name, address } of symbolsOf(pass)) labels.set(name, address);
  return labels.size > 0 ? { ...program, labels } : program;
}

/** Bytecode is decoded in one sweep, so data that reads as an opcode takes what follows as operands. */
function checkSurvivors(program: Program, starts: number[], spans: Map<number, Span>): void {
  const { instructions, declarations, bytes, data } = program;
  const decoded = new Set([...instructions, ...declarations].map(({ offset }) => offset));
  const lost = starts.find((offset) => !decoded.has(offset) && offset < bytes.length - data.length);
  if (lost === undefined) return;
  throw new Problem("the data before this instruction decodes as one that runs into it", {
    at: spans.get(lost),
    hint: "put the data after the code, or pad it",
  });
}

/** Sections of one kind that the assembler placed itself become one segment, as a linker's would. */
function grouped(blocks: readonly Block[]): Block[][] {
  const groups: Block[][] = [];
  for (const block of blocks) {
    const last = groups.at(-1)?.at(-1);
    const joins = last?.kind === block.kind && !last.isFixed && !block.isFixed;
    if (joins) groups.at(-1)!.push(block);
    else groups.push([block]);
  }
  return groups;
}

function segmentOf(group: readonly Block[]): Required<Segment> {
  const [{ base: address, kind }, last] = [group[0]!, group.at(-1)!];
  const size = last.base + last.size - address;
  if (kind === "zeros") return { address, bytes: new Uint8Array(), size };
  if (size > MAX_SOURCE_SIZE) {
    throw new Problem(`the segments pass the limit of ${MAX_SOURCE_SIZE} bytes`);
  }
  const bytes = new Uint8Array(size);
  for (const { encoder, base } of group) bytes.set(encoder.finish(), base - address);
  return { address, bytes, size };
}

function symbolsOf({ symbols }: Pass): ImageSymbol[] {
  const attributes = symbols.state(symbolAttributes);
  return [...symbols.entries].flatMap(([name, { value, block }]) => {
    const isLocal = name.includes(" ") || name.startsWith(".L");
    if (!block || block.kind === "unloaded" || isLocal) return [];
    return { name, address: Number(value), ...attributes.get(name) };
  });
}

/** For an ISA that fetches from memory. `entry` overrides the source's own. */
export function imageProgramOf<I extends Isa>(
  isa: I,
  pass: Pass,
  given: { source: Source; warnings: readonly Diagnostic[]; entry: number | string | undefined },
): Program<I> {
  const blocks = filledBlocks(pass);
  const groups = grouped(blocks);
  const segments = groups.map(segmentOf);
  const hasInstructions = (group: Block[]): boolean =>
    group.some(({ starts }) => starts.length > 0);
  const hasAny = groups.some(hasInstructions);
  const sections = groups.map((group, i): Section => {
    const { kind } = group[0]!;
    const isCode = hasAny ? hasInstructions(group) : kind === "code";
    return {
      name: SECTION_NAMES[kind]!,
      address: segments[i]!.address,
      size: segments[i]!.size,
      isCode,
    };
  });
  const { entry, blocks: all } = pass.output;
  const contents = { segments, sections, symbols: symbolsOf(pass), entry, end: all[0]!.base };
  const image = imageOf(isa, contents, given.entry);
  const code = sections.filter(({ isCode }) => isCode);
  const entered = code.find(
    ({ address, size }) => image.entry >= address && image.entry <= address + size,
  );
  const last = entered ?? code.at(-1);
  const spans = new Map<number, Span>();
  for (const block of blocks)
    for (const [at, span] of block.spans) spans.set(block.base + at, span);
  const end = last ? last.address + last.size : image.entry;
  return programOf(isa, pack(isa, { ...image, end, spans }), given.source, given.warnings);
}
