/** One total for a report's state, whatever the ISA. */
import { toHex } from "../bytes/hex.ts";

/** In characters of JSON, before escapes. */
export const MAX_STATE_SIZE = 2 ** 26;
/** A value counts as at least this many, so that the number of values is bounded as well. */
const LEAST = 8;
/** Lists and long texts leave this much of the total to the keys and short values that follow them. */
const RESERVE = 2 ** 20;
/** A text up to this long is kept whole or left out, since the start of a numeral is another number. */
const SHORT = 1024;
const MAX_DEPTH = 1024;

/**
 * What is left of the total while an ISA's `state` runs. Whatever it makes through this stops when
 * the total is reached, so a state that would be cut is never made in full.
 */
export class StateRoom {
  /** Whether anything has been left out. */
  isCut = false;
  #left: number;

  constructor(size = MAX_STATE_SIZE - 2 * RESERVE) {
    this.#left = size;
  }

  /** The first of `length` items, as many as fit. */
  list<T>(length: number, itemAt: (index: number) => T): T[] {
    const items: T[] = [];
    while (items.length < length && this.#left > 0) {
      const left = this.#left;
      const item = itemAt(items.length);
      this.#left = left - sizeOf(item, left);
      items.push(item);
    }
    this.isCut ||= items.length < length;
    return items;
  }

  /** The start of a text, as much as fits. */
  text(text: string): string {
    const kept = startOf(text, this.#left);
    this.#left -= kept.length;
    this.isCut ||= kept.length < text.length;
    return kept;
  }

  /** The first bytes in hex, as many as fit. */
  hex(bytes: Uint8Array): string {
    const kept = bytes.subarray(0, Math.max(this.#left, SHORT) >> 1);
    this.#left -= 2 * kept.length;
    this.isCut ||= kept.length < bytes.length;
    return toHex(kept);
  }
}

function startOf(text: string, room: number): string {
  if (text.length <= Math.max(room, SHORT)) return text;
  return text.slice(0, Math.max(room, 0)).replace(/[\ud800-\udbff]$/, "");
}

const isList = (value: object): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);

function sizeOfLeaf(value: unknown): number {
  if (typeof value === "string") return Math.max(value.length + 3, LEAST);
  if (typeof value !== "number" && typeof value !== "bigint") return LEAST;
  return value > -1e6 && value < 1e6 && Number.isInteger(value)
    ? LEAST
    : Math.max(String(value).length + 1, LEAST);
}

/** The size of a value, or something above `most`. Parts that are shared count each time. */
function sizeOf(value: unknown, most: number, depth = 0): number {
  if (typeof value !== "object" || value === null) return sizeOfLeaf(value);
  if (depth > MAX_DEPTH) return Infinity;
  let size = LEAST;
  if (isList(value)) {
    for (let i = 0; i < value.length && size <= most; i++) {
      size += sizeOf(value[i], most - size, depth + 1);
    }
    return size;
  }
  for (const key of Object.keys(value)) {
    if (size > most) break;
    size += key.length + 3 + sizeOf(Reflect.get(value, key), most - size, depth + 1);
  }
  return size;
}

/** The value itself if it fits the total. Otherwise a copy of its start, which does. */
export function fitted<T>(value: T, total = MAX_STATE_SIZE): T {
  if (sizeOf(value, total) <= total) return value;
  const reserve = Math.min(RESERVE, total / 4);
  let left = total - 2 * SHORT;
  const copy = (part: unknown, depth: number): unknown => {
    if (typeof part !== "object" || part === null) {
      const kept = typeof part === "string" ? startOf(part, left - reserve) : part;
      left -= sizeOfLeaf(kept);
      return kept;
    }
    left -= LEAST;
    if (depth > MAX_DEPTH) return null;
    if (isList(part)) {
      const items: unknown[] = [];
      while (items.length < part.length && left > reserve) {
        items.push(copy(part[items.length], depth + 1));
      }
      return items;
    }
    const members: [string, unknown][] = [];
    for (const key of Object.keys(part)) {
      // Each level leaves some of the reserve to the levels above it.
      if (left - key.length <= (reserve * depth) / (depth + 1)) break;
      left -= key.length + 3;
      members.push([key, copy(Reflect.get(part, key), depth + 1)]);
    }
    return Object.fromEntries(members);
  };
  return copy(value, 0) as T;
}
