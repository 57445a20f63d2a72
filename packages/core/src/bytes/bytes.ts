import { Problem } from "../text/diagnostic.ts";
import { MAX_SOURCE_SIZE } from "../text/source.ts";

/** Where an operand writes its encoding. */
export class ByteWriter {
  /** The address of the instruction being written. */
  address = 0;
  #buffer = new Uint8Array(64);
  #length = 0;
  /** Where the opcode word's lowest byte is, and the step to the next higher one. */
  #lowByteAt = 0;
  #step = 1;
  #halfFull = false;

  get length(): number {
    return this.#length;
  }

  /** Starts an instruction with its opcode word. */
  opcode(code: number, size: number, bigEndian = false): void {
    this.#lowByteAt = this.#length + (bigEndian ? size - 1 : 0);
    this.#step = bigEndian ? -1 : 1;
    for (let i = 0; i < size; i++) this.byte(0);
    this.field(code);
  }

  /** Sets bits in the opcode word. */
  field(bits: number): void {
    for (let at = this.#lowByteAt; bits !== 0; bits >>>= 8, at += this.#step)
      this.#buffer[at]! |= bits;
  }

  byte(value: number): void {
    this.#reserve(1);
    this.#buffer[this.#length++] = value;
  }

  bytes(values: ArrayLike<number>): void {
    this.#reserve(values.length);
    this.#buffer.set(values, this.#length);
    this.#length += values.length;
  }

  /** Two nibbles share a byte, the first in its high half. A spare half stays zero. */
  nibble(value: number): void {
    const second = this.#halfFull;
    if (second) this.#buffer[this.#length - 1]! |= value;
    else this.byte(value << 4);
    this.#halfFull = !second;
  }

  finish(): Uint8Array {
    return this.#buffer.slice(0, this.#length);
  }

  #reserve(count: number): void {
    this.#halfFull = false;
    const needed = this.#length + count;
    if (needed <= this.#buffer.length) return;
    if (needed > MAX_SOURCE_SIZE) {
      throw new Problem(`the bytecode passes the limit of ${MAX_SOURCE_SIZE} bytes`, {
        fatal: true,
      });
    }
    const larger = new Uint8Array(Math.min(2 * needed, MAX_SOURCE_SIZE));
    larger.set(this.#buffer);
    this.#buffer = larger;
  }
}

/** Where an operand reads its encoding. Anything malformed is thrown as a `Problem`. */
export class ByteReader {
  /** The address of the instruction being read. */
  address = 0;
  /** Its opcode word, which holds any bit fields. */
  word = 0;
  offset = 0;
  readonly #bytes: Uint8Array;
  #spareNibble: number | undefined;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  get remaining(): number {
    return this.#bytes.length - this.offset;
  }

  rewind(offset: number): void {
    this.offset = offset;
    this.#spareNibble = undefined;
  }

  opcode(size: number, bigEndian = false): number {
    let word = 0;
    for (let i = 0; i < size; i++) word |= this.byte() << (8 * (bigEndian ? size - 1 - i : i));
    return (this.word = word >>> 0);
  }

  byte(): number {
    return this.#bytes[this.#advance(1)]!;
  }

  bytes(count: number): Uint8Array {
    return this.#bytes.subarray(this.#advance(count), this.offset);
  }

  nibble(): number {
    const spare = this.#spareNibble;
    this.#spareNibble = undefined;
    if (spare !== undefined) return spare;
    const byte = this.byte();
    this.#spareNibble = byte & 15;
    return byte >> 4;
  }

  /** Moves on to a whole byte. Padding must be zero, or one program would have two encodings. */
  align(): void {
    if (this.#spareNibble) throw new Problem("a spare nibble is not zero");
    this.#spareNibble = undefined;
  }

  #advance(count: number): number {
    this.align();
    if (count > this.remaining) throw new Problem("the code ends inside an instruction");
    this.offset += count;
    return this.offset - count;
  }
}
