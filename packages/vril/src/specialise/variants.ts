/**
 * The meanings of specialised instructions. Their scalars are proved to be allocated and of the
 * right type, so they check nothing but indices.
 */
import { SCALAR, type Cell } from "../machine/cell.ts";
import type { Machine } from "../machine/machine.ts";
import { call, leave } from "../semantics/calls.ts";
import { elementAddress } from "../semantics/transfer.ts";
import type { Apply } from "../values/operator.ts";
import { WIDTH, type Scalar, type ValueType } from "../values/types.ts";

/** A register's value, or the cell of a scalar that has an address. */
type Held = Scalar | Cell;

function valueOf(m: Machine, held: Held): Scalar {
  if (typeof held !== "object") return held;
  const { type, address } = held.target;
  return m.memory.read(type!, address);
}

export const not = (condition: boolean): boolean => !condition;

/** Allocating a scalar like a scalar does something only the first time. */
export function keep(m: Machine, type: ValueType, out: Cell): void {
  if (out.type === undefined) m.memory.allocate(out, type, SCALAR);
}

export function compute(m: Machine, apply: Apply, a: Held, b: Held): Scalar {
  return apply(valueOf(m, a), valueOf(m, b));
}

export function computeInto(m: Machine, apply: Apply, a: Held, b: Held, out: Cell): void {
  m.memory.write(out.target.address, compute(m, apply, a, b));
}

const wide = new BigInt64Array(1);
const halves = new Uint32Array(wide.buffer);

/** An index as a number, or NaN if it is outside `length`. `Number(bigint)` would be a slow call. */
function within(index: bigint, length: number): number {
  wide[0] = index;
  return halves[1] === 0 && halves[0]! < length ? halves[0]! : NaN;
}

/** `elementAddress`, unrolled for one index or two. It is still what raises any fault. */
function addressOf(m: Machine, type: ValueType, array: Cell, i: Held, j: Held | undefined): number {
  const { shape, address, type: actual } = array.target;
  const row = valueOf(m, i) as bigint;
  const column = j === undefined ? undefined : (valueOf(m, j) as bigint);
  if (actual === type && shape.length === (column === undefined ? 1 : 2)) {
    let offset = within(row, shape[0]!);
    if (column !== undefined) offset = offset * shape[1]! + within(column, shape[1]!);
    if (offset >= 0) return address + offset * (type === "bool" ? WIDTH.bool : WIDTH.int);
  }
  return elementAddress(m, type, array, column === undefined ? [row] : [row, column]);
}

export function readElement(m: Machine, type: ValueType, array: Cell, i: Held, j?: Held): Scalar {
  return m.memory.read(type, addressOf(m, type, array, i, j));
}

export function viewElement(
  m: Machine,
  out: Cell,
  type: ValueType,
  array: Cell,
  i: Held,
  j?: Held,
): void {
  m.memory.view(out, array.target, addressOf(m, type, array, i, j));
}

/** The cells still go on the stack, but a parameter that is a register is copied now. */
export function callWith(
  m: Machine,
  label: string,
  returnTo: number,
  args: Cell[],
  ...copied: Held[]
): unknown {
  call(m, label, returnTo, args);
  return copied.length === 1 ? valueOf(m, copied[0]!) : copied.map((held) => valueOf(m, held));
}

export function leaveWith(m: Machine, label: string, cell: Cell, result: Held): [Scalar, number] {
  return [valueOf(m, result), leave(m, label, cell)];
}

export function pop(m: Machine, copied: Scalar): Scalar {
  m.stack.pop();
  return copied;
}

export function popInto(m: Machine, copied: Scalar, out: Cell): void {
  m.memory.write(out.target.address, pop(m, copied));
}
