import type { Cell, Checkpoints } from "./checkpoints.ts";
import type { Host } from "./host.ts";
import type { Shown } from "./options.ts";

/** What keyed storage can be indexed by. One storage keeps to one of the three. */
export type ComputedKey = number | bigint | string;

export interface KeyedOptions<K, V> {
  /** The logical bytes that each key counts for, from its first write to the end; 64 by default. */
  readonly bytesPerKey?: number;
  /** How a value looks in the debugger. */
  show?(value: V): string | Shown;
  showKey?(key: K): string;
}

interface Entry<K> extends Cell {
  readonly key: K;
}

/** Keyed storage in a running machine. Treat values as immutable: only `set` can be undone. */
export class Keyed<K extends ComputedKey, V> {
  /** A debugger's: it is told of each read and each write, with the value. */
  listener: ((kind: "read" | "write", key: ComputedKey, value: unknown) => void) | undefined;
  /** A key that is deleted keeps its entry, with no value, for a checkpoint to put back. */
  readonly #entries = new Map<ComputedKey, Entry<K>>();
  readonly #bytesPerKey: number;
  readonly #checkpoints: Checkpoints;
  readonly #host: Host;

  constructor({ bytesPerKey = 64 }: KeyedOptions<K, V>, checkpoints: Checkpoints, host: Host) {
    this.#bytesPerKey = bytesPerKey;
    this.#checkpoints = checkpoints;
    this.#host = host;
  }

  get(key: K): V | undefined {
    const value = this.#entries.get(hashable(key))?.value as V | undefined;
    this.listener?.("read", key, value);
    return value;
  }

  has(key: K): boolean {
    return this.get(key) !== undefined;
  }

  /** Traps `OutOfMemory` if a new key would pass the limit. */
  set(key: K, value: V): void {
    const hashed = hashable(key);
    let entry = this.#entries.get(hashed);
    if (!entry) {
      this.#host.allocate(this.#bytesPerKey);
      this.#entries.set(hashed, (entry = { key, value: undefined }));
    }
    this.listener?.("write", key, value);
    this.#checkpoints.write(entry, value);
  }

  delete(key: K): void {
    const entry = this.#entries.get(hashable(key));
    this.listener?.("write", key, undefined);
    if (entry) this.#checkpoints.write(entry, undefined);
  }

  /** In the order in which the keys were first written. */
  *entries(): Generator<[K, V], void, void> {
    for (const { key, value } of this.#entries.values()) {
      if (value !== undefined) yield [key, value as V];
    }
  }
}

/** V8 hashes a bigint by its low 64 bits alone, so a guest could make every key collide. */
function hashable(key: ComputedKey): ComputedKey {
  return typeof key === "bigint" ? key.toString(16) : key;
}
