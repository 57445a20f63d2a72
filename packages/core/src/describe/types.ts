/** The types that storage and operands can be given. */
import type { Read } from "../interfaces/effects.ts";
import type { Operand } from "../interfaces/operand.ts";
import { Bits, checkWidth, contentAs } from "../values/bits.ts";
import { Boxed } from "../values/boxed.ts";
import { Float, floatContentAs } from "../values/float.ts";
import { questioner } from "../values/symbols.ts";
import { Term, type Sort } from "../values/term.ts";
import type { ValueType } from "../values/type.ts";
import { effect } from "./effects.ts";

/** A type of one field. Calling it makes a value. */
export interface Scalar<Typed, Plain, Given> extends ValueType<Typed, Plain> {
  (value: Given): Typed;
  /** An operand, a constant or an address as a typed value. */
  of(read: Read<Given>): Read<Typed>;
}

// prettier-ignore
type NarrowWidth =
  | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 | 10 | 11 | 12 | 13 | 14 | 15 | 16
  | 17 | 18 | 19 | 20 | 21 | 22 | 23 | 24 | 25 | 26 | 27 | 28 | 29 | 30 | 31 | 32;

/** What storage holds for `N` bits. */
export type PlainBits<N extends number> = number extends N
  ? number | bigint
  : N extends NarrowWidth
    ? number
    : bigint;

export interface BitsType<N extends number = number> extends Scalar<
  Bits<N>,
  PlainBits<N>,
  number | bigint | boolean
> {
  readonly width: N;
}

export type FloatType<N extends 32 | 64 = 64> = Scalar<Float<N>, number, number>;
export type BoxedType<T> = Scalar<Boxed<T>, T, T>;

interface Conversions<Typed, Plain, Given> {
  readonly name: string;
  readonly sort: Sort;
  readonly signed?: boolean;
  readonly fromPlain: (value: Given) => unknown;
  readonly toPlain: (content: never) => Plain;
  readonly hold: (content: never) => Typed;
  readonly contentOf: (typed: unknown) => unknown;
}

function scalar<Typed, Plain, Given>({
  name,
  sort,
  signed = false,
  fromPlain,
  toPlain,
  hold,
  contentOf,
}: Conversions<Typed, Plain, Given>): Scalar<Typed, Plain, Given> {
  const make = (value: unknown): Typed => hold(fromPlain(value as Given) as never);
  const type: Scalar<Typed, Plain, Given> = Object.assign(
    Object.defineProperty((value: Given) => make(value), "name", { value: name }),
    {
      fields: [{ name: "", sort, signed }],
      layout: {},
      typed: make,
      plain: (typed: Typed) => toPlain(real(contentOf(typed)) as never),
      split: (plain: Plain) => [fromPlain(plain as unknown as Given)],
      join: (contents: readonly unknown[]) => toPlain(contents[0] as never),
      contentsOf: (typed: Typed) => [contentOf(typed)],
      holding: (contents: readonly unknown[]) => hold(contents[0] as never),
      of: (read: Read<Given>) => typedRead(type, read),
    },
  );
  return type;
}

/** A content that must not be a term. */
export function real(content: unknown): unknown {
  return content instanceof Term ? questioner().giveUp("it asks for a plain value") : content;
}

export function typedRead<Typed>(type: ValueType<Typed>, read: Read): Read<Typed> {
  const { place } = read;
  if (!["operand", "constant", "address", "nextAddress"].includes(place.kind)) {
    throw new TypeError(`${type.name}.of() takes an operand, a constant or an address`);
  }
  const operand = place.operand ?? (place.kind === "operand" ? (read as Operand) : undefined);
  return effect({ ...place, type, operand });
}

const bitsTypes = new Map<string, BitsType>();

/** Vectors of 1 to 512 bits. With `signed`, storage holds and shows them as signed numbers. */
export function bits<N extends number>(width: N, { signed = false } = {}): BitsType<N> {
  const name = `bits(${checkWidth(width)}${signed ? ", signed" : ""})`;
  if (!bitsTypes.has(name)) {
    const read = (content: bigint): bigint => (signed ? BigInt.asIntN(width, content) : content);
    const type = scalar<Bits, number | bigint, number | bigint | boolean>({
      name,
      sort: width,
      signed,
      fromPlain: (value) => contentAs(width, typeof value === "boolean" ? Number(value) : value),
      toPlain: width > 32 ? read : (content: bigint) => Number(read(content)),
      hold: (content: bigint) => new Bits<number>(width, content),
      contentOf: (typed) => contentAs(width, typed),
    });
    bitsTypes.set(name, Object.assign(type, { width }));
  }
  return bitsTypes.get(name) as unknown as BitsType<N>;
}

function floats<N extends 32 | 64>(precision: N): FloatType<N> {
  const contentOf = (value: unknown): unknown => floatContentAs(precision, value);
  return scalar<Float<N>, number, number>({
    name: `float${precision}`,
    sort: "float",
    fromPlain: contentOf,
    toPlain: (content: number) => content,
    hold: (content: number) => new Float(precision, content),
    contentOf,
  });
}

export const float32: FloatType<32> = floats(32);
export const float64: FloatType = floats(64);

const BOXED = scalar<Boxed, unknown, unknown>({
  name: "boxed",
  sort: "boxed",
  fromPlain: (value) => value,
  toPlain: (content) => content,
  hold: (content) => new Boxed(content),
  contentOf: (typed) => {
    if (typed instanceof Boxed) return typed.content;
    throw new TypeError(`expected a boxed value, but got ${typeof typed}`);
  },
});

/** Any JavaScript value, such as a string. Compiled code can move it, but not look into it. */
export function boxed<T>(): BoxedType<T> {
  return BOXED as BoxedType<T>;
}
