/**
 * The host's side of compiled code. Before the interpreter runs an instruction for it, the code
 * leaves each operand's variable in that cell's home. This turns those into cells, and back.
 */
import type { Analysis } from "../analysis/analyse.ts";
import { isBoxed } from "../analysis/residence.ts";
import { Cell, SCALAR } from "../machine/cell.ts";
import { END_OF_LIST, HEADER, kindCode, LIMITS, MOVED_VIEWS, VIEW } from "../machine/layout.ts";
import type { Machine } from "../machine/machine.ts";
import { NONE, STACK_READERS, type Statement } from "../program/listing.ts";
import type { ValueType } from "../values/types.ts";

/** Makes a fresh machine what compiled code takes it for: its unboxed scalars are allocated. */
export function start(m: Machine, { listing, facts }: Analysis): void {
  const { layout } = m.names;
  m.memory.heap.u32[LIMITS.callDepth / 4] = m.host.limits.callDepth;
  m.memory.heap.u32[LIMITS.stack / 4] = m.host.limits.stack;
  listing.cells.forEach(({ name, constant, imported }, index) => {
    const cell = (m.cells[index] ??= new Cell(name, layout.home(index)));
    const { residence, type } = facts[index]!;
    if (imported) describe(m, cell);
    else if (residence === "pointer") Object.assign(cell, { type, count: 1 });
    else if (!constant && !isBoxed(facts[index]!)) m.memory.allocate(cell, type!, SCALAR);
  });
  m.memory.heap.u32[MOVED_VIEWS / 4] = END_OF_LIST;
  m.memory.updateViews = () => {
    updateViews(m);
  };
}

/** Each view that has moved now holds the storage of its array, which has not changed since. */
function updateViews({ memory, cells, names: { layout } }: Machine): void {
  const words = memory.heap.u32;
  for (let view = words[MOVED_VIEWS / 4]!; view !== END_OF_LIST; view = words[MOVED_VIEWS / 4]!) {
    words[MOVED_VIEWS / 4] = words[(view + VIEW.next) / 4]!;
    words[(view + VIEW.next) / 4] = 0;
    const array = cells[layout.cellOfHeader(words[(view + VIEW.array) / 4]!)]!;
    memory.hold(cells[layout.cellOfHeader(view)]!, array.block);
  }
}

/** The cell that an operand stands for, once its variable is in its home. */
export function adopt(m: Machine, { facts }: Analysis, index: number): Cell {
  const cell = m.cells[index]!;
  const { residence } = facts[index]!;
  const word = m.memory.heap.u32[cell.home >>> 2]!;
  if (residence === "pointer") cell.address = word;
  else if (residence === "link") cell.linkTo(m.cells[m.names.layout.cellOfHeader(word)]);
  return cell.target;
}

/** Comes before the interpreter's step. */
export function enter(m: Machine, analysis: Analysis, { op, out, ins }: Statement): void {
  if (out !== NONE && op !== "REFPOP") adopt(m, analysis, out);
  for (const cell of ins) adopt(m, analysis, cell);
  if (STACK_READERS.has(op)) m.stack[0] = m.cells[ins[0]!]!;
}

/** Comes after it, if the statement may have changed the storage of its output. */
export function leave(m: Machine, { facts }: Analysis, { out }: Statement): void {
  const cell = m.cells[out]!;
  if (isBoxed(facts[out]!)) describe(m, cell.target);
  else {
    const words = m.memory.heap.u32;
    words[cell.home >>> 2] = cell.address;
    words[(m.names.layout.header(out) + VIEW.storage) / 4] = cell.block?.address ?? 0;
  }
}

/** Does the ALLOCRs and ALLOCPs of a fused group, whose arrays are of proved types. */
export function allocateAhead(
  m: Machine,
  analysis: Analysis,
  statements: readonly Statement[],
  overwritten: ReadonlySet<number>,
): void {
  for (const { type, out, ins } of statements) {
    const [cell, sample] = [adopt(m, analysis, out), adopt(m, analysis, ins[0]!)];
    if (cell.count === sample.count) continue;
    m.memory.allocateLike(cell, type as ValueType, sample, !overwritten.has(out));
    describe(m, cell);
  }
}

/** Rewrites a cell's header. An immediate's stays zero, so compiled code never writes to one. */
function describe({ memory, names: { layout } }: Machine, cell: Cell): void {
  const { type, shape, count, address, home, readOnly } = cell;
  if (readOnly) return;
  const words = memory.heap.u32;
  const at = layout.headerOfHome(home) >>> 2;
  words[at + HEADER.kind / 4] = type === undefined ? 0 : kindCode(type, shape.length);
  words[at + HEADER.count / 4] = count;
  words[at + HEADER.address / 4] = address;
  words[at + HEADER.isView / 4] = Number(address !== home);
  for (let axis = 0; axis < layout.rank; axis++) {
    words[at + HEADER.lengths / 4 + axis] = count > 0 ? (shape[axis] ?? 0) : 0;
  }
}
