/** Finds the functions of a program, and proves that it uses the stack only to call them. */
import type { Block } from "./blocks.ts";
import { NONE, type Listing, type Statement } from "../program/listing.ts";
import { Unproved } from "./unproved.ts";

/** A function, or the main program, which is routine 0. */
export interface Routine {
  readonly entry: number;
  label?: string;
  readonly blocks: number[];
  /** The blocks that end in a CALL of it. */
  readonly callers: number[];
  /** Where each argument is taken off the stack, first argument first. */
  parameters: readonly Pop[];
}

/** The statements from `start` to `pc`, of which the last takes a cell off the stack. */
export interface Pop {
  readonly start: number;
  readonly pc: number;
}

export interface Routines {
  readonly routines: readonly Routine[];
  /** By block. `NONE` for a block that is never reached. */
  readonly routineOf: Int32Array;
  /** By block: how many jumps and fall-throughs lead to it. */
  readonly entrances: Int32Array;
  /** By the block of a CALL: where its result is taken off the stack. */
  readonly results: ReadonlyMap<number, Pop>;
}

const MAX_ARITY = 1000;
const POPS = new Set(["POP", "MOVPOP", "REFPOP"]);
const BEFORE_POP = new Set(["ALLOC", "ALLOCP", "ALLOCT", "NOP", "LABEL", "ENDPRM"]);

export function findRoutines({ statements }: Listing, blocks: readonly Block[]): Routines {
  const lastOf = ({ start, end }: Block): Statement | undefined =>
    end > start ? statements[end - 1] : undefined;
  const routines: Routine[] = [{ entry: 0, blocks: [], callers: [], parameters: [] }];
  const called = new Map<number, Routine>();
  const routineOf = new Int32Array(blocks.length).fill(NONE);
  const entrances = new Int32Array(blocks.length);

  for (const [id, routine] of routines.entries()) {
    const claim = (index: number): void => {
      if (routineOf[index] === id) return;
      if (routineOf[index] === NONE) routine.blocks.push(index);
      else if (index < blocks.length - 1 || index === routine.entry) {
        throw new Unproved(blocks[index]!.start, "this code belongs to more than one function");
      }
      routineOf[index] = id;
    };
    claim(routine.entry);
    for (const index of routine.blocks) {
      const { taken, next } = blocks[index]!;
      const calls = lastOf(blocks[index]!)?.op === "CALL";
      if (calls && !called.has(taken)) {
        called.set(taken, { entry: taken, blocks: [], callers: [], parameters: [] });
        routines.push(called.get(taken)!);
      }
      if (calls) called.get(taken)!.callers.push(index);
      for (const successor of calls ? [next] : [taken, next]) {
        if (successor === NONE) continue;
        entrances[successor]!++;
        claim(successor);
      }
    }
  }

  const matched = new Uint8Array(statements.length);
  /** Matches the first `count` pops of a block that only a call or a return leads to. */
  const matchPops = (index: number, count: number): Pop[] => {
    const { start, end } = blocks[index]!;
    if (entrances[index]! + Number(called.has(index)) !== 1) {
      throw new Unproved(start, "a jump enters a calling sequence");
    }
    const pops: Pop[] = [];
    for (let pc = start; pops.length < count; pc++) {
      const op = pc < end ? statements[pc]!.op : "";
      if (POPS.has(op)) pops.push({ start: (pops.at(-1)?.pc ?? start - 1) + 1, pc });
      else if (!BEFORE_POP.has(op)) throw new Unproved(pc, "a cell is left on the stack here");
      matched[pc] = 1;
    }
    return pops;
  };

  const results = new Map<number, Pop>();
  for (const routine of routines.slice(1)) {
    const { ins, label } = lastOf(blocks[routine.callers[0]!]!)!;
    const arity = ins.length;
    if (arity > MAX_ARITY) {
      throw new Unproved(
        blocks[routine.entry]!.start,
        `a function has over ${MAX_ARITY} parameters`,
      );
    }
    routine.label = label;
    // A loop may start at the entry of a function that has no parameters.
    if (arity > 0) routine.parameters = matchPops(routine.entry, arity).reverse();
    for (const caller of routine.callers) {
      const block = blocks[caller]!;
      if (lastOf(block)!.ins.length !== arity || lastOf(block)!.label !== label) {
        throw new Unproved(block.end - 1, "calls of one function differ in their label or arity");
      }
      const result = matchPops(block.next, 1)[0]!;
      if (statements[result.pc]!.op === "REFPOP") {
        throw new Unproved(result.pc, "a function's result is taken by reference");
      }
      results.set(caller, result);
    }
  }

  blocks.forEach(({ start, end }, index) => {
    const id = routineOf[index]!;
    for (let pc = start; pc < end && id !== NONE; pc++) {
      const { op, label } = statements[pc]!;
      if ((POPS.has(op) || op === "ALLOCP") && !matched[pc]) {
        throw new Unproved(pc, `${op} takes neither a parameter nor a result`);
      }
      if (op === "RET" && (id === 0 || (label !== undefined && label !== routines[id]!.label))) {
        throw new Unproved(pc, "RET does not name the function that it is in");
      }
    }
  });
  return { routines, routineOf, entrances, results };
}
