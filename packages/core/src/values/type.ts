import type { Sort } from "./term.ts";

export interface Field {
  /** Empty in a type that is not a record. */
  readonly name: string;
  readonly sort: Sort;
  /** For a bit vector: whether its plain value is signed. */
  readonly signed: boolean;
  /** In a type made by `where`: the content that the field is known to have. */
  readonly fixed?: { readonly content: unknown };
}

/**
 * A type of value. Storage holds `Plain` values, which hooks and the final state see; `run` is
 * given `Typed` ones. The members are for compilers, which hold a value as its fields' *contents*:
 * an unsigned bigint, a float's number, a boxed value, or a term for one of those.
 */
export interface ValueType<Typed = unknown, Plain = unknown> {
  /** As the manual shows it: `bits(32)`. */
  readonly name: string;
  readonly fields: readonly Field[];
  /** Types that convert plain values in the same way have the same one. */
  readonly layout: object;
  /** A record's own conversion between a plain value and its plain fields. */
  readonly mapping?: Mapping<Plain, Record<string, unknown>>;
  typed(plain: Plain): Typed;
  plain(typed: Typed): Plain;
  /** From a plain value to its contents, and back. */
  split(plain: Plain): unknown[];
  join(contents: readonly unknown[]): Plain;
  /** From a typed value to its contents, and back. A value of another type is thrown as an error. */
  contentsOf(typed: Typed): unknown[];
  holding(contents: readonly unknown[]): Typed;
}

/** How a machine's own JavaScript values map to a record. Each must undo the other. */
export interface Mapping<Plain, Fields> {
  /** A field that is left out is zero. */
  unpack(value: Plain): Partial<Fields>;
  pack(fields: Fields): Plain;
}
