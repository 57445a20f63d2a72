/**
 * The strings of a run. In the heap, a string element is two words: a handle into this table, and
 * the string's length. So compiled code can copy, price and count a string without calling the host.
 * The empty string is all zeros.
 */
import { WIDTH } from "../values/types.ts";

/** What a non-empty string counts besides its characters: about what it costs the host. */
export const STRING_OVERHEAD = 64;
export const BYTES_PER_CHAR = 2;

/** The logical bytes of a string of this length. */
export function stringBytes(length: number): number {
  return length === 0 ? 0 : STRING_OVERHEAD + BYTES_PER_CHAR * length;
}

/** String elements that lie next to each other in the heap. */
export interface Elements {
  readonly address: number;
  readonly count: number;
}

/** Some thousands of short strings: few enough that most of them die young in V8's heap. */
const LEAST_ALLOWANCE = 1 << 18;

export class StringTable {
  #texts = [""];
  /** The bytes that may be added before the next collection. */
  #allowance = LEAST_ALLOWANCE;

  get isFull(): boolean {
    return this.#allowance < 0;
  }

  text(handle: number): string {
    return this.#texts[handle]!;
  }

  add(text: string): number {
    if (text.length === 0) return 0;
    this.#allowance -= stringBytes(text.length);
    return this.#texts.push(text) - 1;
  }

  /**
   * Keeps only the strings that `roots` hold, and gives those new handles. The next collection comes
   * after as much again has been added, so time and garbage stay in proportion to what is live.
   */
  collect(words: Uint32Array, roots: readonly Elements[]): void {
    const old = this.#texts;
    const moved = new Uint32Array(old.length);
    const kept = [""];
    let live = 0;
    for (const { address, count } of roots) {
      live += count * STRING_OVERHEAD;
      for (let i = 0; i < count; i++) {
        const at = (address + i * WIDTH.string) >>> 2;
        const handle = words[at]!;
        if (handle !== 0 && moved[handle] === 0) {
          moved[handle] = kept.push(old[handle]!) - 1;
          live += stringBytes(words[at + 1]!);
        }
        words[at] = moved[handle]!;
      }
    }
    this.#texts = kept;
    this.#allowance = LEAST_ALLOWANCE + live;
  }
}
