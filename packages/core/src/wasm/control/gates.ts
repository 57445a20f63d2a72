/**
 * V8 cannot move a running WebAssembly function to optimised code, so generated code returns now
 * and then and is called again, to resume at the head of a loop. A jump straight into an inner loop
 * would make all the loops around it irreducible and slow. Instead the way in leads through a
 * *gate* at the top of each outer loop, which costs it one test a round and the inner loop nothing.
 */
import { structure, type Piece } from "../../graph/structure.ts";

/** A block, which is named by its index among the others. */
interface Block {
  readonly successors: readonly number[];
}

/** The blocks that go in one function, and those at which it is called. */
interface Part {
  readonly blocks: ReadonlySet<number>;
  readonly entries: readonly number[];
}

export interface Gate {
  /** For each block to resume at, the next node on the way there. */
  readonly ways: Map<number, number>;
  /** Where it leads otherwise. The gate at the front of the function always resumes. */
  readonly head?: number;
}

/** A part as structured code. Its nodes are blocks and, with negative numbers, gates. */
export interface Layout {
  readonly pieces: readonly Piece[];
  readonly gates: ReadonlyMap<number, Gate>;
  /** The blocks at which the function can be entered. */
  readonly doors: ReadonlySet<number>;
  /** The node that a jump to `block` aims at. */
  nodeOf(block: number): number;
}

const FRONT_GATE = -1;
const gateOf = (head: number): number => FRONT_GATE - 1 - head;

export function layOut(blocks: readonly Block[], part: Part): Layout {
  const inside = (block: number): number[] =>
    blocks[block]!.successors.filter((to) => part.blocks.has(to));
  const outerHeads = findLoops(structure(part.entries, inside));
  const doors = new Set([...part.entries, ...outerHeads.keys()]);

  const gates = new Map<number, Gate>([[FRONT_GATE, { ways: new Map() }]]);
  for (const head of outerHeads.values()) {
    if (head !== undefined) gates.set(gateOf(head), { ways: new Map(), head });
  }
  const nodeOf = (block: number): number => (gates.has(gateOf(block)) ? gateOf(block) : block);
  for (const door of doors) {
    gates.get(gateOf(door))?.ways.set(door, door);
    for (let block: number | undefined = door; block !== undefined;) {
      const outer: number | undefined = outerHeads.get(block);
      gates.get(outer === undefined ? FRONT_GATE : gateOf(outer))!.ways.set(door, nodeOf(block));
      block = outer;
    }
  }
  const pieces = structure([FRONT_GATE], (node) => {
    const gate = gates.get(node);
    return gate ? [...new Set([...gate.ways.values()].reverse())] : inside(node).map(nodeOf);
  });
  return { pieces, gates, doors, nodeOf };
}

/** For each head of a loop, a head of the loop around that one, if there is any. */
function findLoops(pieces: readonly Piece[]): Map<number, number | undefined> {
  const heads = new Map<number, Set<number>>();
  const outerLoops = new Map<number, number | undefined>();
  // The innermost loop at each level of nesting.
  const open: (number | undefined)[] = [];
  for (const piece of pieces) {
    if (piece.kind === "end") open.pop();
    else if (piece.kind === "block") open.push(open.at(-1));
    else if (piece.kind === "loop") {
      heads.set(piece.label, new Set());
      outerLoops.set(piece.label, open.at(-1));
      open.push(piece.label);
    } else if ("routes" in piece) {
      for (const [to, { by, label }] of piece.routes)
        if (by === "continue") heads.get(label)!.add(to);
    }
  }
  const outerHeads = new Map<number, number | undefined>();
  for (const [loop, outer] of outerLoops) {
    const [outerHead] = outer === undefined ? [] : heads.get(outer)!;
    for (const head of heads.get(loop)!) outerHeads.set(head, outerHead);
  }
  return outerHeads;
}
