import { sampleInteger, type Random } from "#core";

/** A `Random`, with the choices that generators make most. */
export class Dice implements Random {
  readonly #random: Random;

  constructor(random: Random) {
    this.#random = random;
  }

  /** The same numbers give the same rolls on every machine. Each is below 2^32. */
  static seeded(...seeds: readonly number[]): Dice {
    let state = seeds.reduce((hash, seed) => mix(hash + mix(seed)), 1);
    const fraction = (): number => (mix((state = (state + GOLDEN) | 0)) >>> 0) / 2 ** 32;
    return new Dice({ int: (min, max) => min + Math.floor(fraction() * (max - min + 1)) });
  }

  int(min: number, max: number): number {
    return this.#random.int(min, max);
  }

  /** Most often small, often at an edge, sometimes anywhere. */
  bigInt(min: bigint, max: bigint): bigint {
    return sampleInteger(this, min, max);
  }

  /** From 0 up to 1, without 1. */
  fraction(): number {
    return this.int(0, 2 ** 31 - 1) / 2 ** 31;
  }

  oneIn(times: number): boolean {
    return this.int(1, times) === times;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.int(0, items.length - 1)]!;
  }

  /** From `min` to `max` items. */
  list<T>(min: number, max: number, item: (index: number) => T): T[] {
    return Array.from({ length: this.int(min, max) }, (_, index) => item(index));
  }
}

const GOLDEN = 0x9e3779b9;

/** A 32-bit hash in which each bit of the input changes about half of the output. */
function mix(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
  return value ^ (value >>> 16);
}
