import type { BeltOf, RegistersOf, StackOf } from "../interfaces/storage.ts";
import type { BeltOptions, RegistersOptions, StackOptions } from "../state/options.ts";
import type { Stack } from "../state/stores.ts";
import { effect } from "./effects.ts";

export function stackOf<T>(options: StackOptions<T> = {}): StackOf<T> {
  const storage: StackOf<T> = {
    ...options,
    kind: "stack",
    get pop() {
      return effect<T>({ kind: "pop", storage });
    },
    get push() {
      return effect<T>({ kind: "push", storage });
    },
    get whole() {
      return effect<Stack<T>>({ kind: "whole", storage });
    },
    at: (index) => effect({ kind: "at", storage, index }),
    take: (index) => effect({ kind: "take", storage, index }),
  };
  return storage;
}

export function registersOf<T>(options: RegistersOptions<T>): RegistersOf<T> {
  const storage: RegistersOf<T> = {
    ...options,
    kind: "registers",
    at: (index) => effect({ kind: "at", storage, index }),
    through: (index) => effect({ kind: "at", storage, index, writtenThrough: true }),
    each: (keys) => effect({ kind: "each", storage, keys }),
  };
  return storage;
}

export function beltOf<T>(options: BeltOptions<T>): BeltOf<T> {
  const storage: BeltOf<T> = {
    ...options,
    kind: "belt",
    get push() {
      return effect<T>({ kind: "push", storage });
    },
    at: (index) => effect({ kind: "at", storage, index }),
  };
  return storage;
}
