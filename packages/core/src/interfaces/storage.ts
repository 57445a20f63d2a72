import type { ComputedKey, Keyed, KeyedOptions } from "../state/keyed.ts";
import type { Memory } from "../state/memory.ts";
import type {
  BeltOptions,
  DeviceOn,
  MemoryOptions,
  RegistersOptions,
  StackOptions,
} from "../state/options.ts";
import type { Belt, Registers, Stack } from "../state/stores.ts";
import type { ValueType } from "../values/type.ts";
import type { Index, Keys, Read, Write } from "./effects.ts";
import type { Machine } from "./machine.ts";

// In each of these, storage holds values of type `T`, and `run` sees them as `V`.

export interface StackView<V> {
  /** Pops are listed deepest first: `[pop, pop]` gives `(a, b)` with `b` from the top. */
  readonly pop: Read<V>;
  readonly push: Write<V>;
  /** The value `position` below the top, as the stack stood before the instruction. It stays. */
  at(position: Index): Read<V> & Write<V>;
  /** Pops `count` values, deepest first. */
  take(count: Index): Read<V[]>;
}

export interface StackOf<T, V = T> extends StackOptions<T>, StackView<V> {
  readonly kind: "stack";
  /** The stack itself, for an effect that depends on values. */
  readonly whole: Read<Stack<T>>;
  /** The same stack, with its values seen as typed ones. */
  as<Typed>(type: ValueType<Typed, T>): StackView<Typed>;
}

export interface RegistersView<V> {
  at(key: Index): Read<V> & Write<V>;
  /** Reads a handle in order to write through it, so the debugger marks the register as written. */
  through(key: Index): Read<V>;
  /** The values of several registers. */
  each(keys: Keys): Read<V[]>;
}

export interface RegistersOf<T, V = T> extends RegistersOptions<T>, RegistersView<V> {
  readonly kind: "registers";
  /** The same registers, with their values seen as typed ones. */
  as<Typed>(type: ValueType<Typed, T>): RegistersView<Typed>;
}

export interface BeltView<V> {
  /** Position 0 is the newest item. Reading removes nothing. */
  at(position: Index): Read<V>;
  /** Lands at position 0, and the oldest item drops off. Several pushes happen in order. */
  readonly push: Write<V>;
}

export interface BeltOf<T, V = T> extends BeltOptions<T>, BeltView<V> {
  readonly kind: "belt";
  /** The same belt, with its items seen as typed values. */
  as<Typed>(type: ValueType<Typed, T>): BeltView<Typed>;
}

/** A memory is also a read: list it in `reads` to load and store. */
export interface MemoryOf<Context = unknown> extends MemoryOptions<Machine<Context>>, Read<Memory> {
  readonly kind: "memory";
}

/** Keyed storage is a read too. A run has one of each, which all its frames share. */
export interface KeyedOf<K extends ComputedKey = ComputedKey, V = unknown>
  extends KeyedOptions<K, V>, Read<Keyed<K, V>> {
  readonly kind: "keyed";
}

/** Something that answers for a range of a memory's addresses. */
export type Device<Context = unknown> = DeviceOn<Machine<Context>>;

/** A declaration of storage, whatever it holds. */
export type Storage =
  | (StackOptions<unknown> & { readonly kind: "stack" })
  | (RegistersOptions<unknown> & { readonly kind: "registers" })
  | (BeltOptions<unknown> & { readonly kind: "belt" })
  | (MemoryOptions & { readonly kind: "memory" });

/** What a running machine has for a declaration. */
export type StoreOf<S> = S extends { readonly whole: Read<Stack<infer T>> }
  ? Stack<T>
  : S extends {
        readonly kind: "registers";
        initial(...args: never[]): infer T;
        readonly at: unknown;
      }
    ? Registers<T>
    : S extends { readonly kind: "belt"; readonly initial: infer T; readonly at: unknown }
      ? Belt<T>
      : S extends MemoryOf<infer Context>
        ? Memory<Machine<Context>>
        : Stack<unknown> | Registers<unknown> | Belt<unknown>;
