export const VALUE_TYPES = ["int", "float", "bool", "string"] as const;
export type ValueType = (typeof VALUE_TYPES)[number];

/** One element, as JavaScript holds it. An int is a signed 64-bit BigInt. */
export type Scalar<T extends ValueType = ValueType> = {
  int: bigint;
  float: number;
  bool: boolean;
  string: string;
}[T];

/** The contents of a cell: `values` in row-major order, and `[]` as the shape of a scalar. */
export interface Value<T extends ValueType = ValueType> {
  readonly type: T;
  readonly shape: readonly number[];
  readonly values: readonly Scalar<T>[];
}

/** The bytes of one element. */
export const WIDTH = { int: 8, float: 8, bool: 1, string: 8 } as const;

export const ZERO = { int: 0n, float: 0, bool: false, string: "" } as const;

const TYPES: Readonly<Record<string, ValueType>> = {
  bigint: "int",
  number: "float",
  boolean: "bool",
  string: "string",
};

export function typeOf(value: Scalar): ValueType {
  return TYPES[typeof value]!;
}

export const MIN_INT = -(2n ** 63n);
export const MAX_INT = 2n ** 63n - 1n;

export function countOf(shape: readonly number[]): number {
  let count = 1;
  // The other lengths may multiply to Infinity, and Infinity * 0 is NaN.
  for (const length of shape) count = length === 0 || count === 0 ? 0 : count * length;
  return count;
}

/** A type and shape as a Vnano declaration writes them: `float[2][3]`. */
export function describe(type: ValueType, shape: readonly number[]): string {
  return type + shape.map((length) => `[${length}]`).join("");
}
