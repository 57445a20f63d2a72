import { fault } from "../faults.ts";
import { SCALAR, type Cell } from "../machine/cell.ts";
import { valueType, type Machine, type TypeName } from "../machine/machine.ts";
import { countOf } from "../values/types.ts";

/** Whether a cell keeps its contents, and even its shape, when it is allocated with `count` elements. */
export function fits({ target }: Cell, type: TypeName, count: number): boolean {
  return target.type === type && target.count === count;
}

export function allocate(m: Machine, type: TypeName, x: Cell, lengths: readonly Cell[]): void {
  if (lengths.length === 0) {
    m.memory.allocate(m.writable(x), valueType(type), SCALAR);
    return;
  }
  const shape = lengths.map((cell) => {
    const length = m.scalar(cell, "int");
    if (length < 0n) fault("NegativeLength", `an array cannot have the length ${length}`);
    return Number(length);
  });
  const cell = m.writable(x);
  if (!fits(cell, type, countOf(shape))) m.memory.allocate(cell, valueType(type), shape);
}

export function allocateLike(m: Machine, type: TypeName, x: Cell, sample: Cell): void {
  const like = m.allocated(sample);
  const cell = m.writable(x);
  if (!fits(cell, type, like.count)) m.memory.allocateLike(cell, valueType(type), like);
}

export function free(m: Machine, x: Cell): void {
  if (x.isLinked) x.linkTo(undefined);
  else m.memory.free(x);
}
