import type { MemoryStore } from "../../state/memory.ts";
import { MOST_OPEN } from "./memory-terms.ts";

/**
 * Tells compiled code where it may store. For each granule of a memory it holds how many bytes from
 * that granule's start on are plain: in a page that exists, and neither code nor a device's. So one load
 * tests a store against all of those, and against the memory's end.
 */
export class GuardTable {
  readonly #table: Uint8Array;
  readonly #granule: number;
  readonly #memory: MemoryStore<unknown>;
  readonly #reach: number;

  /** `table` is all zeros. Nothing is open from `reach` up. */
  constructor(table: Uint8Array, shift: number, memory: MemoryStore<unknown>, reach: number) {
    this.#table = table;
    this.#granule = 2 ** shift;
    this.#memory = memory;
    this.#reach = reach;
    for (const { address, size } of memory.ranges()) this.update(address, address + size);
  }

  /** Works downward, since each entry counts on into the next, and goes on below while that matters. */
  update(from: number, to: number): void {
    const [table, granule, memory] = [this.#table, this.#granule, this.#memory];
    const pageSize = 2 ** memory.pages.shift;
    const first = Math.max(0, Math.floor((from - MOST_OPEN) / granule));
    for (let entry = Math.ceil(Math.min(to, this.#reach) / granule) - 1; entry >= first; entry--) {
      const address = entry * granule;
      const plain = memory.plainBytes(address, Math.min(granule, this.#reach - address));
      table[entry] =
        plain < granule ? plain : Math.min(MOST_OPEN, granule + (table[entry + 1] ?? 0));
      if (table[entry] !== MOST_OPEN || !memory.isOrdinaryPage(address)) continue;
      const pageStart = Math.max(first, (address - (address % pageSize)) / granule);
      table.fill(MOST_OPEN, pageStart, entry);
      entry = pageStart;
    }
  }

  /** Leaves the table all zeros. */
  clear(): void {
    for (const { address, size } of this.#memory.ranges()) {
      this.#table.fill(
        0,
        Math.floor(address / this.#granule),
        Math.ceil((address + size) / this.#granule),
      );
    }
  }
}
