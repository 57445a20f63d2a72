/** Every operator of the IR: its operand types, its result type and its WebAssembly opcode. */

export type TypeName = "i32" | "i64" | "f64" | "v128";

export interface Signature<
  Params extends readonly TypeName[] = readonly TypeName[],
  Result extends TypeName = TypeName,
> {
  readonly params: Params;
  readonly result: Result;
  /** Opcodes behind a prefix byte are written `prefix << 8 | code`. */
  readonly code: number;
}

/** Operators that share a signature. */
function family<const P extends readonly TypeName[], R extends TypeName, Name extends string>(
  params: P,
  result: R,
  codes: Record<Name, number>,
): Record<Name, Signature<P, R>> {
  const entries = Object.entries<number>(codes);
  return Object.fromEntries(
    entries.map(([name, code]) => [name, { params, result, code }]),
  ) as Record<Name, Signature<P, R>>;
}

// prettier-ignore
export const i32Operators = {
  ...family(["i32", "i32"], "i32", {
    eq: 0x46, ne: 0x47, ltS: 0x48, ltU: 0x49, gtS: 0x4a, gtU: 0x4b,
    leS: 0x4c, leU: 0x4d, geS: 0x4e, geU: 0x4f,
    add: 0x6a, sub: 0x6b, mul: 0x6c, divS: 0x6d, divU: 0x6e, remS: 0x6f, remU: 0x70,
    and: 0x71, or: 0x72, xor: 0x73, shl: 0x74, shrS: 0x75, shrU: 0x76, rotl: 0x77, rotr: 0x78,
  }),
  ...family(["i32"], "i32", {
    eqz: 0x45, clz: 0x67, ctz: 0x68, popcnt: 0x69, extend8S: 0xc0, extend16S: 0xc1,
  }),
  ...family(["i32"], "i64", { toI64S: 0xac, toI64U: 0xad }),
  ...family(["i32"], "f64", { toF64S: 0xb7, toF64U: 0xb8 }),
};

// prettier-ignore
export const i64Operators = {
  ...family(["i64", "i64"], "i32", {
    eq: 0x51, ne: 0x52, ltS: 0x53, ltU: 0x54, gtS: 0x55, gtU: 0x56,
    leS: 0x57, leU: 0x58, geS: 0x59, geU: 0x5a,
  }),
  ...family(["i64", "i64"], "i64", {
    add: 0x7c, sub: 0x7d, mul: 0x7e, divS: 0x7f, divU: 0x80, remS: 0x81, remU: 0x82,
    and: 0x83, or: 0x84, xor: 0x85, shl: 0x86, shrS: 0x87, shrU: 0x88, rotl: 0x89, rotr: 0x8a,
  }),
  ...family(["i64"], "i64", {
    clz: 0x79, ctz: 0x7a, popcnt: 0x7b, extend8S: 0xc2, extend16S: 0xc3, extend32S: 0xc4,
  }),
  ...family(["i64"], "i32", { eqz: 0x50, toI32: 0xa7 }),
  ...family(["i64"], "f64", { toF64S: 0xb9, toF64U: 0xba, asF64: 0xbf }),
};

// Conversions to integers saturate and turn NaN into 0, so that they never trap.
// prettier-ignore
export const f64Operators = {
  ...family(["f64", "f64"], "i32", { eq: 0x61, ne: 0x62, lt: 0x63, gt: 0x64, le: 0x65, ge: 0x66 }),
  ...family(["f64", "f64"], "f64", {
    add: 0xa0, sub: 0xa1, mul: 0xa2, div: 0xa3, min: 0xa4, max: 0xa5, copysign: 0xa6,
  }),
  ...family(["f64"], "f64", {
    abs: 0x99, neg: 0x9a, ceil: 0x9b, floor: 0x9c, trunc: 0x9d, nearest: 0x9e, sqrt: 0x9f,
  }),
  ...family(["f64"], "i32", { toI32S: 0xfc02, toI32U: 0xfc03 }),
  ...family(["f64"], "i64", { toI64S: 0xfc06, toI64U: 0xfc07, asI64: 0xbd }),
};

export const v128Operators = {
  ...family(["v128", "v128"], "v128", { and: 0xfd4e, andNot: 0xfd4f, or: 0xfd50, xor: 0xfd51 }),
  ...family(["v128"], "v128", { not: 0xfd4d }),
  ...family(["v128", "v128", "v128"], "v128", { bitselect: 0xfd52 }),
  ...family(["v128"], "i32", { anyTrue: 0xfd53 }),
};

// prettier-ignore
export const i8x16Operators = {
  ...family(["i32"], "v128", { splat: 0xfd0f }),
  ...family(["v128", "v128"], "v128", {
    swizzle: 0xfd0e, eq: 0xfd23, ne: 0xfd24, ltS: 0xfd25, ltU: 0xfd26, gtS: 0xfd27, gtU: 0xfd28,
    leS: 0xfd29, leU: 0xfd2a, geS: 0xfd2b, geU: 0xfd2c, narrowS: 0xfd65, narrowU: 0xfd66,
    add: 0xfd6e, sub: 0xfd71, minS: 0xfd76, minU: 0xfd77, maxS: 0xfd78, maxU: 0xfd79,
  }),
  ...family(["v128"], "v128", { abs: 0xfd60, neg: 0xfd61, popcnt: 0xfd62 }),
  ...family(["v128", "i32"], "v128", { shl: 0xfd6b, shrS: 0xfd6c, shrU: 0xfd6d }),
  ...family(["v128"], "i32", { allTrue: 0xfd63, bitmask: 0xfd64 }),
};

// prettier-ignore
export const i16x8Operators = {
  ...family(["i32"], "v128", { splat: 0xfd10 }),
  ...family(["v128", "v128"], "v128", {
    eq: 0xfd2d, ne: 0xfd2e, narrowS: 0xfd85, narrowU: 0xfd86, add: 0xfd8e, sub: 0xfd91, mul: 0xfd95,
  }),
  ...family(["v128"], "v128", {
    extendLowS: 0xfd87, extendHighS: 0xfd88, extendLowU: 0xfd89, extendHighU: 0xfd8a,
  }),
  ...family(["v128"], "i32", { allTrue: 0xfd83, bitmask: 0xfd84 }),
};

// prettier-ignore
export const i32x4Operators = {
  ...family(["i32"], "v128", { splat: 0xfd11 }),
  ...family(["v128", "v128"], "v128", {
    eq: 0xfd37, ne: 0xfd38, ltS: 0xfd39, ltU: 0xfd3a, gtS: 0xfd3b, gtU: 0xfd3c,
    leS: 0xfd3d, leU: 0xfd3e, geS: 0xfd3f, geU: 0xfd40, add: 0xfdae, sub: 0xfdb1, mul: 0xfdb5,
    minS: 0xfdb6, minU: 0xfdb7, maxS: 0xfdb8, maxU: 0xfdb9,
  }),
  ...family(["v128"], "v128", {
    abs: 0xfda0, neg: 0xfda1,
    extendLowS: 0xfda7, extendHighS: 0xfda8, extendLowU: 0xfda9, extendHighU: 0xfdaa,
  }),
  ...family(["v128", "i32"], "v128", { shl: 0xfdab, shrS: 0xfdac, shrU: 0xfdad }),
  ...family(["v128"], "i32", { allTrue: 0xfda3, bitmask: 0xfda4 }),
};

// prettier-ignore
export const i64x2Operators = {
  ...family(["i64"], "v128", { splat: 0xfd12 }),
  ...family(["v128", "v128"], "v128", {
    add: 0xfdce, sub: 0xfdd1, mul: 0xfdd5,
    eq: 0xfdd6, ne: 0xfdd7, ltS: 0xfdd8, gtS: 0xfdd9, leS: 0xfdda, geS: 0xfddb,
    extmulLowS: 0xfddc, extmulHighS: 0xfddd, extmulLowU: 0xfdde, extmulHighU: 0xfddf,
  }),
  ...family(["v128"], "v128", {
    abs: 0xfdc0, neg: 0xfdc1,
    extendLowS: 0xfdc7, extendHighS: 0xfdc8, extendLowU: 0xfdc9, extendHighU: 0xfdca,
  }),
  ...family(["v128", "i32"], "v128", { shl: 0xfdcb, shrS: 0xfdcc, shrU: 0xfdcd }),
  ...family(["v128"], "i32", { allTrue: 0xfdc3, bitmask: 0xfdc4 }),
};

// prettier-ignore
export const f64x2Operators = {
  ...family(["f64"], "v128", { splat: 0xfd14 }),
  ...family(["v128", "v128"], "v128", {
    eq: 0xfd47, ne: 0xfd48, lt: 0xfd49, gt: 0xfd4a, le: 0xfd4b, ge: 0xfd4c,
    add: 0xfdf0, sub: 0xfdf1, mul: 0xfdf2, div: 0xfdf3,
    min: 0xfdf4, max: 0xfdf5, pmin: 0xfdf6, pmax: 0xfdf7,
  }),
  ...family(["v128"], "v128", {
    ceil: 0xfd74, floor: 0xfd75, trunc: 0xfd7a, nearest: 0xfd94,
    abs: 0xfdec, neg: 0xfded, sqrt: 0xfdef, convertLowS: 0xfdfe, convertLowU: 0xfdff,
  }),
};

/** A way to read memory and, if it has a `store` opcode, to write it. */
export interface Access<T extends TypeName = TypeName> {
  readonly type: T;
  readonly load: number;
  readonly store?: number;
}

export const accesses = {
  i8: { type: "i32", load: 0x2c, store: 0x3a },
  u8: { type: "i32", load: 0x2d, store: 0x3a },
  i16: { type: "i32", load: 0x2e, store: 0x3b },
  u16: { type: "i32", load: 0x2f, store: 0x3b },
  i32: { type: "i32", load: 0x28, store: 0x36 },
  /** Four bytes, zero-extended to an i64. */
  u32: { type: "i64", load: 0x35, store: 0x3e },
  i64: { type: "i64", load: 0x29, store: 0x37 },
  f64: { type: "f64", load: 0x2b, store: 0x39 },
  v128: { type: "v128", load: 0xfd00, store: 0xfd0b },
  /** Eight bytes, in both halves of a vector. */
  splat64: { type: "v128", load: 0xfd0a },
  /** Eight bytes, in the low half of a vector of zeros. */
  low64: { type: "v128", load: 0xfd5d },
} as const satisfies Record<string, Access>;
