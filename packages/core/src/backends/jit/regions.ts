import { isLarge } from "../../codec/program.ts";
import { localGuessesOf, type Guesses } from "../../flow/guesses.ts";
import type { FlowGraph } from "../../graph/blocks.ts";
import { structure } from "../../graph/structure.ts";
import type { Code, Operation } from "../../interfaces/code.ts";
import { isCall, mayReturn } from "../../program/jumps.ts";
import { leadersOf, stretchGraphOf } from "../blocks.ts";
import { stretchesOf, type Stretches } from "../stretches.ts";
import { nestsOf } from "./nests.ts";

/** V8 will not optimise a function much larger than this many instructions make. */
const REGION_SIZE = 400;
/** Code between nests is entered at many places, and each makes a region, so those are small. */
const GLUE_SIZE = 64;
/** Regions may overlap, so that a loop is whole in one; this bounds the total compiled. */
const MAX_COPIES = 4;

/**
 * Divides a program into regions: sets of basic blocks that each become one function. A region is a
 * nest of loops, or code between nests, along with the loop-free functions that it calls.
 */
export class Regions {
  readonly leaders: Uint8Array;
  readonly stretches: Stretches;
  readonly #code: Code;
  readonly #local: Guesses;
  readonly #graph: FlowGraph;
  readonly #nests: Map<number, number>;
  readonly #compiled: Uint8Array;
  #copyBudget: number;

  constructor(code: Code) {
    this.#code = code;
    this.#local = localGuessesOf(code);
    this.#graph = stretchGraphOf(code);
    this.leaders = leadersOf(this.#graph);
    this.stretches = stretchesOf(code, this.leaders);
    // Finding nests walks all the code many times. Of a large program only hot parts are compiled.
    this.#nests = isLarge(code.program) ? new Map<number, number>() : this.#findNests();
    this.#compiled = new Uint8Array(code.operations.length);
    this.#copyBudget = MAX_COPIES * (code.operations.length + 4 * REGION_SIZE);
  }

  /** Whether a block starts at `pc`. None does at the end, or at an instruction left to `step`. */
  startsAt(pc: number): boolean {
    return this.leaders[pc] === 1 && this.stretches.steps[pc]! > 0;
  }

  /** Where the block at `start` may go next, the likeliest last. */
  successorsOf(start: number): readonly number[] {
    const { blocks, blockAt } = this.#graph;
    return blocks[blockAt[start]!]!.successors.map((block) => blocks[block]!.start);
  }

  /** The blocks of a region that is entered at `entry`. */
  from(entry: number): Set<number> {
    const blocks = new Set<number>();
    const frontier = new Set([entry]);
    const limit = this.#nests.has(entry) || isLarge(this.#code.program) ? REGION_SIZE : GLUE_SIZE;
    for (let size = 0; frontier.size > 0 && size < limit;) {
      // A loop's body comes before what follows the loop, so lowest first completes loops first.
      const start = Math.min(...frontier);
      const length = this.stretches.steps[start]!;
      frontier.delete(start);
      if (this.#compiled[start] && start !== entry) {
        if (this.#copyBudget < length) continue;
        this.#copyBudget -= length;
      }
      this.#compiled[start] = 1;
      blocks.add(start);
      size += length;
      const last = this.#code.operations[this.#lastOf(start)]!;
      for (const next of this.successorsOf(start)) {
        if (this.startsAt(next) && !blocks.has(next) && this.#belongs(entry, last, next))
          frontier.add(next);
      }
    }
    return blocks;
  }

  #belongs(entry: number, from: Operation, to: number): boolean {
    const nest = this.#nests.get(to);
    if (nest !== undefined) return nest === this.#nests.get(entry);
    if (!this.#nests.has(entry)) return true;
    const { blocks, blockAt } = this.#graph;
    const inCallee = !this.#nests.has(blocks[blockAt[from.instruction.index]!]!.start);
    return inCallee ? !mayReturn(from) : isCall(from) && to === from.target;
  }

  #lastOf(start: number): number {
    return start + Math.max(1, this.stretches.steps[start]!) - 1;
  }

  /** Looks at each function by itself: a call is taken to come back, and a return to go nowhere. */
  #findNests(): Map<number, number> {
    const { operations } = this.#code;
    const goesBack = ({ target }: Operation, pc: number): boolean =>
      (this.#local.get(pc) ?? [target]).some((to) => to >= 0 && to <= pc);
    if (!operations.some(goesBack)) return new Map();
    const starts = Array.from(operations.keys()).filter((pc) => this.leaders[pc]);
    const root = -1;
    const reached = new Set<number>();
    const within = (start: number): readonly number[] => {
      const last = operations[this.#lastOf(start)]!;
      const next = isCall(last)
        ? [last.instruction.index + 1]
        : last.flow === "indirect"
          ? (this.#local.get(last.instruction.index) ?? [])
          : this.successorsOf(start);
      return next.filter((pc) => pc >= 0 && pc < operations.length);
    };
    // A function starts at each block that no earlier one leads to.
    const entries = starts.filter((start) => {
      const isNew = !reached.has(start);
      for (const pending = isNew ? [start] : []; pending.length > 0;) {
        const block = pending.pop()!;
        if (!reached.has(block)) pending.push(...within(block));
        reached.add(block);
      }
      return isNew;
    });
    const pieces = structure([root], (block) => (block === root ? entries : within(block)));
    return nestsOf(pieces, (block) => this.stretches.steps[block]!);
  }
}
