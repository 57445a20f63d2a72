import type { Frame } from "../../interfaces/machine.ts";
import type { Loan } from "../../state/belongings.ts";
import type { MemoryStore } from "../../state/memory.ts";
import { LINKS, type Bytes, type FloorPlan } from "./floor-plan.ts";
import { GuardTable } from "./guard-table.ts";

/** Each WebAssembly memory reserves gigabytes of address space, so a run keeps few, and a process few more. */
const MOST_PER_RUN = 4;
const MOST_SPARE = 6;
/** An arena that has held more guest memory is not worth clearing, and is left to the garbage collector. */
const MOST_CLEARED = 16 * 2 ** 20;

const spare: Arena[] = [];

/** A WebAssembly memory in which compiled code runs. A frame's guest memories move in, and stay. */
export class Arena implements Loan {
  readonly memory: WebAssembly.Memory;
  readonly view: DataView;
  readonly size: number;
  /** What the links are good for. */
  linkedFor: readonly unknown[] = [];
  readonly #linked = new Set<number>();
  #tenant: Frame | undefined;
  #plan: FloorPlan | undefined;
  #guests: { store: MemoryStore<unknown>; guards: GuardTable | undefined }[] = [];

  /** An arena for a frame to run in, to be given back to `leave`. Undefined if the host has no room. */
  static enter(frame: Frame, plan: FloorPlan): Arena | undefined {
    if (!plan.homes.some((home) => home?.kind === "memory")) return Arena.#vacant(plan);
    // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- only arenas are lent
    const arenas = frame.host.belongings.loans as Arena[];
    const own = arenas.findIndex((arena) => arena.#tenant === frame);
    const ended = arenas.findIndex(
      (arena) => arena.#tenant!.pc === arena.#tenant!.code.operations.length,
    );
    const taken = own >= 0 ? own : ended >= 0 ? ended : arenas.length === MOST_PER_RUN ? 0 : -1;
    let [arena] = taken >= 0 ? arenas.splice(taken, 1) : [];
    if (own < 0 || arena!.#plan !== plan) {
      if (arena) arena.#vacate(true);
      arena = Arena.#vacant(plan);
      if (arena) arena.#lease(frame, plan);
    }
    if (arena) arenas.push(arena);
    return arena;
  }

  static #vacant(plan: FloorPlan): Arena | undefined {
    const fitting = spare.filter(({ size }) => size === plan.size);
    const arena = fitting.findLast((each) => each.#plan === plan) ?? fitting.at(-1);
    try {
      const found = arena ? spare.splice(spare.indexOf(arena), 1)[0]! : new Arena(plan.size);
      found.#plan = plan;
      return found;
    } catch (error) {
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  }

  private constructor(size: number) {
    const pages = Math.ceil(size / 0x1_0000);
    this.memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.view = new DataView(this.memory.buffer);
    this.size = size;
    this.unlink();
  }

  giveBack(): void {
    this.#vacate(false);
  }

  leave(): void {
    if (!this.#tenant) this.#offer();
  }

  link(slot: number, key: number, region: number, door: number): void {
    const at = LINKS.at + (slot % LINKS.count) * LINKS.size;
    this.view.setInt32(at, key, true);
    this.view.setUint16(at + 4, region, true);
    this.view.setUint16(at + 6, door, true);
    this.#linked.add(at);
  }

  /** An empty link has the key 0. That would match address 0 in the first slot, which so gets another. */
  unlink(): void {
    for (const at of this.#linked) this.view.setInt32(at, 0, true);
    this.#linked.clear();
    this.view.setInt32(LINKS.at, 0x1000, true);
  }

  #lease(frame: Frame, plan: FloorPlan): void {
    this.#tenant = frame;
    this.#guests = plan.homes.flatMap((home, i) =>
      home?.kind === "memory" ? this.#moveIn(frame.stores[i] as MemoryStore<unknown>, home) : [],
    );
  }

  #moveIn(
    store: MemoryStore<unknown>,
    home: Bytes,
  ): { store: MemoryStore<unknown>; guards: GuardTable | undefined } {
    const { buffer } = this.memory;
    const pageSize = 2 ** store.pages.shift;
    store.moveTo(new Uint8Array(buffer, home.at, Math.ceil(home.reach / pageSize) * pageSize));
    const table = home.guards && new Uint8Array(buffer, home.guards.at, home.guards.size);
    const guards = table && new GuardTable(table, home.guards.shift, store, home.reach);
    store.listeners.plainness = guards?.update.bind(guards);
    return { store, guards };
  }

  /** Moves the tenant's memories out, which leaves zeros. Unless it `mustMove`, a large tenant stays for good. */
  #vacate(mustMove: boolean): void {
    const held = this.#guests.reduce(
      (sum, { store: { pages } }) => sum + pages.numbers.length * 2 ** pages.shift,
      0,
    );
    if (held > MOST_CLEARED && !mustMove) return;
    for (const { store, guards } of this.#guests.splice(0)) {
      guards?.clear();
      store.listeners.plainness = undefined;
      store.moveTo(undefined);
    }
    if (this.#tenant?.fetcher) this.linkedFor = [];
    this.#tenant = undefined;
    this.#offer();
  }

  #offer(): void {
    if (spare.push(this) > MOST_SPARE) spare.shift();
  }
}
