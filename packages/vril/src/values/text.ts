/** Values as text, exactly as the casts read and write them. A parser gives undefined on failure. */
import { MAX_INT, MIN_INT, type Scalar } from "./types.ts";

const FLOAT = /^[+-]?(?:NaN|Infinity|(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?[fFdD]?)$/;
const SPACE = 0x20;

export function floatToText(x: number): string {
  if (!Number.isFinite(x)) return String(x);
  if (x === 0) return Object.is(x, -0) ? "-0.0" : "0.0";
  const size = Math.abs(x);
  if (size >= 1e-3 && size < 1e7) return withPoint(String(x));
  if (size === Number.MIN_VALUE) return x < 0 ? "-4.9E-324" : "4.9E-324";
  const [digits, exponent] = x.toExponential().split("e");
  return `${withPoint(digits!)}E${Number(exponent)}`;
}

function withPoint(digits: string): string {
  return digits.includes(".") ? digits : `${digits}.0`;
}

export function toText(value: Scalar): string {
  return typeof value === "number" ? floatToText(value) : String(value);
}

export function parseFloatText(text: string): number | undefined {
  let [start, end] = [0, text.length];
  while (start < end && text.charCodeAt(start) <= SPACE) start++;
  while (start < end && text.charCodeAt(end - 1) <= SPACE) end--;
  const trimmed = text.slice(start, end);
  return FLOAT.test(trimmed) ? Number.parseFloat(trimmed) : undefined;
}

/** A decimal integer with an optional sign, if it fits 64 bits. */
export function parseIntText(text: string): bigint | undefined {
  // Testing the size first spares BigInt the conversion of a million digits.
  if (!/^[+-]?\d+$/.test(text) || Math.abs(Number(text)) > 2 ** 63) return undefined;
  const value = BigInt(text);
  return value >= MIN_INT && value <= MAX_INT ? value : undefined;
}

export function parseBoolText(text: string): boolean | undefined {
  return text === "true" ? true : text === "false" ? false : undefined;
}
