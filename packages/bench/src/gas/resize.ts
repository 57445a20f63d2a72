/** Changes one part of an input or of an operand, without knowing what it means. */
import type { Dice } from "#check/generate/dice";

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/** The most items in a list, and characters in a text. */
export const MAX_LENGTH = 2 ** 12;
const LAST_NUMERAL = /\d+(?=\D*$)/;

/** A number, or the last numeral in a text, with `more` added. Any other text gets a numeral. */
export function plus(value: unknown, more: number): unknown {
  if (typeof value === "number") return value + more;
  if (typeof value === "bigint") return value + BigInt(more);
  if (typeof value !== "string") return value;
  if (!LAST_NUMERAL.test(value)) return `${value}${more}`;
  return value.replace(LAST_NUMERAL, (digits) => String(BigInt(digits) + BigInt(more)));
}

/** A list of another length. One of whole numbers that ascend goes on ascending; any other repeats. */
export function stretched(items: readonly unknown[], length: number, counting = true): unknown[] {
  const from = items.length;
  const ascends = counting && items.every((item, i) => rises(items[i - 1], item));
  return Array.from({ length }, (_, i) =>
    ascends && i >= from ? plus(items[from - 1], i - from + 1) : items[i % from],
  );
}

function rises(before: unknown, item: unknown): boolean {
  const isWhole = Number.isSafeInteger(item) || (typeof item === "string" && /^\d+$/.test(item));
  return isWhole && (before === undefined || BigInt(before as string) < BigInt(item as string));
}

/**
 * Makes exactly one part of a value stand for `size`: a number becomes it, and a text or a list gets
 * that length. With `lists` false, a list keeps its length and one of its items changes.
 */
export function resized(value: unknown, size: number, dice: Dice, lists: boolean): unknown {
  if (typeof value === "number") return size;
  if (typeof value === "bigint") return BigInt(size);
  if (typeof value === "string") {
    if (LAST_NUMERAL.test(value) && !dice.oneIn(8)) return value.replace(LAST_NUMERAL, `${size}`);
    // Near the end, since a start is often a tag.
    const at = Math.max(0, value.length - dice.int(1, 2));
    return (
      value.slice(0, at) + value.charAt(at).repeat(Math.min(size, MAX_LENGTH)) + value.slice(at)
    );
  }
  if (Array.isArray(value) && value.length > 0) {
    if (lists && !dice.oneIn(4)) return stretched(value, Math.min(size, MAX_LENGTH));
    const at = dice.int(0, value.length - 1);
    return value.with(at, resized(value[at], size, dice, lists));
  }
  if (!isRecord(value) || Object.keys(value).length === 0) return value;
  const key = dice.pick(Object.keys(value));
  return { ...value, [key]: resized(value[key], size, dice, lists) };
}

export type Rewrite = (value: unknown) => unknown;

/** Applies `rewrite` from the outside in, and leaves alone the inside of whatever it changes. */
export function everywhere(value: unknown, rewrite: Rewrite): unknown {
  const changed = rewrite(value);
  if (changed !== value) return changed;
  if (Array.isArray(value)) return value.map((item) => everywhere(item, rewrite));
  if (!isRecord(value)) return value;
  const entries = Object.entries(value).map(([key, part]) => [key, everywhere(part, rewrite)]);
  return Object.fromEntries(entries);
}
