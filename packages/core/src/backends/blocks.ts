import { flowGraphOf } from "../flow/graph.ts";
import type { FlowGraph } from "../graph/blocks.ts";
import type { Code } from "../interfaces/code.ts";
import { endsStretch, needsStep } from "./stretches.ts";

/** Keeps one long block from making one huge function. */
const LONGEST_BLOCK = 200;

/** The flow graph, cut so that each block is one stretch, or one instruction that needs `step`. */
export function stretchGraphOf(code: Code, longest = LONGEST_BLOCK): FlowGraph {
  const { operations } = code;
  const startsAt = (pc: number): boolean => {
    const before = operations[pc - 1];
    return !before || needsStep(operations[pc]!) || needsStep(before) || endsStretch(before);
  };
  return flowGraphOf(code, { startsAt, longest });
}

/** Marks each instruction at which a block starts, and the end of the program. */
export function leadersOf({ blocks, blockAt }: FlowGraph): Uint8Array {
  const leaders = new Uint8Array(blockAt.length);
  for (const { start } of blocks) leaders[start] = 1;
  return leaders;
}
