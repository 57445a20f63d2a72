import { trap } from "#core";
import type { Lists } from "../machine/lists.ts";
import type { List, ListKind } from "../machine/values.ts";
import { ITEM_BYTES } from "../numbers/items.ts";
import type { Routine } from "./routines.ts";
import type { Entry, ListEntry, VectorStore } from "./store.ts";

/** One id, and what a run has done to it. */
export interface Place {
  readonly id: bigint;
  /** What it held when the run began: data, or a routine's bytecode. */
  readonly original: Uint8Array | undefined;
  readonly routine: Routine | undefined;
  /** The run's latest write, which stays in the heap until the run ends. */
  written: List | undefined;
  /** The most bytes read or written there: the slots that hold them are warm. -1 if it is untouched. */
  reach: number;
}

export const SLOT_BYTES = 32;
/** An id has a slot for its presence flag and one for its length, and then its data. */
export const HEADER_SLOTS = 2;

export const slotsFor = (bytes: number): number => HEADER_SLOTS + Math.ceil(bytes / SLOT_BYTES);

/** How many bytes a place holds now. */
export function sizeOf({ written, original }: Place): number {
  return written ? written.length * ITEM_BYTES : (original?.length ?? 0);
}

/** A run's view of storage. Nothing reaches the store before `commit`. */
export class Transaction {
  /** Storage as the run found it. */
  readonly original: ReadonlyMap<bigint, Entry>;
  /** How many 32-byte slots the run has read and written, each time counted. */
  slotsRead = 0;
  slotsWritten = 0;
  readonly #routines: ReadonlyMap<bigint, Routine>;
  readonly #lists: Lists;
  readonly #store: VectorStore | undefined;
  readonly #places = new Map<bigint, Place>();
  /** An instruction's counters and its `run` all ask for the same id, and hashing a BigInt is slow. */
  #latest: Place | undefined;

  constructor(
    original: ReadonlyMap<bigint, Entry>,
    routines: ReadonlyMap<bigint, Routine>,
    lists: Lists,
    store: VectorStore | undefined,
  ) {
    this.original = original;
    this.#routines = routines;
    this.#lists = lists;
    this.#store = store;
  }

  at(id: bigint): Readonly<Place> {
    return this.#at(id);
  }

  load(id: bigint, kind: ListKind): List {
    const place = this.#at(id);
    const { written, original, routine } = place;
    if (!written && (!original || routine)) return notFound(place, "code, not data");
    this.#read(place);
    if (written) return this.#lists.copyAs(kind, written);
    const list = this.#lists.create(kind, original!.length / ITEM_BYTES);
    this.#lists.heap.u8.set(original!, list.address);
    return list;
  }

  /** Takes the list over, without copying it. */
  store(id: bigint, list: List): void {
    const place = this.#at(id);
    const bytes = Math.max(list.length * ITEM_BYTES, sizeOf(place));
    place.reach = Math.max(place.reach, bytes);
    this.slotsWritten += slotsFor(bytes);
    if (place.written) this.#lists.drop(place.written);
    place.written = list;
  }

  fetch(id: bigint): Routine {
    const place = this.#at(id);
    const routine = this.routineAt(id) ?? notFound(place, "data, not code");
    this.#read(place);
    return routine;
  }

  routineAt(id: bigint): Routine | undefined {
    const { written, routine } = this.#at(id);
    return written ? undefined : routine;
  }

  /** Storage as it stands, with views of the heap for what the run has written. */
  current(): Map<bigint, Entry> {
    return new Map([...this.original, ...this.#writes()]);
  }

  commit(): void {
    if (!this.#store) return;
    const copies = new Map<bigint, ListEntry>();
    for (const [id, { kind, bytes }] of this.#writes())
      copies.set(id, { kind, bytes: bytes.slice() });
    this.#store.commit(copies);
  }

  *#writes(): Generator<[bigint, ListEntry]> {
    for (const [id, { written }] of this.#places) {
      if (written) yield [id, { kind: written.kind, bytes: this.#lists.bytesOf(written) }];
    }
  }

  #at(id: bigint): Place {
    if (this.#latest?.id === id) return this.#latest;
    let place = this.#places.get(id);
    if (!place) {
      const entry = this.original.get(id);
      const routine = entry?.kind === "code" ? this.#routines.get(id) : undefined;
      const original = entry?.kind === "code" ? routine!.program.bytes : entry?.bytes;
      this.#places.set(id, (place = { id, original, routine, written: undefined, reach: -1 }));
    }
    return (this.#latest = place);
  }

  #read(place: Place): void {
    const bytes = sizeOf(place);
    place.reach = Math.max(place.reach, bytes);
    this.slotsRead += slotsFor(bytes);
  }
}

function notFound({ id, written, original }: Place, otherwise: string): never {
  return trap("NotFound", `id ${id} holds ${(written ?? original) ? otherwise : "nothing"}`);
}
