import { structure } from "#core";
import type { Block } from "./lowering.ts";

/** V8's optimiser takes more than linear time in the size of a function, so size is bounded. */
const PART_SIZE = 1500;

/** The blocks that become one function. */
export interface Part {
  readonly blocks: ReadonlySet<number>;
  /** Those that the run starts in, or that another part goes to. */
  readonly entries: readonly number[];
}

/** Each way out of a block takes code too, which matters for a table of many. */
export function sizeOf({ size, successors }: Block): number {
  return Math.max(1, size, successors.length - 1);
}

/** Divides the blocks that can be reached, cutting through as few loops as it can. */
export function partition(blocks: readonly Block[]): Part[] {
  const order = inOrder(blocks);
  const groups: number[][] = [];
  for (let start = 0; start < order.length;) {
    let [end, cut, size] = [start, start + 1, 0];
    for (; end < order.length && size < PART_SIZE; end++) {
      if (size < PART_SIZE / 4 || order[end]!.depth <= order[cut]!.depth) cut = Math.max(end, cut);
      size += sizeOf(blocks[order[end]!.block]!);
    }
    if (end === order.length) cut = end;
    groups.push(order.slice(start, cut).map(({ block }) => block));
    start = cut;
  }

  const groupOf = new Int32Array(blocks.length);
  groups.forEach((group, index) => {
    for (const block of group) groupOf[block] = index;
  });
  const entries = new Set([0]);
  for (const { block } of order) {
    for (const to of blocks[block]!.successors) if (groupOf[to] !== groupOf[block]) entries.add(to);
  }
  return groups.map((group) => ({
    blocks: new Set(group),
    entries: group.filter((block) => entries.has(block)),
  }));
}

/** The blocks with each loop's together, and how many loops a cut just before each would sever. */
function inOrder(blocks: readonly Block[]): { block: number; depth: number }[] {
  const order: { block: number; depth: number }[] = [];
  const open: string[] = [];
  let [loops, fewest] = [0, 0];
  for (const piece of structure([0], (block) => blocks[block]!.successors)) {
    if (piece.kind === "loop" || piece.kind === "block") open.push(piece.kind);
    if (piece.kind === "loop") loops++;
    if (piece.kind === "end" && open.pop() === "loop") fewest = Math.min(fewest, --loops);
    if (piece.kind !== "node") continue;
    order.push({ block: piece.node, depth: fewest });
    fewest = loops;
  }
  return order;
}
