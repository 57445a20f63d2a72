/** A growing buffer that knows the primitive encodings of the WebAssembly binary format. */
export class Writer {
  #bytes = new Uint8Array(256);
  #length = 0;

  get bytes(): Uint8Array<ArrayBuffer> {
    return this.#bytes.subarray(0, this.#length);
  }

  get length(): number {
    return this.#length;
  }

  byte(value: number): void {
    if (this.#length === this.#bytes.length) this.#reserve(1);
    this.#bytes[this.#length++] = value;
  }

  raw(bytes: ArrayLike<number>): void {
    this.#reserve(bytes.length);
    this.#bytes.set(bytes, this.#length);
    this.#length += bytes.length;
  }

  unsigned(value: number): void {
    for (; value > 0x7f; value >>>= 7) this.byte(value | 0x80);
    this.byte(value);
  }

  signed(value: number | bigint): void {
    if (typeof value === "bigint") {
      for (; value < -0x8000_0000n || value > 0x7fff_ffffn; value >>= 7n) {
        this.byte(Number(value & 0x7fn) | 0x80);
      }
      value = Number(value);
    }
    for (; value < -0x40 || value > 0x3f; value >>= 7) this.byte(value | 0x80);
    this.byte(value & 0x7f);
  }

  float(value: number): void {
    this.#reserve(8);
    new DataView(this.#bytes.buffer).setFloat64(this.#length, value, true);
    this.#length += 8;
  }

  opcode(code: number): void {
    if (code > 0xff) {
      this.byte(code >> 8);
      this.unsigned(code & 0xff);
    } else this.byte(code);
  }

  name(text: string): void {
    const bytes = new TextEncoder().encode(text);
    this.unsigned(bytes.length);
    this.raw(bytes);
  }

  list<T>(items: readonly T[], write: (item: T, index: number) => void): void {
    this.unsigned(items.length);
    items.forEach(write);
  }

  /** Writes what `inner` holds, after its length. */
  sized(inner: Writer): void {
    this.unsigned(inner.#length);
    this.raw(inner.bytes);
  }

  #reserve(count: number): void {
    if (this.#length + count <= this.#bytes.length) return;
    const larger = new Uint8Array(2 * (this.#length + count));
    larger.set(this.#bytes);
    this.#bytes = larger;
  }
}
