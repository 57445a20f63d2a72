/** The code of the calls of the standard library that give a scalar without the interpreter. */
import { f64, mem, type Emitter, type I64 } from "#wasm";
import { HEADER, RANK_SHIFT, type Layout } from "../machine/layout.ts";
import type { Machine } from "../machine/machine.ts";
import type { Statement } from "../program/listing.ts";
import type { Operator } from "../values/operator.ts";
import type { Operands } from "./operands.ts";
import { compute } from "./scalar.ts";

type Helper = (machine: unknown, heap: unknown, a: number, b: number) => unknown;

const helpers = new WeakMap<Operator, Helper>();

/** The very function that the other backends call, so that they all round alike. */
function helperOf(operator: Operator): Helper {
  const { apply } = operator;
  if (!helpers.has(operator)) helpers.set(operator, (_machine, _heap, a, b) => apply(a, b));
  return helpers.get(operator)!;
}

export function lowerCall(
  code: Emitter<Machine>,
  cells: Operands,
  layout: Layout,
  { out, ins, operator }: Statement,
): void {
  // CALLX allocates its result, which leaves a scalar where it is unless it is a view.
  if (cells.isBoxed(out)) cells.guard(cells.field(out, "isView").eqz());
  if (!operator) cells.write(out, "int", lengthOf(cells, layout, ins[0]!, ins[1]!));
  else if (operator.element) cells.write(out, operator.result, compute(cells, operator, ins));
  else {
    const args = ins.map((cell) => cells.read(cell, operator.input));
    cells.write(out, "float", code.helper(helperOf(operator), args, f64));
  }
}

/** The header of an empty array has no lengths, so that is left to the interpreter. */
function lengthOf(cells: Operands, layout: Layout, array: number, dimension: number): I64 {
  const axis = cells.f.once(cells.read(dimension, "int"), "axis") as I64;
  const rank = cells.field(array, "kind").shrU(RANK_SHIFT);
  cells.guard(cells.field(array, "count"));
  cells.guard(axis.ltU(rank.toI64U()).and(axis.ltU(layout.rank)));
  return mem.u32(cells.header(array).add(axis.toI32().shl(2)), HEADER.lengths);
}
