/**
 * The guards of a fused loop on its arrays, which must all have one count. An array that the group
 * starts by allocating is **fresh**: if its count is another, it is allocated ahead of the loop.
 * Nothing can tell, since no statement of the group can then trap.
 */
import { i32, mem, select, type ElementType, type Emitter, type I32 } from "#wasm";
import { ROOM } from "../machine/layout.ts";
import type { Machine } from "../machine/machine.ts";
import { ALLOCATORS, type Statement } from "../program/listing.ts";
import { WIDTH, type ValueType } from "../values/types.ts";
import * as bridge from "./bridge.ts";
import { arraysOf, mayAlias } from "./groups.ts";
import type { Operands } from "./operands.ts";
import type { Unit } from "./unit.ts";

/** Keeps the sum of a group's new elements within an i32. A longer array is allocated unfused. */
const MAX_FRESH_COUNT = 2 ** 23;

export interface Shapes {
  readonly count: I32;
  /** How many new elements the group allocates, by the opcode that does so. */
  readonly newItems: Map<string, I32>;
  /** Emits the allocations. It comes once the group is paid for. */
  readonly allocate: () => void;
}

export function guardShapes(
  code: Emitter<Machine>,
  cells: Operands,
  unit: Unit,
  vectors: readonly Statement[],
): Shapes {
  const { f, guard } = cells;
  const { analysis } = unit;
  const { given, fresh } = sortArrays(unit, vectors);
  const count = f.let(cells.field(given[0]!, "count"), "count");
  guard(count);
  for (const cell of given.slice(1)) guard(cells.field(cell, "count").eq(count));
  for (const { op, type, out, ins, operator } of vectors) {
    cells.expectArray(out, operator?.result ?? (type as ElementType));
    if (operator && op !== "FILL") for (const cell of ins) cells.expectArray(cell, operator.input);
  }
  guardAliases(cells, unit, vectors);
  if (fresh.length === 0) return { count, newItems: new Map(), allocate: () => undefined };

  const newItems = new Map(
    [...new Set(fresh.map(({ op }) => op))].map((op) => [op, f.let(i32(0), "newItems")]),
  );
  const resizes = f.let(i32(0), "resizes");
  const differs = ({ out }: Statement): I32 => cells.field(out, "count").ne(count);
  f.if(
    fresh.map(differs).reduce((a, b) => a.or(b)),
    () => {
      guard(count.leU(MAX_FRESH_COUNT));
      for (const statement of fresh) {
        const total = newItems.get(statement.op)!;
        f.set(total, total.add(select(differs(statement), count, 0)));
      }
      f.set(resizes, 1);
      const width = fresh.reduce((sum, { type }) => sum + WIDTH[type as ValueType], 0);
      guard(count.toF64U().mul(width).le(mem.f64(ROOM)));
    },
  );

  const overwritten = writtenFirst(vectors);
  const allocate = (): void => {
    f.if(resizes, () => {
      for (const cell of new Set(fresh.flatMap(arraysOf))) {
        if (unit.variables[cell]) cells.spill(cell);
      }
      code.host(({ context }) => {
        bridge.allocateAhead(context, analysis, fresh, overwritten);
      });
    });
  };
  return { count, newItems, allocate };
}

/** The arrays whose counts are guarded, and the statements that allocate the others. */
function sortArrays(
  { analysis: { facts } }: Unit,
  vectors: readonly Statement[],
): { given: number[]; fresh: Statement[] } {
  const seen = new Set<number>();
  const given: number[] = [];
  const fresh: Statement[] = [];
  for (const statement of vectors) {
    for (const cell of arraysOf(statement).reverse()) {
      if (seen.has(cell)) continue;
      seen.add(cell);
      const { op, out, ins } = statement;
      const proved = facts[cell]!.type !== undefined && facts[cell]!.rank !== undefined;
      if (ALLOCATORS.has(op) && cell === out && cell !== ins[0] && proved) fresh.push(statement);
      else given.push(cell);
    }
  }
  return { given, fresh };
}

/** The arrays that the loop writes before it reads them. Their new storage need not be cleared. */
function writtenFirst(vectors: readonly Statement[]): Set<number> {
  const [written, read] = [new Set<number>(), new Set<number>()];
  for (const { out, ins } of vectors.filter(({ operator }) => operator)) {
    for (const cell of ins) read.add(cell);
    if (!read.has(out)) written.add(out);
  }
  return written;
}

function guardAliases(
  cells: Operands,
  { analysis: { facts } }: Unit,
  vectors: readonly Statement[],
): void {
  const changed = new Set(vectors.map(({ out }) => out));
  const isLink = (cell: number): boolean => facts[cell]!.residence === "link";
  const aliased = [...new Set(vectors.flatMap(arraysOf))].filter((cell) => mayAlias(facts[cell]!));
  aliased.forEach((a, index) => {
    for (const b of aliased.slice(0, index)) {
      const matters = (isLink(a) || isLink(b)) && (changed.has(a) || changed.has(b));
      if (matters) cells.guard(cells.header(a).ne(cells.header(b)));
    }
  });
}
