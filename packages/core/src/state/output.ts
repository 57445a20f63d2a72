/** Joining now and then keeps a million small prints from costing a million strings. */
const PIECES_PER_CHUNK = 1024;

/** What a run has written to one descriptor, as text. */
export class Output {
  readonly #chunks: string[] = [];
  #pieces: string[] = [];
  #decoder: InstanceType<typeof TextDecoder> | undefined;

  get text(): string {
    return this.#chunks.join("") + this.#pieces.join("");
  }

  add(text: string): void {
    if (this.#pieces.push(text) < PIECES_PER_CHUNK) return;
    this.#chunks.push(this.#pieces.join(""));
    this.#pieces = [];
  }

  /** Adds bytes as UTF-8, and gives their text. A character may be split between two calls. */
  addBytes(bytes: Uint8Array): string {
    this.#decoder ??= new TextDecoder("utf-8", { ignoreBOM: true });
    const text = this.#decoder.decode(bytes, { stream: true });
    this.add(text);
    return text;
  }

  /** Adds U+FFFD if the last character was left unfinished. */
  end(): void {
    if (this.#decoder) this.add(this.#decoder.decode());
  }
}
