import type { Host } from "#core";
import { Heap } from "#wasm";
import { kernelsFor } from "../kernels/index.ts";
import type { KernelTable } from "../kernels/table.ts";
import { ITEM_BYTES } from "../numbers/items.ts";
import { List, type ListKind, type Value } from "./values.ts";

/** In logical bytes, a list takes this much and 16 more for each item. Nothing else counts. */
export const LIST_BYTES = 64;
/** The heap never allocates here, so a kernel can take or leave one item. */
const SCRATCH = 0;
const WIDE = 1n << 64n;

/** Makes, copies and frees the lists of one run, and counts their memory. */
export class Lists {
  readonly heap: Heap;
  readonly host: Host;
  #kernels: KernelTable | undefined;

  constructor(host: Host) {
    this.host = host;
    this.heap = Heap.acquire({ wasm: host.optimised });
  }

  /** Fetched on demand, so that a program of scalars never waits for them to compile. */
  get kernels(): KernelTable {
    return (this.#kernels ??= kernelsFor(this.heap));
  }

  /** Its items are left for the caller to fill in. */
  create(kind: ListKind, length: number): List {
    this.host.allocate(LIST_BYTES + length * ITEM_BYTES);
    return new List(kind, this.heap.alloc(length * ITEM_BYTES), length);
  }

  copy(value: Value): Value {
    if (!(value instanceof List)) return value;
    const copy = this.copyAs(value.kind, value);
    copy.checked = value.checked;
    return copy;
  }

  copyAs(kind: ListKind, { address, length }: List): List {
    const copy = this.create(kind, length);
    this.heap.u8.copyWithin(copy.address, address, address + length * ITEM_BYTES);
    return copy;
  }

  drop(value: Value): void {
    if (!(value instanceof List)) return;
    this.host.release(LIST_BYTES + value.length * ITEM_BYTES);
    this.heap.free(value.address);
  }

  append(list: List, item: bigint): void {
    this.host.allocate(ITEM_BYTES);
    const bytes = (list.length + 1) * ITEM_BYTES;
    if (bytes > this.heap.capacity(list.address)) {
      list.address = this.heap.realloc(list.address, 2 * bytes);
    }
    this.set(list, list.length++, item);
  }

  truncate(list: List, length: number): void {
    this.host.release((list.length - length) * ITEM_BYTES);
    list.length = length;
    list.checked = Math.min(list.checked, length);
    // Real memory must follow logical memory down, or the limit would bound nothing.
    const { address } = list;
    const bytes = length * ITEM_BYTES;
    if (this.heap.capacity(address) <= LIST_BYTES + 4 * bytes) return;
    list.address = this.heap.alloc(bytes);
    this.heap.u8.copyWithin(list.address, address, address + bytes);
    this.heap.free(address);
  }

  get({ address }: List, index: number): bigint {
    return this.read(address + index * ITEM_BYTES);
  }

  set({ address }: List, index: number, item: bigint): void {
    this.write(address + index * ITEM_BYTES, item);
  }

  /** V8 compiles a typed array's access to a BigInt in line, and a DataView's as a call. */
  read(address: number): bigint {
    const { u32, u64 } = this.heap;
    const word = address >>> 2;
    const low = u64[word >>> 1]!;
    return (u32[word + 2]! | u32[word + 3]!) === 0 ? low : u64[(word >>> 1) + 1]! * WIDE + low;
  }

  write(address: number, item: bigint): void {
    const { u64 } = this.heap;
    const at = address >>> 3;
    u64[at] = item;
    u64[at + 1] = item < WIDE ? 0n : item >> 64n;
  }

  copyItem(to: List, toIndex: number, from: List, fromIndex: number): void {
    const { u32 } = this.heap;
    const target = (to.address + toIndex * ITEM_BYTES) >>> 2;
    const source = (from.address + fromIndex * ITEM_BYTES) >>> 2;
    for (let word = 0; word < 4; word++) u32[target + word] = u32[source + word]!;
  }

  /** How many of a value's items fill more than their low 64 bits. */
  wideIn(value: Value): number {
    if (!(value instanceof List)) return Number(typeof value === "bigint" && value >= WIDE);
    const { u32 } = this.heap;
    let count = 0;
    for (let i = 0, word = value.address >>> 2; i < value.length; i++, word += 4) {
      if ((u32[word + 2]! | u32[word + 3]!) !== 0) count++;
    }
    return count;
  }

  /** The length in bits of the item at an address. */
  bitsAt(address: number): number {
    const { u32 } = this.heap;
    let word = 3;
    while (word > 0 && u32[(address >>> 2) + word] === 0) word--;
    return 32 * (word + 1) - Math.clz32(u32[(address >>> 2) + word]!);
  }

  /** A view, which lasts only until the next allocation. */
  bytesOf({ address, length }: List): Uint8Array {
    return this.heap.u8.subarray(address, address + length * ITEM_BYTES);
  }

  /** Puts one item where a kernel can reach it, until the next call. Returns its address. */
  stage(item: bigint): number {
    this.write(SCRATCH, item);
    return SCRATCH;
  }

  get staged(): bigint {
    return this.read(SCRATCH);
  }
}
