import type { BeltOptions, RegistersOptions, StackOptions } from "../state/options.ts";
import type { Belt, Registers, Stack } from "../state/stores.ts";
import type { Index, Keys, Read, Write } from "./effects.ts";

export interface StackOf<T> extends StackOptions<T> {
  readonly kind: "stack";
  /** Pops are listed deepest first: `[pop, pop]` gives `(a, b)` with `b` from the top. */
  readonly pop: Read<T>;
  readonly push: Write<T>;
  /** The value `position` below the top, as the stack stood before the instruction. It stays. */
  at(position: Index): Read<T> & Write<T>;
  /** Pops `count` values, deepest first. */
  take(count: Index): Read<T[]>;
  /** The stack itself, for an effect that depends on values. */
  readonly whole: Read<Stack<T>>;
}

export interface RegistersOf<T> extends RegistersOptions<T> {
  readonly kind: "registers";
  at(key: Index): Read<T> & Write<T>;
  /** Reads a handle in order to write through it, so the debugger marks the register as written. */
  through(key: Index): Read<T>;
  /** The values of several registers. */
  each(keys: Keys): Read<T[]>;
}

export interface BeltOf<T> extends BeltOptions<T> {
  readonly kind: "belt";
  /** Position 0 is the newest item. Reading removes nothing. */
  at(position: Index): Read<T>;
  /** Lands at position 0, and the oldest item drops off. Several pushes happen in order. */
  readonly push: Write<T>;
}

/** A declaration of storage, whatever it holds. */
export type Storage =
  | (StackOptions<unknown> & { readonly kind: "stack" })
  | (RegistersOptions<unknown> & { readonly kind: "registers" })
  | (BeltOptions<unknown> & { readonly kind: "belt" });

/** What a running machine has for a declaration. */
export type StoreOf<S> =
  S extends StackOf<infer T>
    ? Stack<T>
    : S extends RegistersOf<infer T>
      ? Registers<T>
      : S extends BeltOf<infer T>
        ? Belt<T>
        : Stack<unknown> | Registers<unknown> | Belt<unknown>;
