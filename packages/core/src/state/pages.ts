const NO_PAGES: undefined[] = [];

/** Pages of the smallest size that were cleared, all zeros. A new array costs as much as a short run. */
const spare: DataView[] = [];
const SPARE = { size: 2 ** 12, most: 256 };

/** Bytes at addresses up to 2^32. A page takes room only once it has been written to. */
export class Pages {
  /** A page has 2 to this power bytes. */
  readonly shift: number;
  /** In rows of 256 pages, so that a page at a high address needs no long array. */
  #rows: (DataView | undefined)[][] = [];
  /** The numbers of the pages that exist. */
  readonly #made: number[] = [];
  /** While compiled code works on these bytes: the flat array that holds the low pages. */
  #home: Uint8Array | undefined;

  constructor(shift: number) {
    this.shift = shift;
  }

  get numbers(): readonly number[] {
    return this.#made;
  }

  /** The page that holds `address`, if it exists. */
  at(address: number): DataView | undefined {
    return this.#pageNumbered(address >>> this.shift);
  }

  make(address: number): DataView {
    const number = address >>> this.shift;
    // An array with a gap in it would become a slow dictionary.
    while (this.#rows.length <= number >> 8) this.#rows.push(NO_PAGES);
    if (this.#rows[number >> 8] === NO_PAGES) this.#rows[number >> 8] = [];
    const row = this.#rows[number >> 8]!;
    while (row.length <= (number & 255)) row.push(undefined);
    this.#made.push(number);
    return this.#replace(number);
  }

  /** For when compiled code may have written anywhere below `end`. */
  makeAllBelow(end: number): void {
    const count = Math.ceil(end / (1 << this.shift));
    for (let number = count - 1; this.#made.length < count; number--) {
      if (!this.#pageNumbered(number)) this.make(number << this.shift);
    }
  }

  /** Moves the pages that fit into `home`, which is all zeros; without one, into arrays of their own. */
  moveTo(home: Uint8Array | undefined): void {
    const old = this.#home;
    this.#home = home;
    for (const number of this.#made) {
      const from = bytesIn(this.#pageNumbered(number)!);
      if (number * from.length >= (home ?? old!).length) continue;
      bytesIn(this.#replace(number)).set(from);
      if (old) from.fill(0);
    }
  }

  /** Forgets every page, and leaves the home all zeros. */
  clear(): void {
    for (const number of this.#made) {
      const view = this.#pageNumbered(number)!;
      const isSpare = !this.#home && view.byteLength === SPARE.size && spare.length < SPARE.most;
      if (this.#home ?? isSpare) bytesIn(view).fill(0);
      if (isSpare) spare.push(view);
    }
    this.#rows = [];
    this.#made.length = 0;
  }

  #pageNumbered(number: number): DataView | undefined {
    const row = number >> 8 < this.#rows.length ? this.#rows[number >> 8]! : NO_PAGES;
    return (number & 255) < row.length ? row[number & 255] : undefined;
  }

  #replace(number: number): DataView {
    return (this.#rows[number >> 8]![number & 255] = this.#viewOf(number));
  }

  #viewOf(number: number): DataView {
    const [home, size] = [this.#home, 1 << this.shift];
    if (!home || number * size >= home.length) {
      return (size === SPARE.size && spare.pop()) || new DataView(new ArrayBuffer(size));
    }
    return new DataView(home.buffer, home.byteOffset + number * size, size);
  }
}

export function bytesIn({ buffer, byteOffset, byteLength }: DataView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}
