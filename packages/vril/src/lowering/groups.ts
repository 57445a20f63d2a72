/** Finds the runs of vector instructions that fuse into one loop. */
import type { Analysis } from "../analysis/analyse.ts";
import type { CellFacts } from "../analysis/residence.ts";
import { ALLOCATORS, NONE, type Statement } from "../program/listing.ts";
import type { Form } from "./forms.ts";

const MAX_GROUP = 128;
/** The arrays that may be the same cell are compared in pairs, so a group has few of them. */
const MAX_ALIASED = 8;

export interface Groups {
  /** The end of the group that starts at a position. */
  readonly ends: ReadonlyMap<number, number>;
  /** The arrays whose contents something reads that has not, in the same group, just written them. */
  readonly kept: ReadonlySet<number>;
}

/** The array operands of a vector statement. */
export function arraysOf({ op, out, ins }: Statement): number[] {
  return op === "FILL" ? [out] : [out, ...ins];
}

/** Whole arrays overlap only by being the same cell, which takes a link. */
export function mayAlias({ shared, residence }: CellFacts): boolean {
  return shared || residence === "link";
}

export function findGroups(analysis: Analysis, forms: readonly Form[]): Groups {
  const { blocks, routineOf, listing, facts, reached } = analysis;
  const { statements, cells } = listing;
  const visible = new Set<number>();
  facts.forEach((known, cell) => {
    if (mayAlias(known) || cells[cell]!.imported) visible.add(cell);
  });
  for (const pc of reached) {
    const { op, ins } = statements[pc]!;
    if (op === "MOVELM" || op === "REFELM") visible.add(ins[0]!);
  }

  const ends = new Map<number, number>();
  blocks.forEach(({ start, end }, index) => {
    for (let pc = start; pc < end && routineOf[index] !== NONE;) {
      if (forms[pc] !== "vector") pc++;
      else {
        const stop = longestRun(analysis, forms, visible, pc, Math.min(end, pc + MAX_GROUP));
        splitUnrelated(statements, forms, pc, stop, ends);
        pc = stop;
      }
    }
  });

  const kept = new Set(visible);
  let [written, groupEnd] = [new Set<number>(), 0];
  for (const pc of reached) {
    if (pc >= groupEnd) [written, groupEnd] = [new Set(), ends.get(pc) ?? 0];
    const { op, out, ins } = statements[pc]!;
    if (op === "ALLOCR" || op === "ALLOCP") continue;
    for (const cell of ins) if (!written.has(cell)) kept.add(cell);
    if (forms[pc] === "vector") written.add(out);
  }
  return { ends, kept };
}

/**
 * Where a run must stop. The scalar statements in it are computed before the loop, so they may
 * write only registers, and may not read an element that the loop should have written by then.
 */
function longestRun(
  { listing: { statements }, facts }: Analysis,
  forms: readonly Form[],
  visible: ReadonlySet<number>,
  start: number,
  end: number,
): number {
  const computed = new Set<number>();
  const types = new Map<number, string>();
  const aliased = new Set<number>();
  let dirty = false;
  const inArray = (cell: number): boolean =>
    !["constant", "register", "home"].includes(facts[cell]!.residence);
  for (let pc = start; pc < end; pc++) {
    const { op, out, ins, operator } = statements[pc]!;
    if (forms[pc] === "idle") continue;
    if (forms[pc] !== "scalar" && forms[pc] !== "vector") return pc;
    const scalar = forms[pc] === "scalar";
    if (scalar && facts[out]!.residence !== "register") return pc;
    if ((scalar || op === "FILL") && dirty && ins.some(inArray)) return pc;
    if (scalar) continue;
    for (const cell of arraysOf(statements[pc]!)) if (mayAlias(facts[cell]!)) aliased.add(cell);
    if (aliased.size > MAX_ALIASED) return pc;
    dirty ||= visible.has(out);
    if (ALLOCATORS.has(op)) {
      computed.add(out);
      continue;
    }
    const { input, result } = operator!;
    const typed = arraysOf(statements[pc]!).map((cell, i) => [cell, i ? input : result] as const);
    if (typed.some(([cell, type]) => (types.get(cell) ?? type) !== type)) return pc;
    for (const [cell, type] of typed) types.set(cell, type);
    // Divisors are checked for zeros before the loop.
    if (operator!.element!.traps && computed.has(ins[1]!)) return pc;
    if (op === "FILL") computed.delete(out);
    else computed.add(out);
  }
  return end;
}

/** Statements that have no array in common may differ in length, so they get loops of their own. */
function splitUnrelated(
  statements: readonly Statement[],
  forms: readonly Form[],
  start: number,
  end: number,
  ends: Map<number, number>,
): void {
  const lastUse = new Map<number, number>();
  const vectors: number[] = [];
  for (let pc = start; pc < end; pc++) if (forms[pc] === "vector") vectors.push(pc);
  for (const pc of vectors) for (const cell of arraysOf(statements[pc]!)) lastUse.set(cell, pc);
  let [first, last] = [NONE, NONE];
  for (const pc of vectors) {
    if (pc > last) first = pc;
    for (const cell of arraysOf(statements[pc]!)) last = Math.max(last, lastUse.get(cell)!);
    ends.set(first, last + 1);
  }
}
