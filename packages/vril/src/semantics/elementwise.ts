/** Arithmetic, comparisons, logic and casts: an operator applied over the output's count. */
import { fault } from "../faults.ts";
import type { Cell } from "../machine/cell.ts";
import type { Machine, TypeName } from "../machine/machine.ts";
import { applierOf, type Operator } from "../values/operator.ts";
import { casts, operators, type OperatorName } from "../values/operators.ts";
import type { Overloads } from "../values/operators.ts";

export function operatorOf(name: OperatorName, type: TypeName): Operator | undefined {
  const overloads: Overloads = operators[name];
  return type === "void" ? undefined : overloads[type];
}

export function castOf(to: TypeName, from: TypeName): Operator | undefined {
  return to === "void" || from === "void" ? undefined : casts[to][from];
}

/** Applies `operator` to cells that have been checked. */
export function map(m: Machine, operator: Operator, out: Cell, a: Cell, b: Cell): void {
  const { memory } = m;
  if (out.isArray) m.kernels.map(memory, operator, out.count, out.address, a.address, b.address);
  else {
    const [{ input }, apply] = [operator, applierOf(m.host, operator)];
    memory.write(out.address, apply(memory.read(input, a.address), memory.read(input, b.address)));
  }
}

function checkAndMap(m: Machine, operator: Operator, x: Cell, a: Cell, b: Cell): void {
  const out = m.output(x, operator.result);
  const { input } = operator;
  map(m, operator, out, m.input(a, input, out.count), m.input(b, input, out.count));
}

export function operate(
  m: Machine,
  name: OperatorName,
  type: TypeName,
  x: Cell,
  a: Cell,
  b = a,
): void {
  const operator =
    operatorOf(name, type) ?? fault("TypeMismatch", `there is no ${name} of ${type}`);
  const decided = (name === "ANDM" || name === "ORM") && all(m, type, a, name === "ORM");
  // Where `a` decides the result, `a && a` gives it too and leaves `b` untouched.
  checkAndMap(m, operator, x, a, decided ? a : b);
}

export function cast(m: Machine, to: TypeName, from: TypeName, x: Cell, a: Cell): void {
  const operator = castOf(to, from) ?? fault("InvalidCast", `${from} cannot be cast to ${to}`);
  checkAndMap(m, operator, x, a, a);
}

/** Whether every element of a condition is `value`. */
export function all(m: Machine, type: TypeName, condition: Cell, value: boolean): boolean {
  if (type !== "bool") fault("TypeMismatch", `a condition is of type bool, not ${type}`);
  const { isArray, count, address } = m.input(condition, type);
  if (isArray) return m.kernels.all(m.memory, count, address, value);
  return m.memory.read(type, address) === value;
}
