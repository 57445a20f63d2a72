import type { Limits } from "./limits.ts";
import type { BeltOptions, Key, RegistersOptions, StackOptions, Unboxed } from "./options.ts";
import type { MemoryStore } from "./memory.ts";
import { trap } from "./trap.ts";

/** A plain array or a typed one. */
export interface Cells<T> {
  [index: number]: T;
  readonly length: number;
}

const ARRAYS = {
  int32: Int32Array,
  uint32: Uint32Array,
  float64: Float64Array,
  int64: BigInt64Array,
};

function cellsOf<T>(type: Unboxed | undefined, length: number): Cells<T> {
  return (type ? new ARRAYS[type](length) : new Array(length).fill(undefined)) as Cells<T>;
}

const FIRST_CAPACITY = 16;

/** A stack in a running machine. Its methods trap as the declaration says. */
export class Stack<T> {
  /** Bottom first. What lies from `depth` up is stale, and its length never passes the limit. */
  cells: Cells<T>;
  depth = 0;
  readonly #options: StackOptions<T>;
  /** What is left of the run's limit, after the stacks of the frames below. */
  readonly #share: number;
  readonly #limit: number;

  constructor(options: StackOptions<T>, limits: Limits, below?: Stack<T>) {
    this.#options = options;
    const whole = options.holdsCalls ? limits.callDepth : limits.stack;
    this.#share = below ? below.#share - below.depth : whole;
    this.#limit = Math.min(this.#share, options.depth ?? Infinity);
    this.cells = cellsOf(options.type, Math.min(FIRST_CAPACITY, this.#limit));
  }

  push(value: T): void {
    if (this.depth === this.cells.length) this.#grow();
    this.cells[this.depth++] = value;
  }

  pop(): T {
    this.require(1);
    return this.cells[--this.depth]!;
  }

  /** For a backend that has kept the top of the stack elsewhere. The values are its to fill in. */
  setDepth(depth: number): void {
    while (this.cells.length < depth) {
      this.depth = this.cells.length;
      this.#grow();
    }
    this.depth = depth;
  }

  /** The most values that it can hold. */
  get limit(): number {
    return this.#limit;
  }

  /** Pops `count` values, deepest first. */
  take(count: number): T[] {
    this.require(count);
    this.depth -= count;
    return this.slice(this.depth, this.depth + count);
  }

  /** The value `position` below the top. */
  at(position: number): T {
    return this.cells[this.indexOf(position)]!;
  }

  set(position: number, value: T): void {
    this.cells[this.indexOf(position)] = value;
  }

  /** The values from the bottom up. */
  slice(from = 0, to = this.depth): T[] {
    const values: T[] = [];
    for (let i = from; i < to; i++) values.push(this.cells[i]!);
    return values;
  }

  require(count: number): void {
    if (this.depth >= count) return;
    const needed = `${count} ${count === 1 ? "value" : "values"}`;
    const message = `this needs ${needed}, but the stack holds ${this.depth}`;
    trap(this.#options.traps?.underflow ?? "StackUnderflow", message);
  }

  /** Where in `cells` the value `position` below the top is. */
  indexOf(position: number): number {
    if (position >= 0 && position < this.depth) return this.depth - 1 - position;
    const { underflow = "StackUnderflow", tooDeep = underflow } = this.#options.traps ?? {};
    const message = `position ${position} is not in a stack that holds ${this.depth}`;
    return trap(this.depth === 0 ? underflow : tooDeep, message);
  }

  /**
   * Lets go of spare cells and of stale values, before its frame waits for a call. The limit counts
   * only the values on it, so each frame could otherwise keep a stack as large as the whole limit.
   */
  trim(): void {
    const { cells, depth } = this;
    if (cells.length > 4 * Math.max(depth, FIRST_CAPACITY)) {
      this.#resize(Math.max(2 * depth, FIRST_CAPACITY));
    } else if (Array.isArray(cells)) {
      for (let i = depth; i < cells.length && cells[i] !== undefined; i++) cells[i] = undefined;
    }
  }

  #grow(): void {
    const { depth, holdsCalls, traps } = this.#options;
    if (this.depth === this.#limit) {
      const own = this.depth === depth ? traps?.overflow : undefined;
      if (holdsCalls) trap(own ?? "CallDepth", `calls nest more than ${this.depth} deep`);
      trap(own ?? "StackLimit", `the stack is full at ${this.depth} values`);
    }
    this.#resize(Math.min(2 * this.depth, this.#limit));
  }

  #resize(capacity: number): void {
    const cells = cellsOf<T>(this.#options.type, capacity);
    for (let i = 0; i < this.depth; i++) cells[i] = this.cells[i]!;
    this.cells = cells;
  }
}

/** A register file in a running machine. */
export class Registers<T> {
  readonly cells: Cells<T>;
  /** Where in `cells` each register is. */
  readonly slots: ReadonlyMap<Key, number>;
  readonly #hardwired: Readonly<Record<Key, T>>;

  constructor(options: RegistersOptions<T>, slots: ReadonlyMap<Key, number>, context: unknown) {
    this.slots = slots;
    this.#hardwired = options.hardwired ?? {};
    this.cells = cellsOf(options.type, slots.size);
    const { hardwired } = options;
    slots.forEach((slot, key) => {
      const isWired = hardwired !== undefined && Object.hasOwn(hardwired, key);
      this.cells[slot] = isWired ? hardwired[key]! : options.initial(key, context);
    });
  }

  /** Undefined for a register that the program never mentions, in a file without a `count`. */
  get(key: Key): T | undefined {
    const slot = this.slots.get(key);
    return slot === undefined ? undefined : this.cells[slot];
  }

  set(key: Key, value: T): void {
    const slot = this.slots.get(key);
    if (slot !== undefined && !Object.hasOwn(this.#hardwired, key)) this.cells[slot] = value;
  }

  entries(): [Key, T][] {
    return Array.from(this.slots, ([key, slot]) => [key, this.cells[slot]!]);
  }
}

/** A belt in a running machine: a ring, so that a push moves nothing. */
export class Belt<T> {
  readonly cells: Cells<T>;
  readonly length: number;
  /** Where in `cells` position 0 is. */
  head = 0;

  constructor({ type, length, initial }: BeltOptions<T>) {
    this.length = length;
    this.cells = cellsOf(type, ringMask(length) + 1);
    for (let i = 0; i < this.cells.length; i++) this.cells[i] = initial;
  }

  at(position: number): T {
    return this.cells[(this.head + position) & (this.cells.length - 1)]!;
  }

  push(value: T): void {
    this.head = (this.head - 1) & (this.cells.length - 1);
    this.cells[this.head] = value;
  }

  /** The items from position 0 on. */
  slice(): T[] {
    return Array.from({ length: this.length }, (_, position) => this.at(position));
  }
}

/** A ring's size is a power of two, so that wrapping round is one `&`. */
export function ringMask(length: number): number {
  return 2 ** Math.ceil(Math.log2(length)) - 1;
}

export type Store = Stack<unknown> | Registers<unknown> | Belt<unknown> | MemoryStore<unknown>;
