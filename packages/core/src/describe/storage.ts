import type { Index, Keys, Place } from "../interfaces/effects.ts";
import type { Machine } from "../interfaces/machine.ts";
import type {
  BeltOf,
  BeltView,
  MemoryOf,
  RegistersOf,
  RegistersView,
} from "../interfaces/storage.ts";
import type { StackOf, StackView, Storage } from "../interfaces/storage.ts";
import type { Memory } from "../state/memory.ts";
import type {
  BeltOptions,
  MemoryOptions,
  RegistersOptions,
  StackOptions,
  Unboxed,
} from "../state/options.ts";
import type { Stack } from "../state/stores.ts";
import type { ValueType } from "../values/type.ts";
import { effect } from "./effects.ts";

/** The options of a storage whose values have a type. They start as zero unless `initial` says. */
type Typed<Options, V, T> = Omit<Partial<Options>, "type"> & { readonly type: ValueType<V, T> };

export function stackOf<V, T>(options: Typed<StackOptions<T>, V, T>): StackOf<T, V>;
export function stackOf<T>(options?: StackOptions<T>): StackOf<T>;
export function stackOf(options: Given = {}): StackOf<unknown> {
  const storage = { ...typesIn(options), kind: "stack" } as StackOf<unknown>;
  const as = <V>(type?: ValueType<V>): StackView<V> => {
    const placed = placesIn(storage, type);
    return {
      get pop() {
        return effect<V>(placed({ kind: "pop" }));
      },
      get push() {
        return effect<V>(placed({ kind: "push" }));
      },
      at: (index) => effect(placed({ kind: "at", index })),
      take: (index) => effect(placed({ kind: "take", index })),
    };
  };
  const whole = effect<Stack<unknown>>({ kind: "whole", storage });
  return Object.assign(withView(storage, as(storage.valueType)), { as, whole });
}

export function registersOf<V, T>(options: Typed<RegistersOptions<T>, V, T>): RegistersOf<T, V>;
export function registersOf<T>(options: RegistersOptions<T>): RegistersOf<T>;
export function registersOf(options: Given): RegistersOf<unknown> {
  const declared = typesIn(options);
  const initial = declared.valueType && (() => zeroOf(declared.valueType!));
  const storage = { initial, ...declared, kind: "registers" } as unknown as RegistersOf<unknown>;
  const as = <V>(type?: ValueType<V>): RegistersView<V> => {
    const placed = placesIn(storage, type);
    return {
      at: (index) => effect(placed({ kind: "at", index })),
      through: (index) => effect(placed({ kind: "at", index, writtenThrough: true })),
      each: (keys) => effect(placed({ kind: "each", keys })),
    };
  };
  return Object.assign(withView(storage, as(storage.valueType)), { as });
}

export function beltOf<V, T>(
  options: Typed<BeltOptions<T>, V, T> & { readonly length: number },
): BeltOf<T, V>;
export function beltOf<T>(options: BeltOptions<T>): BeltOf<T>;
export function beltOf(options: Given): BeltOf<unknown> {
  const declared = typesIn(options);
  const initial = declared.valueType && zeroOf(declared.valueType);
  const storage = { initial, ...declared, kind: "belt" } as BeltOf<unknown>;
  const as = <V>(type?: ValueType<V>): BeltView<V> => {
    const placed = placesIn(storage, type);
    return {
      get push() {
        return effect<V>(placed({ kind: "push" }));
      },
      at: (index) => effect(placed({ kind: "at", index })),
    };
  };
  return Object.assign(withView(storage, as(storage.valueType)), { as });
}

/** Bytes at computed addresses. List it in `reads`, and `run` is given the memory itself. */
export function memoryOf<Context = unknown>(
  options: MemoryOptions<Machine<Context>>,
): MemoryOf<Context> {
  const storage = { ...options, kind: "memory" } as Storage;
  return Object.assign(storage, effect<Memory>({ kind: "memory", storage })) as MemoryOf<Context>;
}

interface Given {
  readonly type?: Unboxed | ValueType;
}

/** A value type is kept as `valueType`, and `type` then names the typed array that can hold it. */
function typesIn(options: Given): { type?: Unboxed; valueType?: ValueType } {
  const { type } = options;
  if (typeof type !== "function") return options as { type?: Unboxed };
  const valueType = type as ValueType;
  const { sort, signed } = valueType.fields[0]!;
  const isNarrow = typeof sort === "number" && sort <= 32;
  const array =
    sort === "float"
      ? "float64"
      : isNarrow
        ? signed || sort < 32
          ? "int32"
          : "uint32"
        : undefined;
  return { ...options, type: valueType.mapping ? undefined : array, valueType };
}

function zeroOf(type: ValueType): unknown {
  return type.join(
    type.fields.map(({ sort }) => (sort === "boxed" ? undefined : sort === "float" ? 0 : 0n)),
  );
}

type Where =
  | { kind: "pop" | "push" }
  | { kind: "at" | "take"; index: Index; writtenThrough?: true }
  | { kind: "each"; keys: Keys };

function placesIn(storage: Storage, type: ValueType | undefined): (where: Where) => Place {
  return (where) => ({ ...where, storage, ...(type && { type }) });
}

/** Copies getters as getters, since each use of `pop` must be an effect of its own. */
function withView<S extends object>(storage: S, view: object): S {
  return Object.defineProperties(storage, Object.getOwnPropertyDescriptors(view));
}
