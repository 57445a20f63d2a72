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

/**
 * The doors are the part's entries and the heads of its loops. Or they are `porches`: blocks that each
 * lead to just one other, and are laid out beside it.
 */
export function layOut(blocks: readonly Block[], part: Part, porches?: readonly number[]): Layout {
  const inside = (block: number): number[] =>
    blocks[block]!.successors.filter((to) => part.blocks.has(to));
  const { heads, around } = findLoops(structure(part.entries, inside));
  const doors = new Set(porches ?? [...part.entries, ...heads]);
  const outerHeadOf = (block: number): number | undefined =>
    around.get(around.has(block) ? block : inside(block)[0]!);

  const gates = new Map<number, Gate>([[FRONT_GATE, { ways: new Map() }]]);
  for (const door of doors) {
    for (let head = outerHeadOf(door); head !== undefined; head = outerHeadOf(head)) {
      gates.set(gateOf(head), { ways: new Map(), head });
    }
  }
  const nodeOf = (block: number): number => (gates.has(gateOf(block)) ? gateOf(block) : block);
  for (const door of doors) {
    gates.get(gateOf(door))?.ways.set(door, door);
    for (let block: number | undefined = door; block !== undefined;) {
      const outer: number | undefined = outerHeadOf(block);
      gates.get(outer === undefined ? FRONT_GATE : gateOf(outer))!.ways.set(door, nodeOf(block));
      block = outer;
    }
  }
  const pieces = structure([FRONT_GATE], (node) => {
    const gate = gates.get(node);
    if (!gate) return inside(node).map(nodeOf);
    return [
      ...new Set([...(gate.head === undefined ? [] : [gate.head]), ...gate.ways.values()]),
    ].reverse();
  });
  return { pieces, gates, doors, nodeOf };
}

/** The heads of loops, and for each block a head of the nearest loop around it that it is no head of. */
function findLoops(pieces: readonly Piece[]): {
  heads: number[];
  around: Map<number, number | undefined>;
} {
  const heads = new Map<number, Set<number>>();
  const innermost = new Map<number, number | undefined>();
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
      if (piece.kind === "node") innermost.set(piece.node, open.at(-1));
      for (const [to, { by, label }] of piece.routes)
        if (by === "continue") heads.get(label)!.add(to);
    }
  }
  const around = new Map<number, number | undefined>();
  for (const [block, loop] of innermost) {
    const outer = loop !== undefined && heads.get(loop)!.has(block) ? outerLoops.get(loop) : loop;
    const [head] = outer === undefined ? [] : heads.get(outer)!;
    around.set(block, head);
  }
  return { heads: [...heads.values()].flatMap((each) => [...each]), around };
}
