/** The integer types, in the order of their numbers in an opcode. */
export const INTEGER_TYPES = ["i8", "i16", "i32", "i64", "i128"] as const;

export type IntegerType = (typeof INTEGER_TYPES)[number];
export type Type = IntegerType | "slice";

export const BITS = { i8: 8, i16: 16, i32: 32, i64: 64, i128: 128 } as const;

/** The type to which two operands are promoted. */
export function wider<T extends IntegerType>(a: T, b: T): T {
  return BITS[a] >= BITS[b] ? a : b;
}

/** The least and the greatest number that a type holds, read signed or unsigned. */
export function rangeOf(type: IntegerType, signed: boolean): readonly [min: bigint, max: bigint] {
  const size = 1n << BigInt(BITS[type]);
  return signed ? [-size / 2n, size / 2n - 1n] : [0n, size - 1n];
}
