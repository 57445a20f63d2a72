/**
 * The height of one stack along every path. Each routine is followed once, with heights counted from
 * its entry, and then stands in its callers as a `Summary`. So it may be called at any height.
 */
import { componentsOf } from "../graph/components.ts";
import { solve } from "../graph/fixpoint.ts";
import { visitCounter, type Routines } from "./routines.ts";

/** A path within one routine, from its last block back to the routine's entry. */
export interface Trail {
  readonly block: number;
  readonly before: Trail | undefined;
}

/** The least and the greatest height. Both are NaN once they depend on values. */
export interface Height {
  readonly low: number;
  readonly high: number;
  /** A path on which the height is `low`. */
  readonly trail: Trail;
}

/** An instruction that needs more values than a routine has pushed by then. */
export interface Shortfall {
  /** How many of the values from before the routine's entry it needs. */
  readonly missing: number;
  readonly trail: Trail;
  /** Set if the trail ends in a call, and the instruction is in the routine called. */
  readonly inCallee?: Shortfall;
  readonly pc: number;
  /** How many values the instruction needs in all. */
  readonly needs: number;
}

/** Two paths that meet with different heights. */
export interface Disagreement {
  readonly kind: "join" | "return" | "call";
  readonly routine: number;
  readonly heights: readonly [Height, Height];
}

interface Summary {
  /** The height at which it returns; undefined if it never does. */
  exit?: Height;
  shortfall?: Shortfall;
  peak: number;
  /** Whether some height depends on values, so that `peak` may be too low. */
  isPartial: boolean;
}

/** What a block does to the stack, counted from the height at its start. */
interface Effect {
  change: number;
  peak: number;
  /** Each instruction that reaches deeper than all before it, and how deep. */
  readonly reaches: { readonly pc: number; readonly depth: number; readonly needs: number }[];
}

/** Each round follows a recursion one call deeper, in search of an underflow. */
const RECURSIVE_ROUNDS = 3;

export class Heights {
  /** By block: the height at its start, in the first routine that has it. */
  readonly atBlock = new Map<number, Height & { readonly routine: number }>();
  /** By the block at which the paths meet. */
  readonly disagreements = new Map<number, Disagreement>();
  /** Those of the main routine, where no values lie below the entry. */
  readonly underflows: Shortfall[] = [];
  /** The greatest height; Infinity if a loop or a recursion can raise it without end. */
  readonly peak: number;
  readonly isPartial: boolean;
  readonly #program: Routines;
  readonly #storage: number;
  readonly #holdsCalls: boolean;
  readonly #effects: readonly Effect[];
  readonly #summaries: Summary[];
  readonly #visit: (visits: number) => void;

  /** `initial` is the height at which a run starts, or NaN. A `storage` of -1 never changes. */
  constructor(program: Routines, storage: number, initial: number) {
    const { routines, graph } = program;
    const declared = program.storage[storage];
    this.#program = program;
    this.#storage = storage;
    this.#holdsCalls = declared?.kind === "stack" && declared.holdsCalls === true;
    this.#visit = visitCounter(graph);
    this.#effects = graph.blocks.map(({ start, end }) => this.#effectOf(start, end));
    this.#summaries = routines.map(() => ({ peak: 0, isPartial: false }));

    const calleesOf = (routine: number): number[] => [...routines[routine]!.calls.values()];
    for (const group of componentsOf([0], calleesOf).reverse()) {
      const [first] = group as [number];
      if (group.length > 1 || calleesOf(first).includes(first)) this.#followRecursion(group);
      else this.#follow(first, first === 0 ? initial : 0);
    }
    ({ peak: this.peak, isPartial: this.isPartial } = this.#summaries[0]!);
  }

  /** How much the instruction at `pc` changes the height; NaN if that depends on values. */
  changeAt(pc: number): number {
    const { reads, stacks } = this.#program.operations[pc]!;
    const effect = stacks.find(({ storage }) => storage === this.#storage);
    const isOpaque = reads.some(
      ({ kind, storage }) => kind === "machine" || (kind === "whole" && storage === this.#storage),
    );
    if (!isOpaque || this.#storage < 0) return effect ? effect.pushes - effect.pops : 0;
    // A conditional call takes the whole stack of calls, to push only if it is taken.
    return this.#holdsCalls && this.#program.exits[pc]?.kind === "call" ? 1 : NaN;
  }

  #effectOf(start: number, end: number): Effect {
    const effect: Effect = { change: 0, peak: 0, reaches: [] };
    for (let pc = start; pc < end && !Number.isNaN(effect.change); pc++) {
      const { stacks } = this.#program.operations[pc]!;
      const needs = stacks.find(({ storage }) => storage === this.#storage)?.needs ?? 0;
      const depth = needs - effect.change;
      if (needs > 0 && depth > (effect.reaches.at(-1)?.depth ?? -Infinity)) {
        effect.reaches.push({ pc, depth, needs });
      }
      effect.change += this.changeAt(pc);
      if (effect.change > effect.peak) effect.peak = effect.change;
    }
    return effect;
  }

  /** Routines that call each other: a path that does not recurse gives the first exit. */
  #followRecursion(group: readonly number[]): void {
    const members = new Set(group);
    const exits = (): number => group.filter((routine) => this.#summaries[routine]!.exit).length;
    let grows = false;
    for (let round = 0, known = 0; round < RECURSIVE_ROUNDS; known = exits()) {
      for (const routine of group.toReversed()) {
        const heights = this.#follow(routine, 0);
        const { blocks, calls } = this.#program.routines[routine]!;
        for (const [at, callee] of calls) {
          const height = (heights[at]?.high ?? NaN) + this.#effects[blocks[at]!]!.change;
          grows ||= members.has(callee) && height > 0;
        }
      }
      if (exits() === known) round++;
    }
    if (grows) for (const routine of group) this.#summaries[routine]!.peak = Infinity;
  }

  #follow(routine: number, initial: number): (Height | undefined)[] {
    const { blocks, edges } = this.#program.routines[routine]!;
    const followed = new Uint8Array(blocks.length);
    const trail = { block: blocks[0]!, before: undefined };
    this.#visit(blocks.length);
    const heights = solve<Height>({
      size: blocks.length,
      successorsOf: (at) => edges[at]!,
      initial: [[0, { low: initial, high: initial, trail }]],
      transfer: (at, height) => {
        followed[at] = 1;
        return this.#after(routine, at, height);
      },
      along: (height, _, to) => ({
        ...height,
        trail: { block: blocks[to]!, before: height.trail },
      }),
      join: (known, arriving, _, to) => {
        this.#compare("join", routine, blocks[to]!, known, arriving);
        return followed[to] ? joinRoundLoop(known, arriving) : join(known, arriving);
      },
    });
    this.#summarise(routine, heights);
    return heights;
  }

  /** The height after a block, and after the call that it ends with. */
  #after(routine: number, at: number, before: Height): Height | undefined {
    const { blocks, calls } = this.#program.routines[routine]!;
    const { start, end } = this.#program.graph.blocks[blocks[at]!]!;
    const height = raised(before, this.#effects[blocks[at]!]!.change);
    if (end === start || this.#program.exits[end - 1]?.kind !== "call") return height;
    const callee = calls.get(at);
    if (callee === undefined) return raised(height, this.#storage < 0 ? 0 : NaN);

    const { exit } = this.#summaries[callee]!;
    const returned = exit && {
      ...height,
      low: height.low + exit.low,
      high: height.high + exit.high,
    };
    if (this.#program.operations[end - 1]!.flow !== "branch") return returned;
    const skipped = this.#holdsCalls ? raised(height, -this.changeAt(end - 1)) : height;
    if (!returned) return skipped;
    const trail = { block: this.#program.graph.blockAt[end]!, before: height.trail };
    this.#compare("call", routine, trail.block, { ...skipped, trail }, { ...returned, trail });
    return join(skipped, returned);
  }

  /** A range of heights comes from a disagreement that was found earlier, and is not one more. */
  #compare(kind: Disagreement["kind"], routine: number, block: number, a: Height, b: Height): void {
    const differ = a.low === a.high && b.low === b.high && a.low !== b.low;
    if (differ && !this.disagreements.has(block)) {
      this.disagreements.set(block, { kind, routine, heights: [a, b] });
    }
  }

  #summarise(routine: number, heights: readonly (Height | undefined)[]): void {
    const { blocks, calls } = this.#program.routines[routine]!;
    const summary: Summary = { peak: 0, isPartial: false };
    heights.forEach((height, at) => {
      if (!height) return;
      const block = blocks[at]!;
      const { start, end } = this.#program.graph.blocks[block]!;
      const { change, peak, reaches } = this.#effects[block]!;
      const callee = this.#summaries[calls.get(at) ?? -1];
      const after = raised(height, change);
      if ((this.atBlock.get(block)?.routine ?? routine) >= routine) {
        this.atBlock.set(block, { ...height, routine });
      }
      for (const top of [height.high + peak, after.high + (callee?.peak ?? 0)]) {
        if (top > summary.peak) summary.peak = top;
      }
      summary.isPartial ||= Number.isNaN(after.low) || callee?.isPartial === true;

      const { trail } = height;
      const own = reaches.map((reach) => ({ ...reach, missing: reach.depth - height.low, trail }));
      const inCallee = callee?.shortfall;
      const called = inCallee && {
        ...inCallee,
        missing: inCallee.missing - after.low,
        trail,
        inCallee,
      };
      const shortfalls = [...own, ...(called ? [called] : [])].filter(({ missing }) => missing > 0);
      // After one underflow the height is below zero, and what follows from that is not reported.
      if (routine === 0 && height.low >= 0 && shortfalls[0]) this.underflows.push(shortfalls[0]);
      for (const shortfall of shortfalls) {
        if (shortfall.missing > (summary.shortfall?.missing ?? 0)) summary.shortfall = shortfall;
      }

      if (routine === 0 || end === start || this.#program.exits[end - 1]?.kind !== "return") return;
      if (summary.exit) this.#compare("return", routine, block, summary.exit, after);
      summary.exit = summary.exit ? join(summary.exit, after) : after;
    });
    this.#summaries[routine] = summary;
  }
}

function raised(height: Height, by: number): Height {
  return by === 0 ? height : { ...height, low: height.low + by, high: height.high + by };
}

function join(known: Height, arriving: Height): Height {
  const [low, high] = [Math.min(known.low, arriving.low), Math.max(known.high, arriving.high)];
  if (Object.is(low, known.low) && Object.is(high, known.high)) return known;
  return { low, high, trail: low === known.low ? known.trail : arriving.trail };
}

/** Where a loop comes round. If one round raises the stack, more rounds raise it without bound. */
function joinRoundLoop(known: Height, arriving: Height): Height {
  if (Number.isNaN(arriving.low)) return join(known, arriving);
  return arriving.high > known.high ? { ...known, high: Infinity } : known;
}
