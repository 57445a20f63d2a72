/**
 * The control-flow graph of the compiled program. A function is copied into each caller while a
 * budget lasts; otherwise its one copy is shared, and a variable says where it returns to.
 */
import type { Analysis } from "../analysis/analyse.ts";
import { NONE, sizeOf } from "../program/listing.ts";

/** The statements that copying may add: this many, and as many again as the program has. */
const SPARE_STATEMENTS = 4000;

/** One copy of a routine. */
export interface Copy {
  readonly routine: number;
  readonly shared: boolean;
  /** The nearest shared routine that it is part of, and how many calls deep in that one it is. */
  readonly base: number;
  readonly depth: number;
  /** What follows each CALL of this copy. */
  readonly returns: Node[];
  /** Where its RETs lead: an empty node that goes on to one of the `returns`. */
  exit?: Node;
  readonly nodes: Map<number, Node>;
}

export interface Node {
  readonly block: number;
  readonly copy: Copy;
  /** The number of its first block in the plan. */
  id: number;
  taken?: Node;
  next?: Node;
  /** For a CALL: the index of `next` among the `returns` of its callee. */
  site?: number;
}

/** The nodes that can be reached, starting with the entry. */
export function copyBlocks(analysis: Analysis): Node[] {
  const { blocks, routineOf, listing } = analysis;
  const inlined = chooseInlined(analysis);
  const nodes: Node[] = [];
  const sharedCopies = new Map<number, Copy>();
  const copyOf = (routine: number, caller?: Copy): Copy => {
    const shared = !caller || !inlined.has(routine);
    const [base, depth] = shared ? [routine, 0] : [caller.base, caller.depth + 1];
    const fresh = { routine, shared, base, depth, returns: [], nodes: new Map() };
    if (shared && !sharedCopies.has(routine)) sharedCopies.set(routine, fresh);
    return sharedCopies.get(routine) ?? fresh;
  };
  const nodeOf = (copy: Copy, block: number): Node => {
    if (!copy.nodes.has(block)) {
      nodes.push({ block, copy, id: NONE });
      copy.nodes.set(block, nodes.at(-1)!);
    }
    return copy.nodes.get(block)!;
  };

  nodeOf(copyOf(0), 0);
  for (const node of nodes) {
    const { start, end, taken, next } = blocks[node.block]!;
    const op = end > start ? listing.statements[end - 1]!.op : undefined;
    if (op === "RET") {
      node.copy.exit ??= nodes[nodes.push({ ...node, block: blocks.length - 1 }) - 1];
      node.next = node.copy.exit;
    }
    if (next !== NONE) node.next = nodeOf(node.copy, next);
    if (taken === NONE) continue;
    const calls = op === "CALL";
    node.taken = nodeOf(calls ? copyOf(routineOf[taken]!, node.copy) : node.copy, taken);
    if (calls) node.site = node.taken.copy.returns.push(node.next!) - 1;
  }
  return nodes;
}

export function successorsOf(node: Node): readonly Node[] {
  const { copy, taken, next, site } = node;
  if (node === copy.exit) return copy.returns;
  return [taken, site === undefined ? next : undefined].filter((node) => node !== undefined);
}

/** Callees are weighed before their callers, so a function that may recurse is never reached. */
function chooseInlined({ routines, routineOf, blocks, listing }: Analysis): Set<number> {
  const sizes = routines.map(() => 0);
  blocks.forEach(({ start, end }, index) => {
    if (routineOf[index] === NONE) return;
    for (let pc = start; pc < end; pc++)
      sizes[routineOf[index]!]! += sizeOf(listing.statements[pc]!);
  });
  const waiting = routines.map(() => 0);
  for (const { callers } of routines) for (const caller of callers) waiting[routineOf[caller]!]!++;

  let budget = sizes.reduce((sum, size) => sum + size, SPARE_STATEMENTS);
  const inlined = new Set<number>();
  const ready = [...routines.keys()].filter((id) => waiting[id] === 0);
  for (const id of ready) {
    const { callers } = routines[id]!;
    const cost = sizes[id]! * Math.max(0, callers.length - 1);
    if (cost <= budget) {
      budget -= cost;
      inlined.add(id);
    }
    for (const caller of callers.map((block) => routineOf[block]!)) {
      if (inlined.has(id)) sizes[caller]! += sizes[id]!;
      if (--waiting[caller]! === 0) ready.push(caller);
    }
  }
  return inlined;
}
