/** The code of the statements whose form is `scalar`. */
import { constantOf, i32, mem } from "#wasm";
import type { ElementOperator, ElementType, Expr, I32, I64 } from "#wasm";
import type { Statement } from "../program/listing.ts";
import type { Operator } from "../values/operator.ts";
import { isCopy } from "../values/operators.ts";
import { WIDTH, ZERO, type ValueType } from "../values/types.ts";
import { HEADER, MOVED_VIEWS, VIEW } from "../machine/layout.ts";
import { element, literal, type Operands } from "./operands.ts";
import type { Unit } from "./unit.ts";

export function lowerScalar(
  cells: Operands,
  { layout, holders }: Unit,
  statement: Statement,
): void {
  const { op, out, ins, operator } = statement;
  const type = statement.type as ElementType;
  const { f, guard } = cells;
  if (op === "REFPOP") f.set(cells.pointer(out), cells.pointer(ins[0]!));
  else if (op === "MOVELM") cells.write(out, type, element(type, elementAddress(cells, type, ins)));
  else if (op === "REFELM") {
    const offset = offsetOf(cells, type, ins);
    const first = f.let(cells.field(ins[0]!, "address"), "first");
    f.set(cells.pointer(out), first.add(offset));
    if (holders.has(out)) noteView(cells, layout.header(out), ins[0]!, first);
  } else if (operator) cells.write(out, operator.result, compute(cells, operator, ins));
  else if (op !== "ALLOC") {
    // A scalar that is allocated like a scalar stays as it is. A register is zero at first.
    if (cells.isBoxed(out)) cells.address(out, type);
    if (cells.isBoxed(ins[0]!)) guard(cells.field(ins[0]!, "count").eq(1));
  } else if (ins.length === 0) {
    if (cells.isBoxed(out)) guard(cells.field(out, "isView").eqz());
    cells.write(out, type, literal(ZERO[type]));
  } else {
    // An array that already has these lengths stays as it is.
    cells.expectArray(out, type, ins.length);
    guard(cells.field(out, "count"));
    ins.forEach((length, axis) => {
      guard((cells.read(length, "int") as I64).eq(lengthOf(cells, out, axis)));
    });
  }
}

/** A view keeps its array's storage alive, so one that moves to other storage is listed for the host. */
function noteView(cells: Operands, view: number, array: number, first: I32): void {
  const { f } = cells;
  const [storage, next] = [mem.i32(view + VIEW.storage), mem.i32(view + VIEW.next)];
  f.if(storage.ne(first), () => {
    f.set(storage, first);
    f.set(mem.i32(view + VIEW.array), cells.header(array));
    f.if(next.eqz(), () => {
      f.set(next, mem.i32(MOVED_VIEWS));
      f.set(mem.i32(MOVED_VIEWS), view);
    });
  });
}

export function compute(cells: Operands, operator: Operator, ins: readonly number[]): Expr {
  const { input, element } = operator;
  const [a, b = a] = ins.map((cell) => cells.f.once(cells.read(cell, input)));
  if (isCopy(operator)) return a!;
  if (element!.traps) guardDivisor(cells, element!.traps, b!);
  return element!.scalar(cells.f, a as never, b as never);
}

export function guardDivisor({ f, guard }: Operands, traps: ElementOperator, divisor: Expr): void {
  const fails = traps.scalar(f, divisor as never, divisor as never) as I32;
  if (constantOf(fails) !== 0) guard(fails.eqz());
}

function lengthOf(cells: Operands, array: number, axis: number): I64 {
  return mem.u32(cells.header(array), HEADER.lengths + 4 * axis);
}

export function elementAddress(cells: Operands, type: ValueType, ins: readonly number[]): I32 {
  return cells.field(ins[0]!, "address").add(offsetOf(cells, type, ins));
}

/** An unallocated array has lengths of zero, so the bounds check covers that too. */
function offsetOf(cells: Operands, type: ValueType, ins: readonly number[]): I32 {
  const [array, ...indices] = ins as [number, ...number[]];
  cells.expectArray(array, type, indices.length);
  let offset = i32(0);
  indices.forEach((cell, axis) => {
    const index = cells.f.once(cells.read(cell, "int"), "index") as I64;
    const length = cells.f.let(lengthOf(cells, array, axis), "length");
    cells.guard(index.ltU(length));
    offset = axis === 0 ? index.toI32() : offset.mul(length.toI32()).add(index.toI32());
  });
  return offset.mul(WIDTH[type]);
}
