/** Storage counted as the EVM and Stylus count it, in 32-byte slots. */
import type { Context } from "../machine/storage.ts";
import { List, type Value } from "../machine/values.ts";
import { HEADER_SLOTS, sizeOf, SLOT_BYTES, slotsFor, type Place } from "../store/transaction.ts";

/** What an id holds; undefined for nothing. */
type Contents = Uint8Array | undefined;

/** How many of an id's first slots the run has touched (EIP-2929). They are in Stylus's cache too. */
function warmIn({ reach }: Place): number {
  return reach < 0 ? 0 : slotsFor(reach);
}

/** Of a missing id, only the flag is read. */
function slotsRead(place: Place): number {
  return (place.written ?? place.original) ? slotsFor(sizeOf(place)) : 1;
}

/** Stylus's cache is free at first. Each row is a number of accesses, and the gas that each later one adds. */
type Tiers = readonly (readonly [after: number, gas: number])[];
// prettier-ignore
const TIERS: Record<"read" | "write", Tiers> = {
  read: [[32, 2], [128, 8]],
  write: [[8, 7], [64, 3]],
};

function cacheGas(tiers: Tiers, before: number, slots: number): number {
  const past = (after: number): number => Math.max(0, Math.min(slots, before + slots - after));
  return tiers.reduce((sum, [after, gas]) => sum + gas * past(after), 0);
}

function coldReads(id: bigint, { transaction }: Context): number {
  const place = transaction.at(id);
  return Math.max(0, slotsRead(place) - warmIn(place));
}

export const readCounters = {
  coldSlots: coldReads,
  missedSlots: coldReads,
  warmSlots(id: bigint, { transaction }: Context): number {
    const place = transaction.at(id);
    return Math.min(slotsRead(place), warmIn(place));
  },
  cacheGas: (id: bigint, { transaction }: Context): number =>
    cacheGas(TIERS.read, transaction.slotsRead, slotsRead(transaction.at(id))),
};

function sameSlot(a: Contents, b: Contents, slot: number): boolean {
  if (slot === 0) return !a === !b;
  if (slot === 1) return (a?.length ?? 0) === (b?.length ?? 0);
  const start = (slot - HEADER_SLOTS) * SLOT_BYTES;
  for (let at = start; at < start + SLOT_BYTES; at++) {
    if ((a?.[at] ?? 0) !== (b?.[at] ?? 0)) return false;
  }
  return true;
}

/** A list that shrinks clears the slots that it leaves. */
function slotsWritten(value: Value, place: Place, { lists }: Context): number {
  return value instanceof List ? slotsFor(Math.max(lists.bytesOf(value).length, sizeOf(place))) : 0;
}

type Change = "warmSlots" | "setSlots" | "resetSlots" | "blindSlots";

/** Sorts the slots of a write by EIP-2200. */
function changes(value: Value, place: Place, context: Context): Record<Change, number> {
  const counts = { warmSlots: 0, setSlots: 0, resetSlots: 0, blindSlots: 0 };
  if (!(value instanceof List)) return counts;
  const [{ lists }, { original, written }] = [context, place];
  const [current, next] = [written ? lists.bytesOf(written) : original, lists.bytesOf(value)];
  const [slots, warm] = [slotsWritten(value, place, context), warmIn(place)];
  for (let slot = 0; slot < slots; slot++) {
    if (sameSlot(current, next, slot) || !sameSlot(original, current, slot)) {
      counts.warmSlots++;
      if (slot >= warm) counts.blindSlots++;
    } else if (sameSlot(original, undefined, slot)) counts.setSlots++;
    else counts.resetSlots++;
  }
  return counts;
}

const changed = (name: Change) => (value: Value, id: bigint, context: Context) =>
  changes(value, context.transaction.at(id), context)[name];

export const writeCounters = {
  coldSlots(value: Value, id: bigint, context: Context): number {
    const place = context.transaction.at(id);
    return Math.max(0, slotsWritten(value, place, context) - warmIn(place));
  },
  warmSlots: changed("warmSlots"),
  setSlots: changed("setSlots"),
  resetSlots: changed("resetSlots"),
  blindSlots: changed("blindSlots"),
  cacheGas(value: Value, id: bigint, context: Context): number {
    const { transaction } = context;
    const slots = slotsWritten(value, transaction.at(id), context);
    return cacheGas(TIERS.write, transaction.slotsWritten, slots);
  },
};
