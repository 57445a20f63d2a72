import type { Host } from "#core";
import type { Heap } from "#wasm";
import { fault } from "../faults.ts";
import { countOf, WIDTH } from "../values/types.ts";
import type { Scalar, Value, ValueType } from "../values/types.ts";
import { SCALAR, type Block, type Cell } from "./cell.ts";
import { ROOM } from "./layout.ts";
import { stringBytes, StringTable, type Elements } from "./strings.ts";

/** The most elements in an array, and the greatest length of a dimension. */
export const MAX_ELEMENTS = 2 ** 31 - 1;
/** The most elements that are copied out of the heap, where each takes far more room. */
export const MAX_COPIED = 2 ** 23;
/** More than any heap holds, and small enough that sums with it are exact. */
const MAX_ROOM = 2 ** 52;

/**
 * The storage of cells, and the count of its logical bytes. What is left of the memory limit is a
 * number in the heap, at `ROOM`, so that compiled code can count the strings that it copies.
 */
export class Memory {
  readonly heap: Heap;
  /** Compiled code moves its views without a call. This brings their cells up to date. */
  updateViews: (() => void) | undefined;
  readonly #host: Host;
  readonly #strings = new StringTable();
  /** Where strings are: the homes of scalars that have ever been strings, and arrays. */
  readonly #stringCells = new Set<Cell>();
  readonly #stringBlocks = new Set<Block>();
  /** What `ROOM` was when the host's count was last brought up to date. */
  #room = 0;

  constructor(heap: Heap, host: Host) {
    this.heap = heap;
    this.#host = host;
    this.#count(0);
  }

  /** The logical bytes in use. */
  get used(): number {
    this.settle();
    return this.#host.memory;
  }

  /** Tells the host what compiled code has taken and given up. */
  settle(): void {
    this.updateViews?.();
    this.#count(0);
  }

  read<T extends ValueType>(type: T, address: number): Scalar<T>;
  read(type: ValueType, address: number): Scalar {
    switch (type) {
      case "int":
        return this.heap.i64[address >>> 3]!;
      case "float":
        return this.heap.f64[address >>> 3]!;
      case "bool":
        return this.heap.u8[address] !== 0;
      case "string":
        return this.text(this.heap.u32[address >>> 2]!);
    }
  }

  write(address: number, value: Scalar): void {
    if (typeof value === "number") this.heap.f64[address >>> 3] = value;
    else if (typeof value === "bigint") this.heap.i64[address >>> 3] = value;
    else if (typeof value === "boolean") this.heap.u8[address] = value ? 1 : 0;
    else this.writeString(address, value);
  }

  text(handle: number): string {
    return this.#strings.text(handle);
  }

  lengthAt(address: number): number {
    return this.heap.u32[(address >>> 2) + 1]!;
  }

  writeString(address: number, value: string): void {
    this.#count(stringBytes(value.length) - stringBytes(this.lengthAt(address)));
    this.putString(address, value);
  }

  copyString(to: number, from: number): void {
    this.#count(stringBytes(this.lengthAt(from)) - stringBytes(this.lengthAt(to)));
    const { u32 } = this.heap;
    u32[to >>> 2] = u32[from >>> 2]!;
    u32[(to >>> 2) + 1] = u32[(from >>> 2) + 1]!;
  }

  /** Writes a string without counting it. The handle of any string outside a cell is void afterwards. */
  putString(address: number, value: string): void {
    const { u32 } = this.heap;
    if (this.#strings.isFull) this.#strings.collect(u32, this.#stringElements());
    u32[address >>> 2] = this.#strings.add(value);
    u32[(address >>> 2) + 1] = value.length;
  }

  /** Gives `cell` new storage of zeros. */
  allocate(cell: Cell, type: ValueType, shape: readonly number[]): void {
    const count = shape.some((length) => length > MAX_ELEMENTS) ? Infinity : countOf(shape);
    this.#allocate(cell, type, shape, count, true);
  }

  /** The same with the shape of `sample`. It need not be `cleared` if the caller overwrites it all. */
  allocateLike(cell: Cell, type: ValueType, { shape, count }: Cell, cleared = true): void {
    this.#allocate(cell, type, shape, count, cleared);
  }

  /** Makes `cell` a scalar whose element is at `address`, in the present storage of `array`. */
  view(cell: Cell, array: Cell, address: number): void {
    this.updateViews?.();
    const block = array.block!;
    if (cell.block === undefined) this.free(cell);
    this.hold(cell, block);
    cell.type = block.type;
    cell.shape = SCALAR;
    cell.count = 1;
    cell.address = address;
  }

  /** Makes `cell` hold `block` in place of what it held. */
  hold(cell: Cell, block: Block | undefined): void {
    const old = cell.block;
    if (block) block.holders++;
    cell.block = block;
    if (old && --old.holders === 0) this.#release(old);
  }

  /** Whether `cell` is an array that no view points into. */
  ownsAlone(cell: Cell): boolean {
    this.updateViews?.();
    return cell.isArray && cell.block!.holders === 1;
  }

  free(cell: Cell): void {
    if (cell.type === undefined) return;
    if (cell.block) {
      this.updateViews?.();
      this.hold(cell, undefined);
    } else if (cell.type === "string" && cell.address === cell.home)
      this.writeString(cell.home, "");
    cell.type = undefined;
    cell.shape = SCALAR;
    cell.count = cell.address = 0;
  }

  /** Makes `cell` an immediate. It is part of the program, so it is not counted. */
  define(cell: Cell, type: ValueType, value: Scalar): void {
    this.allocate(cell, type, SCALAR);
    if (typeof value === "string") this.putString(cell.home, value);
    else this.write(cell.home, value);
    cell.readOnly = true;
  }

  /** Gives `cell` new storage with a copy of `value`. */
  store(cell: Cell, { type, shape, values }: Value): void {
    this.allocate(cell, type, shape);
    values.forEach((value, i) => {
      this.write(cell.address + i * WIDTH[type], value);
    });
  }

  /** A copy of the contents of a cell, cut short after `most` elements. */
  load({ type, shape, count, address }: Cell, most = MAX_COPIED): Value | undefined {
    if (type === undefined) return undefined;
    const length = Math.min(count, most);
    const values = Array.from({ length }, (_, i) => this.read(type, address + i * WIDTH[type]));
    return { type, shape, values };
  }

  #allocate(
    cell: Cell,
    type: ValueType,
    shape: readonly number[],
    count: number,
    cleared: boolean,
  ): void {
    this.free(cell);
    if (shape.length === 0) {
      this.heap.f64[cell.home >>> 3] = 0;
      cell.address = cell.home;
      if (type === "string") this.#stringCells.add(cell);
    } else {
      if (count > MAX_ELEMENTS)
        fault("OutOfMemory", `an array may have at most ${MAX_ELEMENTS} elements`);
      const bytes = count * WIDTH[type];
      this.#count(bytes);
      cell.address = cleared ? this.heap.allocZeroed(bytes) : this.heap.alloc(bytes);
      cell.block = { type, address: cell.address, count, holders: 1 };
      if (type === "string") this.#stringBlocks.add(cell.block);
    }
    cell.type = type;
    cell.shape = shape;
    cell.count = count;
  }

  #release(block: Block): void {
    const { type, address, count } = block;
    let bytes = count * WIDTH[type];
    if (type === "string") {
      this.#stringBlocks.delete(block);
      for (let i = 0; i < count; i++)
        bytes += stringBytes(this.lengthAt(address + i * WIDTH.string));
    }
    this.#count(-bytes);
    this.heap.free(address);
  }

  /** Takes logical bytes, or gives them back if they are negative. */
  #count(bytes: number): void {
    const [host, { f64 }] = [this.#host, this.heap];
    // A view that has moved on may have been the last to hold an array.
    if (bytes > f64[ROOM / 8]!) this.updateViews?.();
    host.memory += this.#room - f64[ROOM / 8]!;
    this.#room = f64[ROOM / 8]!;
    if (bytes > 0) host.allocate(bytes);
    else host.release(-bytes);
    f64[ROOM / 8] = this.#room = Math.min(host.limits.memory - host.memory, MAX_ROOM);
  }

  #stringElements(): Elements[] {
    const found: Elements[] = [...this.#stringBlocks];
    for (const cell of this.#stringCells) {
      if (cell.type === "string" && cell.address === cell.home) found.push(cell);
      else this.#stringCells.delete(cell);
    }
    return found;
  }
}
