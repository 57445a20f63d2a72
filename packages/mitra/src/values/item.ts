import { BITS, type IntegerType, type Type } from "./types.ts";

/**
 * What a belt position or a local holds. Every item tells its own type, since the final state shows
 * it even where the verifier could not know it. The two commonest types need no wrapper for that:
 * an `i32` is a number (its bits as a signed 32-bit integer, which V8 never boxes) and an `i64` is
 * an unsigned bigint.
 */
export type Item = number | bigint | Short | Long | Slice | Nan;

export interface Short {
  readonly type: "i8" | "i16";
  readonly bits: number;
}

export interface Long {
  readonly type: "i128";
  readonly bits: bigint;
}

/** A window on RAM or on transaction data. */
export interface Slice {
  readonly type: "slice";
  readonly memory: DataView;
  readonly start: number;
  readonly length: number;
  readonly writable: boolean;
}

export interface Nan {
  readonly type: Type;
  readonly bits: null;
}

/** There is one NaN of each type, so `===` recognises it. */
export const NAN: Readonly<Record<Type, Nan>> = {
  i8: { type: "i8", bits: null },
  i16: { type: "i16", bits: null },
  i32: { type: "i32", bits: null },
  i64: { type: "i64", bits: null },
  i128: { type: "i128", bits: null },
  slice: { type: "slice", bits: null },
};

/** Every `i8` is one of these, so a comparison allocates nothing. */
export const BYTES: readonly Short[] = Array.from({ length: 256 }, (_, bits) => ({
  type: "i8",
  bits,
}));

export const ZERO = BYTES[0]!;

export function typeOf(item: Item): Type {
  if (typeof item === "object") return item.type;
  return typeof item === "number" ? "i32" : "i64";
}

export function isNan(item: Item): item is Nan {
  return typeof item === "object" && (item as Nan | Short).bits === null;
}

/** The item of `type` that has the low bits of `value`. */
export function integer(type: IntegerType, value: bigint): Item {
  switch (type) {
    case "i8":
      return BYTES[Number(BigInt.asUintN(8, value))]!;
    case "i16":
      return { type, bits: Number(BigInt.asUintN(16, value)) };
    case "i32":
      return Number(BigInt.asIntN(32, value));
    case "i64":
      return BigInt.asUintN(64, value);
    case "i128":
      return { type, bits: BigInt.asUintN(128, value) };
  }
}

/** The number that an integer item stands for; undefined for NaN. */
export function valueOf(item: Item, signed = false): bigint | undefined {
  if (typeof item === "number") return BigInt(signed ? item : item >>> 0);
  if (typeof item === "bigint") return signed ? BigInt.asIntN(64, item) : item;
  const { type, bits } = item as Short | Long | Nan;
  if (bits === null) return undefined;
  return signed ? BigInt.asIntN(BITS[type], BigInt(bits)) : BigInt(bits);
}

/**
 * An integer item as a length or an index: unsigned, and `Infinity` for NaN, which thus lies outside
 * everything. Rounding a huge value does no harm, for the same reason.
 */
export function extentOf(item: Item): number {
  if (typeof item === "number") return item >>> 0;
  return Number(typeof item === "bigint" ? item : ((item as Short | Long | Nan).bits ?? Infinity));
}
