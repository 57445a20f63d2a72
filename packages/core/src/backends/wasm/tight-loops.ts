/**
 * A block writes back the registers that it changes, which makes stopping free. In a loop that changes
 * few enough for the host's own registers, it is quicker to write them back only on the way out.
 */
import { componentsOf } from "../../graph/components.ts";
import type { Block } from "./actions.ts";
import type { Variable } from "./variables.ts";

const MOST_VARIABLES = 12;
/** Each guard in the loop must write them all back, and that is code to compile. */
const MOST_WRITES = 300;
const DEEPEST = 6;

export interface TightLoop {
  /** Those that it changes, as a list and as a set. */
  readonly variables: readonly Variable[];
  readonly bits: bigint;
}

/** For each block, the largest such loop that it is in. `goes` has the blocks that each jumps to. */
export function tightLoopsOf(
  blocks: readonly Block[],
  goes: readonly (readonly number[])[],
): (TightLoop | undefined)[] {
  const loops = new Array<TightLoop | undefined>(blocks.length).fill(undefined);
  const search = (among: readonly number[], depth: number): void => {
    const inside = new Set(among);
    for (const members of componentsOf(among, (from) =>
      goes[from]!.filter((to) => inside.has(to)),
    )) {
      const head = members[0]!;
      if (members.length === 1 && !goes[head]!.includes(head)) continue;
      const loop = tightLoopOf(members.map((index) => blocks[index]!));
      if (loop) for (const index of members) loops[index] = loop;
      else if (depth < DEEPEST) search(members.slice(1), depth + 1);
    }
  };
  search([...blocks.keys()], 1);
  return loops;
}

function tightLoopOf(blocks: readonly Block[]): TightLoop | undefined {
  const changed = new Set<Variable>();
  let guards = 0;
  for (const { actions, commits } of blocks) {
    for (const action of [...actions, ...commits]) {
      if (action.kind === "guard") guards++;
      if (action.kind === "store" && action.variable) changed.add(action.variable);
    }
    if (changed.size > MOST_VARIABLES || changed.size * guards > MOST_WRITES) return undefined;
  }
  const variables = [...changed];
  return { variables, bits: variables.reduce((set, { bit }) => set | bit, 0n) };
}
