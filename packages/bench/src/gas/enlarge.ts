/** Makes a part of an input or of an operand larger, without knowing what it means. */
import type { Dice } from "#check/generate/dice";
import { everywhere, isRecord, MAX_LENGTH, stretched, type Rewrite } from "./resize.ts";

/** The most values and characters in an input or an operand. */
const MAX_SIZE = 2 ** 14;
const WIDTHS = [16, 32, 64, 128];

/** A value and what is in it, with two items standing for all of a list's. */
function partsOf(value: unknown): unknown[] {
  if (Array.isArray(value)) return [value, ...value.slice(0, 2).flatMap(partsOf)];
  return isRecord(value) ? Object.values(value).flatMap(partsOf) : [value];
}

/** About how many values are in it. */
export function sizeOf(value: unknown): number {
  if (typeof value === "string") return 1 + value.length / 8;
  const parts: unknown[] = Array.isArray(value)
    ? value
    : Object.values(isRecord(value) ? value : {});
  return parts.reduce<number>((sum, part) => sum + sizeOf(part), 1);
}

/**
 * A change to one part of `value` and to all that is like it, in whatever it is applied to: lists
 * of one length, and a length that several instructions state, most often have to stay equal.
 */
export function enlargement(value: unknown, dice: Dice): Rewrite {
  const parts = partsOf(value);
  // A list of one is often a single value in a wrapper, so it is drawn no more than any other part.
  const lists = parts.filter((part) => Array.isArray(part) && part.length > 1);
  const part = dice.pick(lists.length > 0 && dice.oneIn(2) ? lists : parts);
  const larger = Array.isArray(part) ? undefined : largerScalar(part, dice);
  const rewrite: Rewrite = Array.isArray(part)
    ? stretching(part.length, dice)
    : (each) => (each === part ? larger : each);
  return (whole) => {
    const changed = everywhere(whole, rewrite);
    return sizeOf(changed) <= MAX_SIZE ? changed : whole;
  };
}

function factorOf(dice: Dice): number {
  return Math.round(2 ** (dice.int(4, 44) / 4));
}

function stretching(from: number, dice: Dice): Rewrite {
  const length = Math.min(from * factorOf(dice), MAX_LENGTH);
  const [counting, withNumbers] = [dice.oneIn(2), !dice.oneIn(3)];
  return (value) => {
    if (withNumbers && value === from) return length;
    if (!Array.isArray(value) || value.length !== from) return value;
    const items: unknown[] = value;
    if (withNumbers && items.includes(from)) return items;
    return stretched(items, length, counting);
  };
}

function largerScalar(value: unknown, dice: Dice): unknown {
  if (typeof value === "number") {
    return dice.oneIn(4) ? 2 ** dice.pick([4, 8, 16]) - 1 : (value || 1) * factorOf(dice);
  }
  if (typeof value === "bigint") return largerInteger(value, dice);
  if (typeof value !== "string") return value;
  const numerals = [...value.matchAll(/\d{1,40}/g)];
  if (numerals.length > 0 && !dice.oneIn(8)) {
    const { 0: digits, index } = dice.pick(numerals);
    const larger = largerInteger(BigInt(digits), dice);
    return `${value.slice(0, index)}${larger}${value.slice(index + digits.length)}`;
  }
  // Near the end, since a start is often a tag.
  const at = Math.max(0, value.length - dice.int(1, 2));
  const more = Math.min(value.length * factorOf(dice), Math.max(0, MAX_LENGTH - value.length));
  return value.slice(0, at) + value.charAt(at).repeat(more) + value.slice(at);
}

function largerInteger(value: bigint, dice: Dice): bigint {
  if (!dice.oneIn(3)) return (value || 1n) * BigInt(factorOf(dice));
  const digits = dice.pick(WIDTHS) / 16;
  const full = dice.list(digits, digits, () => BigInt(dice.int(0, 0xffff)));
  return full.reduce((high, low) => (high << 16n) | low) >> 1n;
}
