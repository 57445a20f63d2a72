import type { Operand } from "./operand.ts";
import type { Storage } from "./storage.ts";

/** A position, count or register: fixed, or taken from one of the instruction's operands. */
export type Index = number | string | Operand<number> | Operand<string>;

/** What a read or a write refers to. */
export type Place =
  | { readonly kind: "operand" | "context" | "host" | "machine" | "address" | "nextAddress" }
  | { readonly kind: "constant"; readonly value: unknown }
  | { readonly kind: "pop" | "push" | "whole"; readonly storage: Storage }
  | {
      readonly kind: "at" | "take";
      readonly storage: Storage;
      readonly index: Index;
      readonly writtenThrough?: true;
    }
  | { readonly kind: "each"; readonly storage: Storage; readonly keys: Keys };

/** Several registers: a list operand, or a fixed list. */
export type Keys = Operand<readonly number[]> | Operand<readonly string[]> | readonly Index[];

// These members never exist. They carry the types from which `op` infers those of `run`.
declare const gives: unique symbol;
declare const takes: unique symbol;

/** Somewhere that an instruction gets a `T`: one parameter of its `run`. */
export interface Read<T = unknown> {
  readonly place: Place;
  readonly [gives]: T;
}

/** Somewhere that an instruction puts a `T`: one result of its `run`. */
export interface Write<T = never> {
  readonly place: Place;
  readonly [takes]: (value: T) => void;
}
