/** Sorts the values of any machine, typed or not, by what is likely to matter to an instruction. */
import { isObject } from "../difference.ts";

const LONGEST_TAG = 12;

/** Its type, as far as JavaScript shows it: for an object, its short strings, flags and nulls. */
export function kindOf(value: unknown): string {
  if (!isObject(value) || Array.isArray(value))
    return Array.isArray(value) ? "array" : typeof value;
  const isTag = (part: unknown): boolean =>
    part === null ||
    typeof part === "boolean" ||
    (typeof part === "string" && part.length <= LONGEST_TAG);
  return `{${Object.values(value).filter(isTag).map(String).join()}}`;
}

/** Its kind, and for each number in it, which boundary that is or how large. */
export function classOf(value: unknown): string {
  if (typeof value === "boolean") return String(value);
  if (typeof value === "string" || Array.isArray(value))
    return `${kindOf(value)} ${Math.min(value.length, 2)}`;
  return `${kindOf(value)} ${numbersIn(value).map(classOfNumber).join()}`;
}

/** How two values compare, by the first number in each. */
export function relationOf(first: unknown, second: unknown): string {
  const [[a], [b]] = [numbersIn(first), numbersIn(second)];
  if (a === undefined || b === undefined) return "";
  return a < b ? "<" : a > b ? ">" : "=";
}

function numbersIn(value: unknown): (number | bigint)[] {
  const parts = isObject(value) ? Object.values(value) : [value];
  return parts.filter((part) => typeof part === "number" || typeof part === "bigint").slice(0, 3);
}

function classOfNumber(number: number | bigint): string {
  if (typeof number === "number" && !Number.isInteger(number)) {
    return Number.isFinite(number) ? `${Math.sign(number)}.5` : String(number);
  }
  const [sign, size] = number < 0 ? ["-", -BigInt(number)] : ["", BigInt(number)];
  if (size <= 2n) return sign + String(size);
  const bits = size.toString(2).length;
  // The boundaries of the usual widths, signed and unsigned, are classes of their own.
  const isUsual = (width: number): boolean => width >= 8 && (width & (width - 1)) === 0;
  if ((size & (size + 1n)) === 0n && (isUsual(bits) || isUsual(bits + 1)))
    return `${sign}2^${bits}-1`;
  if ((size & (size - 1n)) === 0n && (isUsual(bits) || isUsual(bits - 1)))
    return `${sign}2^${bits - 1}`;
  return `${sign}${isUsual(bits) ? `top of ${bits}` : 2 ** Math.ceil(Math.log2(Math.max(bits, 4)))} bits`;
}
