import { trap, type Host } from "#core";
import type { Input } from "./input/input.ts";
import { treesInside, type LoopTree } from "./input/loop-tree.ts";
import type { Transaction } from "./input/transaction.ts";
import type { Slice } from "./values/item.ts";
import { sliceOver } from "./values/slice.ts";

/** A running `loop`, as a supplier of trees to the loops inside it. */
interface Supply {
  readonly tree: LoopTree;
  /** The iteration in which a tree was last taken, as the count left then, and how many were. */
  left: number;
  taken: number;
}

/** What a run has besides its belt and its locals. */
export class Context {
  readonly input: Input;
  readonly tx: Transaction;
  readonly ram: Slice;
  /** By level. Level 0 is the program itself, as a loop of one iteration. */
  readonly #supplies: Supply[];

  constructor(input: Input, host: Host) {
    host.allocate(input.ram);
    this.input = input;
    this.tx = input.tx;
    this.ram = sliceOver(new Uint8Array(input.ram), true);
    this.#supplies = [{ tree: { iterations: 1, rows: [input.loops] }, left: 1, taken: 0 }];
  }

  /**
   * Gives the loop at `level` the next tree of the loop at level `from`, which has `left` iterations
   * to go, and returns its count. A new iteration is noticed here, so that `end` need only count.
   */
  takeTree(level: number, from: number, left: number): number {
    const supply = this.#supplies[from]!;
    if (supply.left !== left) supply.taken = 0;
    supply.left = left;
    const trees = treesInside(supply.tree, supply.tree.iterations - left);
    const tree = trees[supply.taken++];
    if (!tree) missingTree(from === 0, supply.taken, trees.length);
    this.#supplies[level] = { tree, left: tree.iterations, taken: 0 };
    return tree.iterations;
  }
}

export function missingTree(
  isOutermost: boolean,
  wanted: number | string,
  count: number | string,
): never {
  const owner = isOutermost ? "the input's `loops`" : "this iteration of the enclosing loop";
  return trap("MissingLoopTree", `this loop needs tree ${wanted}, but ${owner} has ${count}`);
}
