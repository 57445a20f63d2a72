import { bits, toHex, type Bits, type BitsType } from "#core";

export const word: BitsType<256> = bits(256);
export type Word = Bits<256>;

/** `0x` and 40 lower-case hex digits. */
export type Address = string;

export const NO_BYTES: Uint8Array = new Uint8Array();

/** The address in a number's low 160 bits. */
export function addressOf(value: bigint): Address {
  return `0x${BigInt.asUintN(160, value).toString(16).padStart(40, "0")}`;
}

export function hexOf(value: bigint | Uint8Array): string {
  return `0x${typeof value === "bigint" ? value.toString(16) : toHex(value)}`;
}

const oneWord = new Uint8Array(32);
const quarters = new DataView(oneWord.buffer);

/** Big-endian bytes as a number. */
export function numberOf(bytes: Uint8Array): bigint {
  if (bytes.length > 32) return BigInt(hexOf(bytes));
  oneWord.fill(0).set(bytes, 32 - bytes.length);
  let value = 0n;
  for (let at = 0; at < 32; at += 8) value = (value << 64n) | quarters.getBigUint64(at);
  return value;
}

/** A number as `size` big-endian bytes. */
export function bytesOf(value: bigint, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  const digits = value.toString(16);
  for (let at = size - 1, end = digits.length; at >= 0 && end > 0; at--, end -= 2) {
    bytes[at] = parseInt(digits.slice(Math.max(0, end - 2), end), 16);
  }
  return bytes;
}

/** `size` bytes from `offset` on, with zeros for those past the end. It may not be a copy. */
export function padded(bytes: Uint8Array, offset: number, size: number): Uint8Array {
  if (offset + size <= bytes.length) return bytes.subarray(offset, offset + size);
  const part = new Uint8Array(size);
  if (offset < bytes.length) part.set(bytes.subarray(offset, offset + size));
  return part;
}

export function joined(...parts: readonly ArrayLike<number>[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((size, { length }) => size + length, 0));
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

/** How many 32-byte words it takes to hold so many bytes. */
export function wordsIn(size: number): number {
  return Math.ceil(size / 32);
}

export function powerModulo(base: bigint, exponent: bigint, reduce: (n: bigint) => bigint): bigint {
  let result = 1n;
  for (const bit of exponent.toString(2)) {
    result = reduce(result * result);
    if (bit === "1") result = reduce(result * base);
  }
  return result;
}
