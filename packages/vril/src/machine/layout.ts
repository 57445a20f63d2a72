/**
 * The first block of a run's heap, at addresses that compiled code can take as constants. Each cell
 * has its eight-byte home there, and a **header** that describes its storage to compiled code.
 */
import { FIRST_ADDRESS } from "#wasm";
import { VALUE_TYPES, type ValueType } from "../values/types.ts";

/** The words of a header, as offsets. All are zero for a cell that is unallocated or empty. */
export const HEADER = { kind: 0, count: 4, address: 8, isView: 12, lengths: 16 };

/**
 * A view that compiled code keeps in a variable uses its header for other words: the address of the
 * storage that it points into, the header of that array, and the next in the list of `MOVED_VIEWS`.
 */
export const VIEW = { storage: 0, array: 4, next: 8 };

/** Where the run's limits on calls are. */
export const LIMITS = { callDepth: FIRST_ADDRESS, stack: FIRST_ADDRESS + 4 };
/** A float: the logical bytes that are left of the memory limit. */
export const ROOM = FIRST_ADDRESS + 8;
/** Where the host leaves a string that it has made for compiled code. */
export const NEW_STRING = FIRST_ADDRESS + 16;
/** The first of the views that have moved to other storage since the host last looked. */
export const MOVED_VIEWS = FIRST_ADDRESS + 24;
/** Ends that list. A view that is not in it has 0 for its `next`. */
export const END_OF_LIST = 1;
const HOMES = FIRST_ADDRESS + 32;

/** Arrays of a higher rank are indexed by the interpreter. */
export const MAX_RANK = 8;

/** The bits of a header's `kind` that tell the type, and an array from a scalar. */
export const ANY_RANK = 0xf;

/** The rank itself lies above those bits. */
export const RANK_SHIFT = 4;

export function kindCode(type: ValueType, rank: number): number {
  return VALUE_TYPES.indexOf(type) + 1 + (rank > 0 ? 8 : 0) + (rank << RANK_SHIFT);
}

export class Layout {
  /** How many lengths a header has room for. */
  readonly rank: number;
  readonly bytes: number;
  readonly #headers: number;
  readonly #headerBytes: number;

  constructor(cells: number, rank: number) {
    this.rank = Math.min(rank, MAX_RANK);
    this.#headers = HOMES + 8 * cells;
    this.#headerBytes = HEADER.lengths + 4 * this.rank;
    this.bytes = this.header(cells) - FIRST_ADDRESS;
  }

  home(cell: number): number {
    return HOMES + 8 * cell;
  }

  header(cell: number): number {
    return this.#headers + this.#headerBytes * cell;
  }

  headerOfHome(address: number): number {
    return this.header((address - HOMES) / 8);
  }

  cellOfHeader(address: number): number {
    return (address - this.#headers) / this.#headerBytes;
  }
}
