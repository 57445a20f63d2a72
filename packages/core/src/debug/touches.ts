import { behaviour } from "../describe/op.ts";
import type { Access, Operation } from "../interfaces/code.ts";
import type { Frame } from "../interfaces/machine.ts";
import { Layout, operationOf } from "../program/operation.ts";
import { Stack } from "../state/stores.ts";

/** Of a long run of popped values, only so many at the top are shown. */
const MAX_TAKEN = 64;

/** For each of a frame's storages, some places as `CellView` numbers them. */
export type Places = readonly ReadonlySet<number>[];

/** Where the next instruction says that it will read, and where it will have written. */
export function touchesOf(frame: Frame): { reads: Places; writes: Places } {
  const reads = frame.stores.map(() => new Set<number>());
  const writes = frame.stores.map(() => new Set<number>());
  const operation = frame.code.operations[frame.pc];
  if (!operation || frame.calls) return { reads, writes };

  operation.reads.forEach((access, i) => {
    const { place } = operation.behaviour.reads[i]!;
    const marks = "writtenThrough" in place ? writes : reads;
    for (const each of placesOf(frame, access)) marks[access.storage]!.add(each);
  });
  for (const access of alsoReadBy(frame, operation)) {
    for (const each of placesOf(frame, access)) reads[access.storage]!.add(each);
  }
  const pushed = frame.stores.map(() => 0);
  for (const access of operation.writes) {
    const { kind, storage } = access;
    const places =
      kind === "push"
        ? [firstPushOf(frame, operation, storage) + pushed[storage]!++]
        : placesOf(frame, access);
    for (const each of places) writes[storage]!.add(each);
  }
  return { reads, writes };
}

function alsoReadBy({ code }: Frame, { instruction }: Operation): readonly Access[] {
  const reads = instruction.definition.alsoReads?.filter((each) => "place" in each);
  if (!reads) return [];
  const layout = new Layout();
  for (const storage of code.storage) layout.placeOf(storage);
  const links = { target: -1, nextAddress: 0, price: undefined };
  return operationOf(instruction, behaviour({ reads }), links, layout).reads;
}

function placesOf(frame: Frame, { kind, storage, index, value }: Access): readonly number[] {
  const store = frame.stores[storage];
  const top = store instanceof Stack ? store.depth - 1 : 0;
  switch (kind) {
    case "peek":
    case "pop":
      return [top - index];
    case "take": {
      const length = Math.min(value as number, MAX_TAKEN);
      return Array.from({ length }, (_, i) => top - index - length + 1 + i);
    }
    case "register":
    case "belt":
      return [index];
    case "registers":
      return value as readonly number[];
    default:
      return [];
  }
}

function firstPushOf(frame: Frame, { stacks }: Operation, storage: number): number {
  const store = frame.stores[storage];
  if (!(store instanceof Stack)) return 0;
  return store.depth - stacks.find((effect) => effect.storage === storage)!.pops;
}
