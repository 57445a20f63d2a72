import { MAX_INSTRUCTIONS } from "../codec/program.ts";
import type { Dialect } from "../interfaces/syntax.ts";
import { Problem, quote, type Span } from "../text/diagnostic.ts";
import { didYouMean } from "../text/suggest.ts";
import { TextMap } from "../text/text-map.ts";
import type { Block } from "./output.ts";

/** A label or a constant. */
export interface Entry {
  value: bigint;
  readonly at: Span;
  /** For a label, the block that it is in. */
  readonly block?: Block;
  /** For a constant, the keys of the names that it was worked out from. */
  readonly uses?: readonly string[];
}

/** The labels and constants, as a statement sees them. */
export interface Names {
  /** Throws a `Problem` if there is no such name. `here` is the guess for one not yet seen. */
  value(name: string, here: number): bigint;
  /** Whether the source defines the name anywhere. */
  has(name: string): boolean;
  label(name: string, address: number, block: Block, at: Span): void;
  constant(name: string, value: bigint, at: Span): void;
}

/** A numeric label such as `1:` is written `1b` after it and `1f` before it. */
export const NUMERIC_REFERENCE = /^(\d+)([bf])$/;

/**
 * What one pass over the source has learnt. A pass that had to guess at something still ahead of
 * it is not `settled`, and is repeated with this one as its `previous`.
 *
 * A name that is defined more than once, as `1:` may be, has a key for each definition.
 */
export class Symbols implements Names {
  readonly entries = new TextMap<string, Entry>();
  readonly warnings: Problem[] = [];
  /** The names that the current statement has read, each with its key. */
  uses: Map<string, string> | undefined;
  /** How often a name was not defined, which is a fault however the labels settle. */
  missing = 0;
  #previous: Symbols | undefined;
  readonly #dialect: Dialect | undefined;
  readonly #guesses = new TextMap<string, bigint | undefined>();
  readonly #definitions = new TextMap<string, number>();
  readonly #states = new Map<() => unknown, unknown>();
  /** How far the last label of each block has moved since the previous pass. */
  readonly #drifts = new Map<Block, bigint>();
  #lastLabel = "";
  #lookedAhead = false;
  #guessedRight = true;

  constructor(dialect: Dialect | undefined, previous?: Symbols) {
    this.#dialect = dialect;
    this.#previous = previous;
    if (previous) previous.#previous = undefined;
  }

  /** Ends the pass, once the blocks have their final addresses. Gives whether it has settled. */
  close(blocksSettled: boolean): boolean {
    const previous = this.#previous;
    for (const entry of this.entries.values()) {
      if (entry.block?.shift) entry.value += BigInt(entry.block.shift);
    }
    this.#guessedRight &&= blocksSettled && (previous !== undefined || this.#guesses.size === 0);
    for (const [key, guess] of this.#guesses) {
      this.#guessedRight &&= this.entries.get(key)?.value === guess;
    }
    // A state that was read ahead holds only if the pass that made it had the right labels too.
    const stateHolds = !this.#lookedAhead || (previous !== undefined && previous.#guessedRight);
    return this.#guessedRight && stateHolds;
  }

  label(name: string, address: number, block: Block, at: Span): void {
    const isNumeric = /^\d+$/.test(name);
    const key = isNumeric ? this.#newKey(name) : this.#keyOf(name);
    this.#add(name, key, { value: BigInt(address), at, block });
    if (key === name) this.#lastLabel = name;
    const was = this.#dialect && this.#previous?.entries.get(key);
    if (was) this.#drifts.set(block, BigInt(address) - was.value);
  }

  /** A constant may be defined again. A use ahead of all its definitions gets the first. */
  constant(name: string, value: bigint, at: Span): void {
    const isAgain = this.entries.get(this.#keyOf(name))?.uses !== undefined;
    const uses = [...(this.uses?.values() ?? [])];
    this.#add(name, isAgain ? this.#newKey(name) : this.#keyOf(name), { value, at, uses });
  }

  /** Whether the name has been defined so far. */
  knows(name: string): boolean {
    return this.entries.has(this.#keyOf(name));
  }

  has(name: string): boolean {
    if (this.knows(name)) return true;
    const key = this.#keyOf(name);
    const guess = this.#previous?.entries.get(key)?.value;
    this.#guesses.set(key, guess);
    return guess !== undefined;
  }

  value(name: string, here: number): bigint {
    const key = this.#keyOf(name);
    (this.uses ??= new Map()).set(name, key);
    const known = this.entries.get(key);
    if (known) return known.value;
    const earlier = this.#previous?.entries;
    const guess = earlier?.get(key);
    this.#guesses.set(key, guess?.value);
    if (!earlier) return BigInt(here);
    if (guess) return guess.value + this.#driftOf(guess.block);
    const hint = didYouMean(name, earlier.keys());
    this.missing++;
    throw new Problem(`label ${quote(name)} is not defined`, { hint });
  }

  state<T>(make: () => T): T {
    if (!this.#states.has(make)) this.#states.set(make, make());
    return this.#states.get(make) as T;
  }

  finalState<T>(make: () => T): T | undefined {
    this.#lookedAhead = true;
    return this.#previous?.state(make);
  }

  /** The keys of the constants, each after those that it uses; and those that depend on a circle. */
  constantsInOrder(): { ordered: string[]; circular: string[] } {
    const waiting = new TextMap<string, number>();
    const users = new TextMap<string, string[]>();
    for (const [key, { uses }] of this.entries) {
      if (!uses) continue;
      const constants = uses.filter((used) => this.entries.get(used)?.uses);
      waiting.set(key, constants.length);
      for (const used of constants) (users.get(used) ?? users.set(used, []).get(used)!).push(key);
    }
    const ordered = [...waiting.keys()].filter((key) => waiting.get(key) === 0);
    for (const key of ordered) {
      for (const user of users.get(key) ?? []) {
        if (waiting.set(user, waiting.get(user)! - 1).get(user) === 0) ordered.push(user);
      }
    }
    return { ordered, circular: [...waiting.keys()].filter((key) => waiting.get(key)! > 0) };
  }

  /** A label still ahead has most likely moved as far as the last one before it. */
  #driftOf(block: Block | undefined): bigint {
    const drift = (block?.next && this.#drifts.get(block.next)) ?? 0n;
    if (drift !== 0n) this.#guessedRight = false;
    return drift;
  }

  #keyOf(name: string): string {
    if (!this.#dialect) return name;
    const [, number, direction] = NUMERIC_REFERENCE.exec(name) ?? [];
    const count = this.#definitions.get(number ?? name) ?? 0;
    if (number !== undefined) return `${number} ${direction === "f" ? count + 1 : count}`;
    if (count > 0) return `${name} ${count}`;
    const { localPrefix } = this.#dialect;
    return localPrefix && name.startsWith(localPrefix) ? `${this.#lastLabel} ${name}` : name;
  }

  #newKey(name: string): string {
    const count = (this.#definitions.get(name) ?? 0) + 1;
    this.#definitions.set(name, count);
    return `${name} ${count}`;
  }

  #add(name: string, key: string, entry: Entry): void {
    const { at } = entry;
    const first = this.entries.get(key);
    if (first) {
      const hint = `it is first defined at line ${first.at.line}`;
      throw new Problem(`label ${quote(name)} is defined twice`, { at, hint });
    }
    if (this.entries.size === MAX_INSTRUCTIONS) {
      const message = `the program has more than ${MAX_INSTRUCTIONS} labels`;
      throw new Problem(message, { at, fatal: true });
    }
    this.entries.set(key, entry);
  }
}
