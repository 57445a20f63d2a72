import { blocksOf, type BlockOptions, type FlowGraph } from "../graph/blocks.ts";
import type { Code } from "../interfaces/code.ts";
import type { Program } from "../interfaces/program.ts";
import { codeOf } from "../program/code.ts";
import { localGuessesOf, returnsOf } from "./guesses.ts";

/**
 * The blocks of a program, from the flow that its instructions declare. A call leads to its target,
 * and the likeliest successor is listed last. The successors of an `indirect` jump are only where it
 * probably goes: to a label given just before it, past the next instruction, or back to a caller.
 */
export function flowGraphOf(program: Program | Code, options?: BlockOptions): FlowGraph {
  const code = "operations" in program ? program : codeOf(program, false, undefined);
  const local = localGuessesOf(code);
  const returns = returnsOf(code, local);
  const exitsOf = (pc: number): readonly number[] | undefined => {
    const { flow, target } = code.operations[pc]!;
    const taken = target < 0 ? [] : [target];
    if (flow === "jump") return taken;
    if (flow === "branch") return [...taken, pc + 1];
    if (flow === "indirect") return local.get(pc) ?? returns.get(pc) ?? [];
    return flow === "halt" ? [] : undefined;
  };
  return blocksOf(code.operations.length, exitsOf, options);
}
