import type { Code } from "../../interfaces/code.ts";

/** Takes each loop around an instruction to make it eight times as hot. */
export function estimateHeat({ operations }: Code): Float64Array {
  const loopEnds = new Map<number, number>();
  operations.forEach(({ target }, pc) => {
    if (target >= 0 && target <= pc) loopEnds.set(target, pc);
  });
  const changes = new Int32Array(operations.length + 1);
  for (const [head, end] of loopEnds) {
    changes[head]!++;
    changes[end + 1]!--;
  }
  let depth = 0;
  return Float64Array.from(operations, (_, pc) => 8 ** Math.min((depth += changes[pc]!), 16));
}
