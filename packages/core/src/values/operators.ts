/**
 * What each operator on typed values means, on BigInt and on JavaScript's numbers. `reference`
 * computes with these, and every printer of terms is tested against them. Where hardware differs,
 * they follow SMT-LIB.
 */

function bitLength(a: bigint): number {
  return a === 0n ? 0 : a.toString(2).length;
}

function rotateLeft(a: bigint, by: bigint, width: number): bigint {
  const count = by % BigInt(width);
  return (a << count) | (a >> (BigInt(width) - count));
}

type OnBits<Result> = (a: bigint, b: bigint, width: number) => Result;

/** Two bit vectors of one width give a third. The caller cuts the result to that width. */
export const BINARY = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  divU: (a, b) => (b === 0n ? -1n : a / b),
  remU: (a, b) => (b === 0n ? a : a % b),
  divS: (a, b, n) =>
    b === 0n ? (BigInt.asIntN(n, a) < 0n ? 1n : -1n) : BigInt.asIntN(n, a) / BigInt.asIntN(n, b),
  remS: (a, b, n) => (b === 0n ? a : BigInt.asIntN(n, a) % BigInt.asIntN(n, b)),
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  shl: (a, b, n) => (b < n ? a << b : 0n),
  shrU: (a, b, n) => (b < n ? a >> b : 0n),
  shrS: (a, b, n) => BigInt.asIntN(n, a) >> (b < n ? b : BigInt(n)),
  rotl: rotateLeft,
  rotr: (a, b, n) => rotateLeft(a, BigInt(n) - (b % BigInt(n)), n),
} satisfies Record<string, OnBits<bigint>>;

export const UNARY = {
  not: (a) => ~a,
  clz: (a, n) => BigInt(n - bitLength(a)),
  ctz: (a, n) => BigInt(a === 0n ? n : bitLength(a & -a) - 1),
  popcount: (a) => BigInt(a.toString(2).replaceAll("0", "").length),
} satisfies Record<string, (a: bigint, width: number) => bigint>;

export const COMPARISONS = {
  eq: (a, b) => a === b,
  ltU: (a, b) => a < b,
  ltS: (a, b, n) => BigInt.asIntN(n, a) < BigInt.asIntN(n, b),
} satisfies Record<string, OnBits<boolean>>;

export const FLOAT_BINARY = {
  fadd: (a, b) => a + b,
  fsub: (a, b) => a - b,
  fmul: (a, b) => a * b,
  fdiv: (a, b) => a / b,
  frem: (a, b) => a % b,
  fmin: (a, b) => Math.min(a, b),
  fmax: (a, b) => Math.max(a, b),
} satisfies Record<string, (a: number, b: number) => number>;

export const FLOAT_UNARY = {
  fneg: (a) => -a,
  fabs: Math.abs,
  fsqrt: Math.sqrt,
  ffloor: Math.floor,
  fceil: Math.ceil,
  ftrunc: Math.trunc,
  /** To the nearest whole number, and from half way to the even one. */
  fnearest: (a) => (Math.abs(a % 1) === 0.5 ? 2 * Math.round(a / 2) : Math.round(a)),
  /** To the nearest float of 32 bits. */
  fround: Math.fround,
} satisfies Record<string, (a: number) => number>;

export const FLOAT_COMPARISONS = {
  feq: (a, b) => a === b,
  flt: (a, b) => a < b,
  fle: (a, b) => a <= b,
} satisfies Record<string, (a: number, b: number) => boolean>;

/** Rounds toward zero and stops at the ends of the range. NaN gives 0. */
function saturate(a: number, min: bigint, max: bigint): bigint {
  if (Number.isNaN(a)) return 0n;
  return a <= min ? min : a >= max ? max : BigInt(Math.trunc(a));
}

const scratch = new DataView(new ArrayBuffer(8));

/** From a float to a bit vector of `width` bits. */
export const FROM_FLOAT = {
  toIntU: (a, n) => saturate(a, 0n, (1n << BigInt(n)) - 1n),
  toIntS: (a, n) => saturate(a, -(1n << BigInt(n - 1)), (1n << BigInt(n - 1)) - 1n),
  /** The IEEE 754 encoding in 32 or 64 bits. All NaNs get one, since hosts differ in theirs. */
  encode: (a, n) => {
    if (Number.isNaN(a)) return n === 32 ? 0x7fc0_0000n : 0x7ff8n << 48n;
    if (n === 32) scratch.setFloat32(0, a);
    else scratch.setFloat64(0, a);
    return n === 32 ? BigInt(scratch.getUint32(0)) : scratch.getBigUint64(0);
  },
} satisfies Record<string, (a: number, width: number) => bigint>;

/** From a bit vector of `width` bits, at most 64, to a float. */
export const TO_FLOAT = {
  fromIntU: (a) => Number(a),
  fromIntS: (a, n) => Number(BigInt.asIntN(n, a)),
  decode: (a, n) => {
    scratch.setBigUint64(0, a);
    return n === 32 ? scratch.getFloat32(4) : scratch.getFloat64(0);
  },
} satisfies Record<string, (a: bigint, width: number) => number>;
