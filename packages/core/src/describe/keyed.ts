import type { KeyedOf } from "../interfaces/storage.ts";
import type { ComputedKey, Keyed, KeyedOptions } from "../state/keyed.ts";
import { effect } from "./effects.ts";

/** Values at computed keys, for the whole run. List it in an instruction's `reads` to use it. */
export function keyedOf<K extends ComputedKey, V>(options: KeyedOptions<K, V> = {}): KeyedOf<K, V> {
  const storage = { ...options, kind: "keyed" } as KeyedOf<K, V>;
  return Object.assign(storage, effect<Keyed<K, V>>({ kind: "keyed", keyed: storage }));
}
