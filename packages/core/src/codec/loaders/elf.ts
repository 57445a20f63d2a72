// Reads static ELF32 executables. The offsets are those of the System V ABI's structures.
import type { Contents, ImageSymbol, Loader, Section, Segment } from "../../interfaces/image.ts";
import type { Isa } from "../../interfaces/isa.ts";
import { Problem } from "../../text/diagnostic.ts";

export const MAGIC = [0x7f, 0x45, 0x4c, 0x46];
export const SIZES = { header: 52, segment: 32, section: 40, symbol: 16 };
export const FILE = { object: 1, executable: 2, shared: 3 };
export const SEGMENT = { load: 1, interpreter: 3 };
export const SECTION = { bytes: 1, symbols: 2, strings: 3, zeros: 8 };
export const SECTION_FLAG = { write: 1, loaded: 2, code: 4 };
export const SYMBOL = { plain: 0, object: 1, function: 2 };
/** The symbol that holds an image's `end`, for which ELF has no field. */
export const END_SYMBOL = "__vmloom_end";

const MAX_SYMBOLS = 2 ** 20;
const MAX_NAME = 256;

// prettier-ignore
const MACHINES: Readonly<Record<number, string>> = {
  0: "no machine", 2: "SPARC", 3: "x86", 4: "the 68000", 8: "MIPS", 20: "PowerPC",
  21: "64-bit PowerPC", 22: "S/390", 40: "ARM", 62: "x86-64", 83: "AVR", 94: "Xtensa",
  105: "MSP430", 183: "AArch64", 243: "RISC-V", 258: "LoongArch", 6502: "the 6502",
};

/** What an ELF file's machine number stands for, for a message. */
export function elfMachineName(machine: number): string {
  return MACHINES[machine] ?? `machine number ${machine}`;
}

export function isElf(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, i) => bytes[i] === byte);
}

export function elfLoader(isa: Isa): Loader {
  return {
    name: "elf",
    extensions: [".elf"],
    recognises: isElf,
    load(bytes) {
      if (!isElf(bytes)) throw new Problem("this is not an ELF file: it lacks ELF's magic number");
      const file = new ElfFile(bytes);
      file.checkFor(isa);
      return file.contents();
    },
  };
}

interface SectionHeader {
  readonly name: number;
  readonly type: number;
  readonly flags: number;
  readonly address: number;
  readonly offset: number;
  readonly size: number;
  readonly link: number;
}

function damaged(what: string): Problem {
  return new Problem(`this ELF file is damaged: ${what}`);
}

const utf8 = new TextDecoder();

function nameAt(strings: Uint8Array, offset: number): string {
  const room = strings.subarray(offset, offset + MAX_NAME);
  const end = room.indexOf(0);
  return utf8.decode(end < 0 ? room : room.subarray(0, end)).replace(/\p{Cc}/gu, "\uFFFD");
}

class ElfFile {
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #isLittle: boolean;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#slice(0, SIZES.header, "its header");
    if (![1, 2].includes(bytes[4]!) || ![1, 2].includes(bytes[5]!)) {
      throw damaged("its header gives no word size or no byte order");
    }
    this.#isLittle = bytes[5] === 1;
  }

  checkFor({ id, encoding = {} }: Isa): void {
    const machine = this.#half(18);
    const name = elfMachineName(machine);
    if (machine !== (encoding.elf?.machine ?? 0)) {
      throw new Problem(`this ELF file is for ${name}, not for ${id}`);
    }
    if (this.#bytes[4] === 2) {
      throw new Problem(`this ELF file is for 64-bit ${name}, but ${id} loads 32-bit files`);
    }
    if (this.#isLittle === (encoding.bigEndian ?? false)) {
      const order = this.#isLittle ? "little" : "big";
      throw new Problem(`this ELF file is ${order}-endian, which ${id} is not`);
    }
    encoding.elf?.checkFlags?.(this.#word(36));
    const type = this.#half(16);
    if (type === FILE.executable) return;
    const kind = { [FILE.object]: "an object file", [FILE.shared]: "position-independent" }[type];
    throw new Problem(`this ELF file is ${kind ?? `of type ${type}`}, not a static executable`, {
      hint: "link it with -static",
    });
  }

  contents(): Contents {
    const segments = this.#segments();
    const headers = this.#sectionHeaders();
    const symbols = this.#symbols(headers);
    return {
      segments,
      entry: this.#word(24),
      symbols: symbols.filter(({ name }) => name !== END_SYMBOL),
      sections: headers.length > 0 ? this.#sections(headers) : undefined,
      end: symbols.find(({ name }) => name === END_SYMBOL)?.address,
    };
  }

  #segments(): Segment[] {
    const segments: Segment[] = [];
    const copies: Segment[] = [];
    const table = this.#table(28, 42, SIZES.segment, "its table of segments");
    for (const [i, at] of table.entries()) {
      const type = this.#word(at);
      if (type === SEGMENT.interpreter) {
        throw new Problem("this ELF file is linked dynamically", { hint: "link it with -static" });
      }
      const [address, physical] = [this.#word(at + 8), this.#word(at + 12)];
      const [stored, size] = [this.#word(at + 16), this.#word(at + 20)];
      if (type !== SEGMENT.load) continue;
      if (stored > size) throw damaged(`segment ${i} has more bytes than room`);
      const bytes = this.#slice(stored > 0 ? this.#word(at + 4) : 0, stored, `segment ${i}`);
      segments.push({ address, bytes, size });
      if (physical !== address && stored > 0) copies.push({ address: physical, bytes });
    }
    // Start-up code for a board copies its data from ROM, where the physical address puts it.
    const overlap = (a: Segment, b: Segment): boolean =>
      a.address < b.address + (b.size ?? b.bytes.length) && b.address < a.address + a.bytes.length;
    for (const copy of copies.slice(0, 16)) {
      if (copy.address > 0 && !segments.some((other) => overlap(copy, other))) segments.push(copy);
    }
    return segments;
  }

  #sectionHeaders(): SectionHeader[] {
    return this.#table(32, 46, SIZES.section, "its table of sections").map((at) => ({
      name: this.#word(at),
      type: this.#word(at + 4),
      flags: this.#word(at + 8),
      address: this.#word(at + 12),
      offset: this.#word(at + 16),
      size: this.#word(at + 20),
      link: this.#word(at + 24),
    }));
  }

  #sections(headers: readonly SectionHeader[]): Section[] {
    const names = this.#strings(headers[this.#half(50)]);
    return headers
      .filter(({ flags, size }) => flags & SECTION_FLAG.loaded && size > 0)
      .map(({ name, address, size, flags }) => {
        const isCode = (flags & SECTION_FLAG.code) !== 0;
        return { name: nameAt(names, name), address, size, isCode };
      });
  }

  #symbols(headers: readonly SectionHeader[]): ImageSymbol[] {
    const table = headers.find(({ type }) => type === SECTION.symbols);
    if (!table) return [];
    this.#slice(table.offset, table.size, "its table of symbols");
    const names = this.#strings(headers[table.link]);
    const count = Math.min(Math.floor(table.size / SIZES.symbol), MAX_SYMBOLS);
    const symbols: ImageSymbol[] = [];
    for (let i = 1; i < count; i++) {
      const at = table.offset + i * SIZES.symbol;
      const [type, isGlobal] = [this.#bytes[at + 12]! & 15, this.#bytes[at + 12]! >> 4 > 0];
      const name = nameAt(names, this.#word(at));
      // The assembler's own marks, such as `$x` and `.L3`, and linker constants name no place.
      const isPlaced = headers[this.#half(at + 14)]?.flags ?? 0;
      if (name !== END_SYMBOL && (type > SYMBOL.function || !isPlaced)) continue;
      if (/^(?:$|\$[a-z]|\.L)/.test(name)) continue;
      const [address, size] = [this.#word(at + 4), this.#word(at + 8)];
      const isFunction = type === SYMBOL.function;
      symbols.push({ name, address, ...(size > 0 && { size }), isFunction, isGlobal });
    }
    return symbols;
  }

  #strings(header: SectionHeader | undefined): Uint8Array {
    if (!header) throw damaged("a table of names is missing");
    return this.#slice(header.offset, header.size, "a table of names");
  }

  /** Where each entry of a table starts. The header has its offset, its entry size and its count. */
  #table(offsetAt: number, sizeAt: number, entrySize: number, what: string): number[] {
    const [offset, count] = [this.#word(offsetAt), this.#half(sizeAt + 2)];
    if (count === 0) return [];
    if (this.#half(sizeAt) !== entrySize) throw damaged(`${what} has entries of the wrong size`);
    this.#slice(offset, count * entrySize, what);
    return Array.from({ length: count }, (_, i) => offset + i * entrySize);
  }

  #slice(offset: number, size: number, what: string): Uint8Array {
    const { length } = this.#bytes;
    if (offset + size <= length) return this.#bytes.subarray(offset, offset + size);
    throw damaged(`${what} ends at byte ${offset + size}, but the file has only ${length}`);
  }

  #half(at: number): number {
    return this.#view.getUint16(at, this.#isLittle);
  }

  #word(at: number): number {
    return this.#view.getUint32(at, this.#isLittle);
  }
}
