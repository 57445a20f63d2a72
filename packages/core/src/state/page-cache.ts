/** A page's place in the cache is its number modulo this. */
export const CACHED_PAGES = 16;

const zeros = new ArrayBuffer(2 ** 16 + 4);
/** Reads as zeros at any offset, and is never written. */
export const BLANK = new DataView(zeros);
/** The same, given for an access that is not plain. */
export const REFUSED = new DataView(zeros);

/** A memory's last few plain pages, as a processor's TLB has them. Generated JavaScript reads it in line. */
export class PageCache {
  /** The number of the page in each place, or -1. */
  readonly numbers = new Int32Array(CACHED_PAGES).fill(-1);
  readonly pages = new Array<DataView>(CACHED_PAGES).fill(BLANK);
  /** For each page, a 1 for each byte that must not be stored to plainly. */
  readonly watched = new Array<DataView>(CACHED_PAGES).fill(BLANK);

  add(number: number, page: DataView, watched: Uint8Array | undefined): void {
    const place = number % CACHED_PAGES;
    this.numbers[place] = number;
    this.pages[place] = page;
    this.watched[place] = watched ? new DataView(watched.buffer) : BLANK;
  }

  clear(): void {
    this.numbers.fill(-1);
  }
}
