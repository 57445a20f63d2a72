/** V8 hashes a longer string by its length alone, so all those of one length collide. */
const LONGEST_HASHED = 16_383;

/** A node of the tree that spells long keys in pieces. It stands for the key that ends at it. */
class Spelling {
  text = "";
  readonly next = new Map<string, Spelling>();
}

/** A Map for keys that a guest chose: a lookup takes time in proportion to the key, however long. */
export class TextMap<K, V> extends Map<K, V> {
  readonly #root = new Spelling();

  // Map's own constructor would call `set` before the field above exists.
  constructor(entries: Iterable<readonly [K, V]> = []) {
    super();
    for (const [key, value] of entries) this.set(key, value);
  }

  override get(key: K): V | undefined {
    return super.get(this.#stored(key));
  }

  override has(key: K): boolean {
    return super.has(this.#stored(key));
  }

  override set(key: K, value: V): this {
    return super.set(this.#stored(key), value);
  }

  override delete(key: K): boolean {
    return super.delete(this.#stored(key));
  }

  override keys(): MapIterator<K> {
    return this.#root.next.size === 0 ? super.keys() : Array.from(super.keys(), given).values();
  }

  override entries(): MapIterator<[K, V]> {
    if (this.#root.next.size === 0) return super.entries();
    return Array.from(super.entries(), ([key, value]): [K, V] => [given(key), value]).values();
  }

  override [Symbol.iterator](): MapIterator<[K, V]> {
    return this.entries();
  }

  override forEach(visit: (value: V, key: K, map: Map<K, V>) => void): void {
    for (const [key, value] of this) visit(value, key, this);
  }

  #stored(key: K): K {
    if (typeof key !== "string" || key.length <= LONGEST_HASHED) return key;
    let node = this.#root;
    for (let at = 0; at < key.length; at += LONGEST_HASHED) {
      const piece = key.slice(at, at + LONGEST_HASHED);
      if (!node.next.has(piece)) node.next.set(piece, new Spelling());
      node = node.next.get(piece)!;
    }
    node.text = key;
    return node as K;
  }
}

function given<K>(stored: K): K {
  return stored instanceof Spelling ? (stored.text as K) : stored;
}
