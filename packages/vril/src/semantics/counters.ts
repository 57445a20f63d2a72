/** The work that an instruction is about to do. None of these fails, whatever its operands hold. */
import { Trap } from "#core";
import type { Cell } from "../machine/cell.ts";
import { MAX_RANK } from "../machine/layout.ts";
import type { Machine, TypeName } from "../machine/machine.ts";
import { MAX_ELEMENTS } from "../machine/memory.ts";
import { countOf, WIDTH, type Scalar, type ValueType } from "../values/types.ts";
import { fits } from "./allocation.ts";
import { elementAddress } from "./transfer.ts";

/** The elements of an array. A scalar has none: an instruction's base cost covers it. */
export function items({ target }: Cell): number {
  return target.isArray ? target.count : 0;
}

/** The elements of an array of strings, which no fast kernel handles. */
export function strings(cell: Cell): number {
  return cell.target.type === "string" ? items(cell) : 0;
}

/** The elements of the new array that `x` gets if it is allocated with `shape`. */
export function newItems(type: TypeName, x: Cell, shape: readonly number[]): number {
  const count = countOf(shape);
  const possible = count <= MAX_ELEMENTS && shape.every((length) => length >= 0);
  return shape.length > 0 && possible && !fits(x, type, count) ? count : 0;
}

/** The same, if it is allocated like `sample`. */
export function newItemsLike(type: TypeName, x: Cell, sample: Cell | undefined): number {
  return sample && !fits(x, type, sample.target.count) ? items(sample) : 0;
}

/** The dimensions of an array that an instruction's base cost does not cover. */
export function dimensions({ target }: Cell): number {
  return Math.max(0, target.shape.length - MAX_RANK);
}

/** The cells that get another target if the link of `x` is made or cut. */
export function links(x: Cell): number {
  return x.followers().length;
}

/** The value of a scalar operand, if it has one of this type. */
export function peek<T extends ValueType>(
  { memory }: Machine,
  operand: Cell | undefined,
  type: T,
): Scalar<T> | undefined {
  const cell = operand?.target;
  return cell?.type === type && cell.count > 0 ? memory.read(type, cell.address) : undefined;
}

/** The lengths that ALLOC is given, with -1 for one that it will refuse. */
export function lengthsOf({ memory }: Machine, lengths: readonly Cell[]): number[] {
  return lengths.map(({ target: { type, count, address } }) =>
    type === "int" && count > 0 ? Number(memory.read(type, address)) : -1,
  );
}

/** The characters in the first `most` elements of a cell of strings. */
export function chars({ memory }: Machine, { target }: Cell, most = Infinity): number {
  if (target.type !== "string") return 0;
  let total = 0;
  for (let i = Math.min(target.count, most) - 1; i >= 0; i--) {
    total += memory.lengthAt(target.address + i * WIDTH.string);
  }
  return total;
}

/** The characters of the element that MOVELM copies. */
export function charsAt(m: Machine, array: Cell, indices: readonly Cell[]): number {
  if (array.target.type !== "string") return 0;
  try {
    return m.memory.read("string", elementAddress(m, "string", array, indices)).length;
  } catch (error) {
    if (error instanceof Trap) return 0;
    throw error;
  }
}

/** How far, in all, the exponents of an array of floats lie above those of its divisors. */
export function quotientBits({ memory }: Machine, x: Cell, a: Cell, b: Cell): number {
  const [dividends, divisors] = [a.target, b.target];
  if (dividends.type !== "float" || divisors.type !== "float") return 0;
  const { u32 } = memory.heap;
  const exponent = ({ address }: Cell, i: number): number =>
    (u32[(address >>> 2) + 2 * i + 1]! >>> 20) & 0x7ff;
  let total = 0;
  for (let i = Math.min(items(x), dividends.count, divisors.count) - 1; i >= 0; i--) {
    const above = exponent(dividends, i);
    // An infinity, a NaN or a divisor of zero gives NaN at once.
    const divides = above < 0x7ff && memory.read("float", divisors.address + i * WIDTH.float) !== 0;
    if (divides) total += Math.max(0, above - exponent(divisors, i));
  }
  return total;
}

/** How many cells an instruction lists. The list is its last read. */
export function listed(...reads: readonly unknown[]): number {
  return (reads.at(-1) as readonly Cell[]).length;
}

type Total = (m: Machine, cells: readonly Cell[]) => number;

function total(count: (cell: Cell) => number): Total {
  return (_m, cells) => cells.reduce((sum, cell) => sum + count(cell), 0);
}

export const allItems = total(items);
export const allDimensions = total(dimensions);
export const allNumerals = total(({ target: { type, count } }) =>
  type === "int" || type === "float" ? count : 0,
);

/** An array is measured once, however often it is listed: its price is not yet known to be affordable. */
export function allChars(m: Machine, cells: readonly Cell[]): number {
  let measured: Map<Cell, number> | undefined;
  let sum = 0;
  for (const { target } of cells) {
    const length = measured?.get(target) ?? chars(m, target);
    if (strings(target) > 0) (measured ??= new Map()).set(target, length);
    sum += length;
  }
  return sum;
}
