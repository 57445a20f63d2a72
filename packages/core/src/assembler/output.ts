// Where assembled bytes go. A source without sections or origins has one block.
import { Encoder } from "../codec/encode.ts";
import { MAX_INSTRUCTIONS, TOO_MANY_INSTRUCTIONS } from "../codec/program.ts";
import type { Definition } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";
import { Problem, quote, type Span } from "../text/diagnostic.ts";
import { MAX_SOURCE_SIZE } from "../text/source.ts";

/** What a section holds, in the order in which they are laid out. */
export const KINDS = ["code", "constants", "data", "zeros", "unloaded"] as const;
export type Kind = (typeof KINDS)[number];

const MAX_BLOCKS = 2 ** 16;

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

/** A run of bytes at consecutive addresses: a section, or the part of one that follows an origin. */
export class Block {
  readonly section: string;
  readonly kind: Kind;
  /** Its address in this pass. Unless `isFixed`, that is a guess, and `shift` will correct it. */
  readonly base: number;
  readonly isFixed: boolean;
  readonly encoder: Encoder;
  /** The source of the bytes that start at each offset. */
  readonly spans = new Map<number, Span>();
  /** The offsets among those at which an instruction was written. */
  readonly starts: number[] = [];
  shift = 0;
  alignment = 1;
  /** The room of a block of `zeros`, which stores no bytes. */
  reserved = 0;
  /** The same block in the next pass. */
  next: Block | undefined;

  constructor(isa: Isa, section: string, kind: Kind, base: number, isFixed: boolean) {
    this.section = section;
    this.kind = kind;
    this.base = base;
    this.isFixed = isFixed;
    this.encoder = new Encoder(isa, base);
  }

  get size(): number {
    return this.encoder.address - this.base + this.reserved;
  }
}

export class Output {
  readonly blocks: Block[] = [];
  current: Block;
  /** Where `.entry` says that a run starts. */
  entry: number | undefined;
  readonly #isa: Isa;
  readonly #earlier: readonly Block[];
  /** The last block of each section. */
  readonly #open = new Map<string, Block>();
  #statements = 0;
  #bytes = 0;

  /** `earlier` are the blocks of the previous pass, from which this one guesses its addresses. */
  constructor(isa: Isa, earlier: readonly Block[] = []) {
    this.#isa = isa;
    this.#earlier = earlier;
    this.current = this.#start(".text", "code");
  }

  /** An output that goes on from `address` in a block like `block`, to try a statement out in. */
  static scratch(isa: Isa, block: Block, address: number): Output {
    const output = new Output(isa);
    output.current = new Block(
      isa,
      block.section,
      block.kind,
      block.base + block.shift,
      block.isFixed,
    );
    output.current.encoder.moveTo(address);
    return output;
  }

  get address(): number {
    return this.current.base + this.current.size;
  }

  enter(section: string, kind: Kind): void {
    this.current = this.#open.get(section) ?? this.#start(section, kind);
  }

  /** Goes on in the same section, at an address of the source's choice. */
  originate(address: number): void {
    this.current = this.#start(this.current.section, this.current.kind, address);
  }

  instruction(definition: Definition, operands: readonly unknown[], span: Span): void {
    const { encoder, starts, kind } = this.current;
    if (kind === "zeros") throw this.#onlyZeros();
    this.#place(span, 0);
    starts.push(encoder.offset);
    encoder.instruction(definition, operands);
  }

  data(bytes: ArrayLike<number>, span?: Span): void {
    if (this.current.kind === "zeros") {
      if (Array.from(bytes).some(Boolean)) throw this.#onlyZeros();
      this.current.reserved += bytes.length;
      return;
    }
    this.#place(span, bytes.length);
    this.current.encoder.data(bytes);
  }

  /** Fills `count` addresses with `pattern` over and over, so that the last copy is whole. */
  fill(count: number, pattern: readonly number[], span: Span): void {
    const { current } = this;
    if (count === 0 || current.kind === "unloaded") return;
    if (current.kind === "zeros") {
      if (pattern.some(Boolean)) throw this.#onlyZeros();
      current.reserved += count;
      return;
    }
    const size = count * this.#bytesPerAddress();
    // Not fatal, since the count may come from a label that has yet to settle.
    if (this.#bytes + size > MAX_SOURCE_SIZE) throw this.#tooLarge(false);
    const bytes = new Uint8Array(size);
    if (pattern.some(Boolean)) {
      for (let at = size % pattern.length; at < size; at += pattern.length) bytes.set(pattern, at);
    }
    this.data(bytes, span);
  }

  /** Gives each block its final address. Says whether all were where this pass took them to be. */
  layOut(): boolean {
    const { encoding, fetchesFrom, syntax } = this.#isa;
    let [cursor, lastKind] = [encoding?.loadAddress ?? 0, undefined as Kind | undefined];
    for (const block of this.inOrder()) {
      if (block.isFixed) {
        if (lastKind !== undefined || block.starts.length === 0) continue;
        cursor = block.base;
      } else {
        if (lastKind !== undefined && lastKind !== block.kind) {
          // A run that falls off the end of the code must find nothing there, and so halt.
          if (fetchesFrom && lastKind === "code") cursor += encoding?.opcodeBytes ?? 1;
          cursor = roundUp(cursor, syntax?.dialect?.sectionAlignment ?? 1);
        }
        cursor = roundUp(cursor, block.alignment);
      }
      block.shift = cursor - block.base;
      cursor += block.size;
      if (block.size > 0 || lastKind !== undefined) lastKind = block.kind;
    }
    return this.blocks.every(({ shift }) => shift === 0);
  }

  /** The blocks that are loaded, by kind and then as they first appear. */
  inOrder(): Block[] {
    return this.blocks
      .filter(({ kind }) => kind !== "unloaded")
      .sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
  }

  #start(section: string, kind: Kind, origin?: number): Block {
    if (this.blocks.length === MAX_BLOCKS) {
      throw new Problem(`the source has more than ${MAX_BLOCKS} sections and origins`, {
        fatal: true,
      });
    }
    if (this.blocks.length > 0) this.#bytesPerAddress();
    const was = this.#earlier[this.blocks.length];
    const guess = was ? was.base + was.shift : (this.#isa.encoding?.loadAddress ?? 0);
    const block = new Block(this.#isa, section, kind, origin ?? guess, origin !== undefined);
    if (kind === "code" && this.#isa.fetchesFrom)
      block.alignment = this.#isa.encoding?.opcodeBytes ?? 1;
    if (was) was.next = block;
    this.blocks.push(block);
    this.#open.set(section, block);
    return block;
  }

  #bytesPerAddress(): number {
    const unit = this.#isa.encoding?.addressUnit ?? 1;
    if (unit !== "instruction") return unit;
    throw new Problem(
      `the addresses of ${this.#isa.id} count instructions, so nothing can be placed`,
    );
  }

  /** Without a span, the bytes go on with the statement before. */
  #place(span: Span | undefined, bytes: number): void {
    if ((this.#bytes += bytes) > MAX_SOURCE_SIZE) throw this.#tooLarge(true);
    if (!span) return;
    if (this.#statements++ >= MAX_INSTRUCTIONS) {
      throw new Problem(TOO_MANY_INSTRUCTIONS, { fatal: true });
    }
    this.current.spans.set(this.current.encoder.offset, span);
  }

  #tooLarge(fatal: boolean): Problem {
    return new Problem(`the bytecode passes the limit of ${MAX_SOURCE_SIZE} bytes`, { fatal });
  }

  #onlyZeros(): Problem {
    return new Problem(`section ${quote(this.current.section)} can hold only zeros`);
  }
}
