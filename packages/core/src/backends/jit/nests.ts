import type { Piece } from "../../graph/structure.ts";

// V8's time to optimise a function grows much faster than its loops do, and it starts again
// whenever a part that never ran is first reached. So each small nest gets a function to itself.
const MAX_SIZE = 300;
const MAX_LOOPS = 4;

interface Loop {
  /** Where its blocks start among all of them. */
  readonly first: number;
  size: number;
  loops: number;
}

/**
 * Numbers the largest nests of loops that are small enough, from 1, and gives each of their blocks
 * that number. A loop with no other inside it is a nest whatever its size.
 */
export function nestsOf(
  pieces: readonly Piece[],
  sizeOf: (block: number) => number,
): Map<number, number> {
  const nests = new Map<number, number>();
  const blocks: number[] = [];
  const loops: Loop[] = [];
  const open: ("block" | "loop")[] = [];
  let count = 0;
  for (const piece of pieces) {
    if (piece.kind === "block" || piece.kind === "loop") open.push(piece.kind);
    if (piece.kind === "loop") loops.push({ first: blocks.length, size: 0, loops: 1 });
    if (piece.kind === "node" && loops.length > 0) {
      blocks.push(piece.node);
      loops.at(-1)!.size += sizeOf(piece.node);
    }
    if (piece.kind !== "end" || open.pop() !== "loop") continue;

    const loop = loops.pop()!;
    if (loop.loops === 1 || (loop.size <= MAX_SIZE && loop.loops <= MAX_LOOPS)) {
      count++;
      for (const block of blocks.slice(loop.first)) nests.set(block, count);
    }
    const outer = loops.at(-1);
    if (!outer) continue;
    outer.size += loop.size;
    outer.loops += loop.loops;
  }
  return nests;
}
