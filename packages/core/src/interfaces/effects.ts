import type { Bits } from "../values/bits.ts";
import type { ValueType } from "../values/type.ts";
import type { Operand } from "./operand.ts";
import type { KeyedOf, Storage } from "./storage.ts";

/** A position, count or register: fixed, or taken from one of the instruction's operands. */
export type Index = number | string | Operand<number> | Operand<string>;

/** What a read or a write refers to. */
export type Place = Where & {
  /** The type as which `run` sees the value, if it has one. */
  readonly type?: ValueType;
  /** For an operand that has been given a type: the operand itself. */
  readonly operand?: Operand;
};

type Where =
  | {
      readonly kind: "operand" | "context" | "host" | "machine" | "address" | "nextAddress" | "gas";
    }
  | { readonly kind: "keyed"; readonly keyed: KeyedOf }
  | { readonly kind: "constant"; readonly value: unknown }
  | { readonly kind: "pop" | "push" | "whole" | "memory"; readonly storage: Storage }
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

/** The gas, as an instruction sees it. */
export interface Gas {
  /** What is left after all that this instruction has been charged so far. */
  readonly left: Bits<64>;
  /**
   * Charges `amount` times the weight of one of the instruction's counters, or traps `OutOfGas`.
   * Charge before you act, so that a run which is given more gas can try the instruction again.
   */
  charge(counter: string, amount?: Bits | number): void;
  /** Adds `amount` times a counter's weight to the run's refund. A number may be negative. */
  refund(counter: string, amount?: Bits | number): void;
  /** One of the gas model's parameters. */
  parameter(name: string): number;
}
