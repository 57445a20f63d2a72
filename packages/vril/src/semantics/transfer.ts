/** Copies, links and views. */
import { fault } from "../faults.ts";
import type { Cell } from "../machine/cell.ts";
import { nameOf, valueType, type Machine, type TypeName } from "../machine/machine.ts";
import { copies } from "../values/operators.ts";
import { countOf, describe, WIDTH, type ValueType } from "../values/types.ts";
import { map } from "./elementwise.ts";

export function move(m: Machine, type: TypeName, x: Cell, y: Cell): void {
  const [out, from] = [m.output(x, type), m.input(y, type)];
  if (from.count !== out.count) m.mismatch(y, `${out.count}`);
  map(m, copies[valueType(type)], out, from, from);
}

export function fill(m: Machine, type: TypeName, x: Cell, v: Cell): void {
  const { count, address } = m.output(x, type);
  const element = valueType(type);
  m.kernels.fill(m.memory, element, count, address, m.scalar(v, element));
}

export function link(m: Machine, type: TypeName, x: Cell, y: Cell): void {
  const target = y.target.type === undefined ? y.target : m.input(y, type);
  if (target === m.blank) {
    x.linkTo(undefined);
    m.memory.free(x);
  } else if (target !== x) x.linkTo(target);
}

/** An index is a cell, or an int that specialised code has already read. */
export function elementAddress(
  m: Machine,
  type: ValueType,
  a: Cell,
  indices: readonly (Cell | bigint)[],
): number {
  const { shape, address } = m.input(a, type);
  if (shape.length !== indices.length) {
    const found = `${nameOf(a)} is ${describe(type, shape)}`;
    fault("ShapeMismatch", `${found}, so its number of indices cannot be ${indices.length}`);
  }
  let offset = 0;
  for (let i = 0; i < shape.length; i++) {
    const given = indices[i]!;
    const index = typeof given === "bigint" ? given : m.scalar(given, "int");
    const position = Number(index);
    if (position < 0 || position >= shape[i]!) {
      fault("IndexOutOfBounds", `index ${index} is outside ${nameOf(a)}, ${describe(type, shape)}`);
    }
    offset = offset * shape[i]! + position;
  }
  return address + offset * WIDTH[type];
}

export function moveElement(
  m: Machine,
  type: TypeName,
  x: Cell,
  a: Cell,
  at: readonly Cell[],
): void {
  const element = valueType(type);
  const value = m.memory.read(element, elementAddress(m, element, a, at));
  m.memory.write(m.output(x, type, 1).address, value);
}

export function viewElement(
  m: Machine,
  type: TypeName,
  x: Cell,
  a: Cell,
  at: readonly Cell[],
): void {
  const element = valueType(type);
  const address = elementAddress(m, element, a, at);
  m.memory.view(m.writable(x), a.target, address);
}

export function reorder(m: Machine, type: TypeName, x: Cell, y: Cell): void {
  const [out, from] = [m.output(x, type), m.input(y, type)];
  const element = valueType(type);
  if (out.shape.length !== from.shape.length) {
    const [to, source] = [out, from].map(({ shape }) => describe(element, shape));
    fault("ShapeMismatch", `${source!} cannot be reordered into ${to!}, which has another rank`);
  }
  const common = out.shape.map((length, axis) => Math.min(length, from.shape[axis]!));
  // Axes of length 1 add nothing to an offset, and at most 31 axes can be longer.
  const axes = [...common.keys()].filter((axis) => common[axis]! > 1).reverse();
  const [toStrides, fromStrides] = [strides(out.shape), strides(from.shape)];
  for (let i = 0, count = countOf(common); i < count; i++) {
    let [rest, to, source] = [i, 0, 0];
    for (const axis of axes) {
      const index = rest % common[axis]!;
      rest = (rest - index) / common[axis]!;
      to += index * toStrides[axis]!;
      source += index * fromStrides[axis]!;
    }
    const value = m.memory.read(element, from.address + source * WIDTH[element]);
    m.memory.write(out.address + to * WIDTH[element], value);
  }
}

function strides(shape: readonly number[]): number[] {
  const result = shape.map(() => 1);
  for (let axis = shape.length - 2; axis >= 0; axis--) {
    result[axis] = result[axis + 1]! * shape[axis + 1]!;
  }
  return result;
}
