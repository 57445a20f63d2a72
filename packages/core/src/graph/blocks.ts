/** The instructions from `start` up to `end`. Control enters at the first and leaves at the last. */
export interface BasicBlock {
  readonly start: number;
  readonly end: number;
  /** The numbers of the blocks that may come next, in the order in which they were given. */
  readonly successors: readonly number[];
}

export interface FlowGraph {
  /** In the order of the code. The last one is empty, and stands for the end of the program. */
  readonly blocks: readonly BasicBlock[];
  /** For each instruction, and then for the end, the number of its block. */
  readonly blockAt: Int32Array;
}

export interface BlockOptions {
  /** Whether a block must start at an instruction, even if nothing jumps there. */
  readonly startsAt?: (pc: number) => boolean;
  /** The most instructions in a block. */
  readonly longest?: number;
}

/**
 * Cuts `length` instructions into basic blocks. `exitsOf` lists where one may go, with `length` for
 * the end of the program, or gives undefined if it just goes on to the next.
 */
export function blocksOf(
  length: number,
  exitsOf: (pc: number) => readonly number[] | undefined,
  { startsAt, longest = Infinity }: BlockOptions = {},
): FlowGraph {
  const isStart = new Uint8Array(length + 1);
  const exits = Array.from({ length }, (_, pc) => exitsOf(pc));
  isStart[0] = isStart[length] = 1;
  exits.forEach((targets, pc) => {
    if (startsAt?.(pc)) isStart[pc] = 1;
    if (!targets) return;
    isStart[pc + 1] = 1;
    for (const target of targets) isStart[target] = 1;
  });

  const starts: number[] = [];
  const blockAt = new Int32Array(length + 1);
  for (let pc = 0; pc <= length; pc++) {
    if (isStart[pc] || pc - starts.at(-1)! >= longest) starts.push(pc);
    blockAt[pc] = starts.length - 1;
  }
  const blocks = starts.map((start, number): BasicBlock => {
    const end = starts[number + 1] ?? start;
    const targets = end > start ? (exits[end - 1] ?? [end]) : [];
    return { start, end, successors: targets.map((pc) => blockAt[pc]!) };
  });
  return { blocks, blockAt };
}
