/** Copies a machine between a frame's stores and an arena. */
import type { Code, Operation } from "../../interfaces/code.ts";
import type { Frame } from "../../interfaces/machine.ts";
import type { MemoryStore } from "../../state/memory.ts";
import type { Belt, Stack } from "../../state/stores.ts";
import { codecOf, type Boxes } from "./cell-codec.ts";
import type { Bytes, Cells, FloorPlan } from "./floor-plan.ts";

const inUse = new WeakMap<Cells, readonly number[]>();

/** The belt positions, or the registers that the program's instructions name. */
export function cellsInUse(
  { program, operations }: Code,
  storage: number,
  home: Cells,
): readonly number[] {
  if (!inUse.has(home)) {
    const isAll = home.kind === "belt" || program.isa.fetchesFrom !== undefined;
    const cells = new Set(isAll ? Array<never>(home.count).keys() : []);
    for (const { reads, writes } of isAll ? [] : operations) {
      for (const { kind, storage: place, index, value } of [...reads, ...writes]) {
        if (place === storage && kind === "register") cells.add(index);
        if (place === storage && kind === "registers")
          for (const slot of value as number[]) cells.add(slot);
      }
    }
    inUse.set(home, [...cells]);
  }
  return inUse.get(home)!;
}

function range(from: number, to: number): number[] {
  const numbers = [];
  for (let i = from; i < to; i++) numbers.push(i);
  return numbers;
}

/** One stay of a frame's machine in an arena. */
export class Transfer {
  readonly #frame: Frame;
  readonly #view: DataView;
  readonly #homes: FloorPlan["homes"];
  readonly #boxes: Boxes;
  /** For each stack, how many of its values lie below the window and stay in the frame. */
  readonly #floors: number[] = [];

  /** Copies the machine in, with the top `window` values of each stack. */
  constructor(
    frame: Frame,
    view: DataView,
    { homes }: FloorPlan,
    constants: readonly unknown[],
    window: number,
  ) {
    this.#frame = frame;
    this.#view = view;
    this.#homes = homes;
    this.#boxes = { constants, others: [] };
    homes.forEach((home, storage) => {
      if (home?.kind === "stack") {
        const { depth, limit } = this.#stack(storage);
        const floor = (this.#floors[storage] = Math.max(
          0,
          depth - Math.min(window, home.count >> 1),
        ));
        view.setUint32(home.ceilingAt, Math.min(home.count, limit - floor) * home.cellSize, true);
        this.#putStack(storage, depth - floor);
      } else if (home?.kind === "memory") this.#putLength(storage, home);
      else if (home) this.#put(storage, cellsInUse(frame.code, storage, home));
    });
  }

  /** Whether a stack has been taken down to near the bottom of its window, with more below. */
  get needsWiderWindow(): boolean {
    return this.#floors.some((floor, storage) => floor > 0 && this.#heightOf(storage) < 32);
  }

  /** Copies the machine back. */
  finish(): void {
    this.#homes.forEach((home, storage) => {
      if (home?.kind === "stack") this.#getStack(storage, this.#heightOf(storage));
      else if (home?.kind === "memory") this.#getLength(storage, home);
      else if (home) this.#get(storage, cellsInUse(this.#frame.code, storage, home));
    });
  }

  /** Copies back just what `step` needs for an operation. False if a stack's window cannot hold that. */
  before({ reads, stacks }: Operation): boolean {
    for (const { storage, needs, pops, pushes } of stacks) {
      const height = this.#heightOf(storage);
      if (needs > height || height - pops + pushes > (this.#homes[storage] as Cells).count)
        return false;
      this.#getStack(storage, needs);
    }
    for (const { kind, storage, index, value } of reads) {
      if (kind === "register" || kind === "belt") this.#get(storage, [index]);
      if (kind === "registers") this.#get(storage, value as number[]);
    }
    // Any instruction may take memory, so all that compiled code has taken must be counted first.
    this.#homes.forEach((home, storage) => {
      if (home?.kind === "memory") this.#getLength(storage, home);
    });
    return true;
  }

  /** Copies in what `step` wrote. */
  after({ writes, stacks }: Operation): void {
    for (const { storage, needs, pops, pushes } of stacks) {
      const overwrites = writes.some(({ kind }) => kind === "peek");
      this.#putStack(storage, overwrites ? needs - pops + pushes : pushes);
    }
    const pushed = new Map<number, number>();
    for (const { kind, storage, index } of writes) {
      if (kind === "register") this.#put(storage, [index]);
      if (kind === "push" && this.#homes[storage]!.kind === "belt")
        pushed.set(storage, (pushed.get(storage) ?? 0) + 1);
    }
    for (const [storage, pushes] of pushed) {
      const { at, cellSize, count } = this.#homes[storage] as Cells;
      new Uint8Array(this.#view.buffer, at, count * cellSize).copyWithin(pushes * cellSize, 0);
      this.#put(storage, range(0, Math.min(pushes, count)));
    }
    this.#homes.forEach((home, storage) => {
      if (home?.kind === "memory") this.#putLength(storage, home);
    });
  }

  /** Copies some registers, or positions of a belt or a stack. */
  #put(storage: number, which: readonly number[]): void {
    const home = this.#homes[storage] as Cells;
    const { cells } = this.#frame.stores[storage]!;
    const codec = codecOf(home);
    for (let i = 0; i < which.length; i++) {
      const value = cells[this.#indexOf(storage, which[i]!)];
      codec.put(this.#view, home.at + which[i]! * home.cellSize, value, this.#boxes);
    }
  }

  #get(storage: number, which: readonly number[]): void {
    const home = this.#homes[storage] as Cells;
    const { cells } = this.#frame.stores[storage]!;
    const codec = codecOf(home);
    for (let i = 0; i < which.length; i++) {
      const value = codec.get(this.#view, home.at + which[i]! * home.cellSize, this.#boxes);
      cells[this.#indexOf(storage, which[i]!)] = value;
    }
  }

  /** Where the frame keeps a cell. */
  #indexOf(storage: number, cell: number): number {
    const { kind } = this.#homes[storage]!;
    if (kind !== "belt") return kind === "stack" ? cell + this.#floors[storage]! : cell;
    const { head, cells } = this.#frame.stores[storage] as Belt<unknown>;
    return (head + cell) & (cells.length - 1);
  }

  #stack(storage: number): Stack<unknown> {
    return this.#frame.stores[storage] as Stack<unknown>;
  }

  #heightOf(storage: number): number {
    const { topAt, cellSize } = this.#homes[storage] as Cells;
    return this.#view.getUint32(topAt, true) / cellSize;
  }

  /** Copies a stack's depth and its top `count` values. */
  #putStack(storage: number, count: number): void {
    const { topAt, cellSize } = this.#homes[storage] as Cells;
    const height = this.#stack(storage).depth - this.#floors[storage]!;
    this.#view.setUint32(topAt, height * cellSize, true);
    this.#put(storage, range(height - count, height));
  }

  #getStack(storage: number, count: number): void {
    const [stack, height] = [this.#stack(storage), this.#heightOf(storage)];
    stack.setDepth(this.#floors[storage]! + height);
    this.#get(storage, range(height - count, height));
  }

  #putLength(storage: number, { options, reach, lengthAt, mostAt, guards }: Bytes): void {
    if (!options.grows) return;
    const memory = this.#frame.stores[storage] as MemoryStore<unknown>;
    const { limits, memory: taken } = this.#frame.host;
    if (!guards) memory.pages.makeAllBelow(Math.min(memory.limit, reach));
    // Each memory gets a share of what the limit allows, and one with guards grows only in `step`.
    const room = guards ? 0 : Math.floor((limits.memory - taken) / this.#homes.length);
    this.#view.setUint32(lengthAt, memory.limit, true);
    this.#view.setUint32(lengthAt + 4, 0, true);
    this.#view.setUint32(mostAt, Math.min(reach, memory.limit + room), true);
    this.#view.setUint32(mostAt + 4, 0, true);
  }

  #getLength(storage: number, { options, lengthAt, guards }: Bytes): void {
    if (!options.grows || guards) return;
    const memory = this.#frame.stores[storage] as MemoryStore<unknown>;
    memory.grow(this.#view.getUint32(lengthAt, true));
    memory.pages.makeAllBelow(memory.limit);
  }
}
