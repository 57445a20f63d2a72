// Where each jump that grows makes the next one grow, whole passes would take quadratic time. This
// tries only the statements that depend on labels, and lets each see what the others have just done.
// Its result is only the guess for the next pass, which checks it.
import type { Block } from "./output.ts";
import type { Dependent, Pass } from "./pass.ts";
import { tryOut } from "./trial.ts";

/** A statement that has changed this often is going back and forth. */
const MAX_CHANGES = 64;
/** How many statements it may look at: some for any program, and more for each that it has. */
const BUDGET = { fixed: 2 ** 22, each: 64 };

/** Sums of changes in size, each found in logarithmic time (a Fenwick tree). */
class Growth {
  readonly #sums = new Map<number, number>();
  readonly #length: number;

  constructor(length: number) {
    this.#length = length;
  }

  add(index: number, amount: number): void {
    for (let i = index + 1; i <= this.#length; i += i & -i) {
      this.#sums.set(i, (this.#sums.get(i) ?? 0) + amount);
    }
  }

  before(index: number): number {
    let sum = 0;
    for (let i = index; i > 0; i -= i & -i) sum += this.#sums.get(i) ?? 0;
    return sum;
  }
}

class Relaxation {
  readonly #pass: Pass;
  readonly #statements: readonly Dependent[];
  readonly #sizes: number[];
  readonly #changes: number[];
  /** What each statement saw when it was last tried. */
  readonly #seen: string[] = [];
  readonly #growth = new Map<Block, Growth>();
  /** For each label or constant, how many of the statements come before it. */
  readonly #places = new Map<string, number>();
  /** The key of the constant that a statement defines. */
  readonly #defines = new Map<number, string>();

  constructor(pass: Pass) {
    this.#pass = pass;
    const statements = (this.#statements = pass.dependents!);
    this.#sizes = statements.map(({ size }) => size);
    this.#changes = statements.map(() => 0);
    let before = 0;
    [...pass.symbols.entries].forEach(([key, { uses }], entry) => {
      while (before < statements.length && statements[before]!.entries[1] <= entry) before++;
      this.#places.set(key, before);
      if (uses && statements[before]?.entries[0] === entry) this.#defines.set(before, key);
    });
  }

  run(): Dependent | undefined {
    const orders = this.#orders();
    let budget = BUDGET.fixed + BUDGET.each * this.#statements.length;
    for (let sweep = 0, quiet = false; !quiet && budget > 0; sweep++) {
      const order = orders[sweep % orders.length]!;
      budget -= order.length;
      quiet = true;
      for (const index of order) {
        if (!this.#retry(index)) continue;
        quiet = false;
        if (++this.#changes[index]! > MAX_CHANGES) return this.#statements[index];
      }
    }
    for (const [key, entry] of this.#pass.symbols.entries) entry.value = this.#valueOf(key)!;
    return undefined;
  }

  /**
   * A chain of growth is followed to its end in one sweep if the order suits it. Relative jumps push
   * their neighbours over the limit, the longest first; absolute ones go by their targets.
   */
  #orders(): number[][] {
    const forwards = this.#statements.map((_, i) => i);
    const targets = this.#statements.map(({ uses, address }) => {
      const [key] = uses.values();
      return key === undefined ? address : Number(this.#valueOf(key) ?? 0);
    });
    const reach = (i: number): number => Math.abs(targets[i]! - this.#statements[i]!.address);
    const byTarget = forwards.toSorted((a, b) => targets[b]! - targets[a]!);
    const byReach = forwards.toSorted((a, b) => reach(b) - reach(a));
    const constants = this.#pass.symbols
      .constantsInOrder()
      .ordered.map((key) => this.#places.get(key)!)
      .filter((index) => this.#defines.has(index));
    const orders = [byTarget, byReach, forwards].flatMap((order) => [order, order.toReversed()]);
    return orders.map((order) => [...constants, ...order.filter((i) => !this.#defines.has(i))]);
  }

  /** Says whether the statement's size or its constant has changed. */
  #retry(index: number): boolean {
    const statement = this.#statements[index]!;
    const { block, uses } = statement;
    const address = statement.address + block.shift + this.#growthIn(block).before(index);
    const values = new Map([...uses].map(([name, key]) => [name, this.#valueOf(key)]));
    const seen = [address, ...values.values()].join();
    if (seen === this.#seen[index]) return false;
    this.#seen[index] = seen;
    const outcome = tryOut(this.#pass, statement, address, (name) => values.get(name));
    if (!outcome) return false;
    const constant = this.#pass.symbols.entries.get(this.#defines.get(index) ?? "");
    if (constant && outcome.constant !== undefined && outcome.constant !== constant.value) {
      constant.value = outcome.constant;
      return true;
    }
    const growth = outcome.size - this.#sizes[index]!;
    this.#sizes[index] = outcome.size;
    if (growth !== 0) this.#growthIn(block).add(index, growth);
    return growth !== 0;
  }

  #valueOf(key: string): bigint | undefined {
    const entry = this.#pass.symbols.entries.get(key);
    if (!entry?.block) return entry?.value;
    return entry.value + BigInt(this.#growthIn(entry.block).before(this.#places.get(key)!));
  }

  #growthIn(block: Block): Growth {
    if (!this.#growth.has(block)) this.#growth.set(block, new Growth(this.#statements.length));
    return this.#growth.get(block)!;
  }
}

/** Moves the labels of a finished pass to where they settle. Gives a statement that never does. */
export function relax(pass: Pass): Dependent | undefined {
  return new Relaxation(pass).run();
}
