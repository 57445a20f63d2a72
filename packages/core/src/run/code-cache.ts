/** Compiled code takes some hundreds of times the room of its bytecode. */
const MAX_BYTES = 2 ** 18;
/** What an entry counts for besides its bytecode, so that tiny ones are bounded too. */
const BYTES_PER_ENTRY = 1024;

interface Entry<T> {
  readonly bytes: Uint8Array;
  readonly value: T;
}

/** What has been made from the bytecode that was used last. */
class ByBytes<T> {
  /** By a hash of the bytes, the longest unused first. Of two with one hash, the later stays. */
  readonly #entries = new Map<number, Entry<T>>();
  /** The hashes of some bytecode that has been seen, each in the place that its low bits give. */
  readonly #seen = new Int32Array(1024);
  #size = 0;

  get(bytes: Uint8Array, make: () => T, waitsForRepeat: boolean): T {
    if (bytes.length > MAX_BYTES / 2) return make();
    const hash = hashOf(bytes);
    const known = this.#entries.get(hash);
    const isKnown = known && areEqual(known.bytes, bytes);
    if (waitsForRepeat && !isKnown && this.#seen[hash & 1023] !== hash) {
      this.#seen[hash & 1023] = hash;
      return make();
    }
    const entry = isKnown ? known : { bytes: new Uint8Array(bytes), value: make() };
    this.#drop(hash);
    this.#entries.set(hash, entry);
    this.#size += bytes.length + BYTES_PER_ENTRY;
    while (this.#size > MAX_BYTES) this.#drop(this.#entries.keys().next().value!);
    return entry.value;
  }

  #drop(hash: number): void {
    const dropped = this.#entries.get(hash);
    if (dropped) this.#size -= dropped.bytes.length + BYTES_PER_ENTRY;
    this.#entries.delete(hash);
  }
}

/** A bounded cache by bytecode, for each pair of objects that it may be compiled with. */
export class CodeCache<T> {
  readonly #caches = new WeakMap<object, WeakMap<object, ByBytes<T>>>();
  readonly #waitsForRepeat: boolean;

  /** Keeping code that never comes again doubles its cost, in garbage collection. So it can wait. */
  constructor({ waitsForRepeat = false } = {}) {
    this.#waitsForRepeat = waitsForRepeat;
  }

  get(prices: object, backend: object, bytes: Uint8Array, make: () => T): T {
    const byBackend = this.#caches.get(prices) ?? new WeakMap<object, ByBytes<T>>();
    if (!byBackend.has(backend)) this.#caches.set(prices, byBackend.set(backend, new ByBytes()));
    return byBackend.get(backend)!.get(bytes, make, this.#waitsForRepeat);
  }
}

/** FNV-1a. */
function hashOf(bytes: Uint8Array): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < bytes.length; i++) hash = Math.imul(hash ^ bytes[i]!, 0x01000193);
  return hash >> 2;
}

function areEqual(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}
