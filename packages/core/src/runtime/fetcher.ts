import { ITSELF } from "../describe/flow.ts";
import type { Unit } from "../interfaces/backend.ts";
import type { Operation } from "../interfaces/code.ts";
import type { Fetcher, Fragment } from "../interfaces/fetching.ts";
import type { Image } from "../interfaces/image.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Frame } from "../interfaces/machine.ts";
import { targetOf, wrapped } from "../program/fragment.ts";
import type { MemoryStore } from "../state/memory.ts";
import { Fragments, isData, isIn } from "./fragments.ts";

/** Fragments are indexed by the zones of this many bytes that they lie in. */
const ZONE = 256;

/** A frame whose code can be swapped. */
type Movable = Frame & { unit: Unit; code: Unit["code"]; awaitsInterrupt(): boolean };

/** One frame's view of the code in its memory. */
export class FrameFetcher implements Fetcher {
  changes = 0;
  isStale = false;
  haltedAt: number | undefined;
  readonly space: Fragments;
  readonly #frame: Movable;
  readonly #whole: Unit;
  readonly #isa: Isa;
  readonly #image: Image;
  readonly #memory: MemoryStore<unknown>;
  /** The fragments whose bytes the memory holds, and watches. */
  readonly #zones = new Map<number, Set<Fragment>>();
  /** The latest of those to have an instruction at each address. */
  readonly #byAddress = new Map<number, Fragment>();
  #current: Fragment | undefined;
  /** Where the run goes on once `pc` is at the end of the fragment. Undefined if it halts there. */
  #next: number | undefined;

  /** Copies the program into the frame's memory, which may trap. */
  constructor(frame: Movable) {
    const { program, storage } = frame.code;
    this.#frame = frame;
    this.#whole = frame.unit;
    this.#isa = program.isa;
    this.#image = program.image!;
    this.space = Fragments.of(frame.unit);
    this.#memory = frame.stores[storage.indexOf(this.#isa.fetchesFrom!)] as MemoryStore<unknown>;
    this.#memory.listeners.change = (address) => {
      this.#dropAt(address);
    };
    for (const { address, bytes, size = bytes.length } of this.#image.segments) {
      this.#memory.grow(address + size);
      this.#memory.place(address, bytes);
    }
    this.restart();
  }

  /** Makes the program's entry the next address. */
  restart(): void {
    this.#leave(this.#image.entry);
  }

  indexOf(address: number): number {
    const index = this.isStale ? undefined : this.#current?.indexes.get(address);
    if (index !== undefined) return index;
    this.#next = address;
    return this.#frame.code.operations.length;
  }

  leaveBy({ instruction }: Operation): number {
    const { address, definition } = instruction;
    const target = targetOf(this.#isa, instruction);
    this.#next = target ?? (definition.flow.haltsOnItself ? this.#stayAt(address) : undefined);
    return this.#frame.code.operations.length;
  }

  settle(): boolean {
    const { code, pc, calls } = this.#frame;
    const isInside = pc < code.operations.length;
    if (isInside ? !this.isStale || calls : this.#next === undefined) return false;
    this.goTo(isInside ? code.operations[pc]!.instruction.address : this.#next!);
    return true;
  }

  goTo(address: number): void {
    if (address >= ITSELF && this.#memory.limit === 2 ** 16) {
      this.#leave(this.#stayAt(address - ITSELF));
      return;
    }
    if (this.#isEnd(address)) {
      this.haltedAt = address;
      this.#leave(undefined);
      return;
    }
    const frame = this.#frame;
    // An instruction by itself is not watched, so even a jump to itself must fetch it again.
    this.#current = this.#fragmentAt(address);
    const fragment = this.#current ?? this.space.singleAt(this.#memory, address);
    this.#next = wrapped(this.#isa, fragment.start + fragment.bytes.length);
    this.isStale = false;
    frame.unit = fragment.unit;
    frame.code = fragment.unit.code;
    frame.pc = fragment.indexes.get(address)!;
  }

  steadyFragmentAt(address: number): Fragment | undefined {
    return this.#isEnd(address) ? undefined : this.#fragmentAt(address);
  }

  routineBefore(address: number): number | undefined {
    let nearest: number | undefined;
    for (const start of this.space.routines)
      if (start <= address && start > (nearest ?? -1)) nearest = start;
    return nearest;
  }

  holds(fragment: Fragment): boolean {
    if (this.#zones.get(zoneOf(fragment.start))?.has(fragment)) return true;
    if (!isIn(this.#memory, fragment) || this.space.hasRestless(fragment)) return false;
    this.#watch(fragment);
    return true;
  }

  /** Where a jump to itself goes: round again if an interrupt will end the wait, or else nowhere. */
  #stayAt(address: number): number | undefined {
    if (this.#frame.awaitsInterrupt()) return address;
    this.haltedAt = address;
    return undefined;
  }

  #leave(next: number | undefined): void {
    this.#current = undefined;
    this.#next = next;
    Object.assign(this.#frame, { unit: this.#whole, code: this.#whole.code, pc: 0 });
  }

  /** Running off the end of an assembled program halts, unless code has been stored there. */
  #isEnd(address: number): boolean {
    if (address !== this.#image.end) return false;
    return this.#memory
      .peek(address, this.#isa.encoding?.opcodeBytes ?? 1)
      .every((byte) => byte === 0);
  }

  #fragmentAt(address: number): Fragment | undefined {
    const known = this.#byAddress.get(address);
    if (known || this.space.isRestless(address)) return known;
    const fragment = this.space.steadyAt(this.#memory, address);
    if (isData(fragment.unit)) return undefined;
    this.#watch(fragment);
    return fragment;
  }

  #watch(fragment: Fragment): void {
    for (const zone of zonesOf(fragment)) {
      this.#zones.set(zone, (this.#zones.get(zone) ?? new Set()).add(fragment));
    }
    fragment.indexes.forEach((_, address) => this.#byAddress.set(address, fragment));
    this.#memory.watch(fragment.start, endOf(fragment), true);
  }

  /** Forgets every fragment that has a byte at `changed`. */
  #dropAt(changed: number): void {
    const covers = (fragment: Fragment): boolean =>
      changed >= fragment.start && changed < endOf(fragment);
    const stale = [...(this.#zones.get(zoneOf(changed)) ?? [])].filter(covers);
    const rewritten = new Set<number>();
    for (const fragment of stale) {
      for (const zone of zonesOf(fragment)) this.#zones.get(zone)!.delete(fragment);
      const addresses = [...fragment.indexes.keys()];
      for (const address of addresses) {
        if (this.#byAddress.get(address) === fragment) this.#byAddress.delete(address);
      }
      rewritten.add(addresses.findLast((address) => address <= changed)!);
      this.#memory.watch(fragment.start, endOf(fragment), false);
      if (fragment === this.#current) this.isStale = true;
    }
    // Fragments may overlap, and those that stay must still be watched.
    const near = new Set(stale.flatMap(zonesOf).flatMap((zone) => [...this.#zones.get(zone)!]));
    for (const fragment of near) this.#memory.watch(fragment.start, endOf(fragment), true);
    for (const address of rewritten) this.space.noteRewrite(address);
    this.changes++;
  }
}

function endOf({ start, bytes }: Fragment): number {
  return start + bytes.length;
}

function zoneOf(address: number): number {
  return Math.floor(address / ZONE);
}

function zonesOf(fragment: Fragment): number[] {
  const first = zoneOf(fragment.start);
  return Array.from({ length: zoneOf(endOf(fragment) - 1) - first + 1 }, (_, i) => first + i);
}
