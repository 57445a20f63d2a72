// Writes an image as a static ELF32 executable, which other tools read too.
import type { Image, Section, Segment } from "../../interfaces/image.ts";
import type { Isa } from "../../interfaces/isa.ts";
import { lastIndexFrom } from "../addresses.ts";
import { END_SYMBOL, FILE, MAGIC, SECTION, SECTION_FLAG, SEGMENT, SIZES, SYMBOL } from "./elf.ts";

const PAGE = 4096;
/** Linux maps a file by pages. With more segments than this, the padding is not worth it. */
const MAX_PAGED_SEGMENTS = 16;
const ABSOLUTE = 0xfff1;
const READ_WRITE_EXECUTE = 7;

type Field = readonly [bytes: 1 | 2 | 4, value: number];
const words = (...values: number[]): Field[] => values.map((value) => [4, value]);
const halves = (...values: number[]): Field[] => values.map((value) => [2, value]);

/** Names, each followed by a zero byte. */
class Strings {
  readonly #names = [""];
  #size = 1;

  add(name: string): number {
    const offset = this.#size;
    this.#names.push(name);
    this.#size += new TextEncoder().encode(name).length + 1;
    return offset;
  }

  get bytes(): Uint8Array {
    return new TextEncoder().encode(`${this.#names.join("\0")}\0`);
  }
}

/** The file's pieces, one after another. */
class Pieces {
  size: number;
  readonly #pieces: [offset: number, bytes: Uint8Array][] = [];

  constructor(reserved: number) {
    this.size = reserved;
  }

  /** Appends at an offset that equals `address` modulo `alignment`, and gives that offset. */
  add(bytes: Uint8Array, alignment = 4, address = 0): number {
    const offset = this.size + ((((address - this.size) % alignment) + alignment) % alignment);
    this.#pieces.push([offset, bytes]);
    this.size = offset + bytes.length;
    return offset;
  }

  after(start: Uint8Array): Uint8Array {
    const file = new Uint8Array(this.size);
    file.set(start);
    for (const [offset, bytes] of this.#pieces) file.set(bytes, offset);
    return file;
  }
}

function packed(fields: readonly Field[], isBig: boolean): Uint8Array {
  const bytes = new Uint8Array(fields.reduce((sum, [size]) => sum + size, 0));
  let at = 0;
  for (const [size, value] of fields) {
    for (let i = 0; i < size; i++) bytes[at++] = value >>> (8 * (isBig ? size - 1 - i : i));
  }
  return bytes;
}

function roomOf({ bytes, size = bytes.length }: Segment): number {
  return size;
}

function symbolFields(
  { symbols, end }: Image,
  sections: readonly Section[],
  names: Strings,
): Field[] {
  const all = end === undefined ? symbols : [...symbols, { name: END_SYMBOL, address: end }];
  // ELF wants the local symbols first.
  const sorted = all.toSorted((a, b) => Number(a.isGlobal ?? 0) - Number(b.isGlobal ?? 0));
  const rows = sorted.flatMap(({ name, address, size = 0, isFunction, isGlobal }): Field[] => {
    const home = lastIndexFrom(sections, address);
    const info = (isGlobal ? 16 : 0) | (isFunction ? SYMBOL.function : SYMBOL.plain);
    const index = sections.length === 0 ? ABSOLUTE : Math.max(home, 0) + 1;
    return [...words(names.add(name), address, size), [1, info], [1, 0], [2, index]];
  });
  return [...words(0, 0, 0, 0), ...rows];
}

export function writeElf({ encoding = {} }: Isa, image: Image): Uint8Array {
  const { segments, symbols, entry, end } = image;
  const isBig = encoding.bigEndian ?? false;
  const sections =
    image.sections?.toSorted((a, b) => a.address - b.address) ??
    segments.map((each) => ({ ...each, name: ".text", size: roomOf(each), isCode: true }));
  const alignment = segments.length <= MAX_PAGED_SEGMENTS ? PAGE : 1;
  const pieces = new Pieces(SIZES.header + SIZES.segment * segments.length);
  const offsets = segments.map(({ bytes, address }) => pieces.add(bytes, alignment, address));

  const names = new Strings();
  const loaded = sections.flatMap(({ name, address, size, isCode }) => {
    const i = lastIndexFrom(segments, address);
    const within = address - (segments[i]?.address ?? 0);
    const type = within + size <= (segments[i]?.bytes.length ?? 0) ? SECTION.bytes : SECTION.zeros;
    const flags = SECTION_FLAG.loaded | (isCode ? SECTION_FLAG.code : SECTION_FLAG.write);
    const offset = (offsets[i] ?? 0) + within;
    return words(names.add(name), type, flags, address, offset, size, 0, 0, 1, 0);
  });
  const table = packed(symbolFields(image, sections, names), isBig);
  const locals = 1 + symbols.filter(({ isGlobal }) => !isGlobal).length + Number(end !== undefined);
  const [tableName, stringsName] = [names.add(".symtab"), names.add(".strtab")];
  const [strings, stringsIndex] = [names.bytes, sections.length + 2];
  const sectionHeaders = [
    ...words(0, 0, 0, 0, 0, 0, 0, 0, 0, 0),
    ...loaded,
    ...words(tableName, SECTION.symbols, 0, 0, pieces.add(table), table.length),
    ...words(stringsIndex, locals, 4, SIZES.symbol),
    ...words(stringsName, SECTION.strings, 0, 0, pieces.add(strings), strings.length, 0, 0, 1, 0),
  ];
  const sectionsAt = pieces.add(packed(sectionHeaders, isBig));

  const identity = [...MAGIC, 1, isBig ? 2 : 1, 1, 0].map((byte): Field => [1, byte]);
  const header = [
    ...identity,
    ...words(0, 0),
    ...halves(FILE.executable, encoding.elf?.machine ?? 0),
    ...words(1, entry, SIZES.header, sectionsAt, 0),
    ...halves(SIZES.header, SIZES.segment, segments.length),
    ...halves(SIZES.section, stringsIndex + 1, stringsIndex),
    ...segments.flatMap((segment, i) => [
      ...words(SEGMENT.load, offsets[i]!, segment.address, segment.address),
      ...words(segment.bytes.length, roomOf(segment), READ_WRITE_EXECUTE, alignment),
    ]),
  ];
  return pieces.after(packed(header, isBig));
}
