/**
 * A group of vector statements as one SIMD loop. All that could make one of them trap is tested
 * first, and the group's scalar statements are computed aside, so a failed guard has changed nothing.
 */
import { constantOf, ElementLoop, func, i32, param } from "#wasm";
import type {
  ElementArray,
  Elements,
  ElementType,
  Emitter,
  Expr,
  Func,
  I32,
  Label,
  Payable,
} from "#wasm";
import type { Machine } from "../machine/machine.ts";
import { ALLOCATORS, type Statement } from "../program/listing.ts";
import { anyTraps } from "../kernels/simd.ts";
import { isCopy } from "../values/operators.ts";
import { arraysOf, type Groups } from "./groups.ts";
import { Operands } from "./operands.ts";
import { guardDivisor, lowerScalar } from "./scalar.ts";
import { guardShapes } from "./shapes.ts";
import type { Unit } from "./unit.ts";

/** Emits the fused code of a group, which branches to `fail` to have it run unfused. */
export function lowerGroup(code: Emitter<Machine>, unit: Unit, start: number, fail: Label): void {
  const { analysis, forms, groups } = unit;
  const { statements } = analysis.listing;
  const cells = new Operands(code, unit, (condition) => {
    code.f.brIf(fail, condition.eqz());
  });
  const { f, guard } = cells;
  const end = groups.ends.get(start)!;
  const group = statements.slice(start, end);
  const vectors = group.filter((_, i) => forms[start + i] === "vector");
  const { count, newItems, allocate } = guardShapes(code, cells, unit, vectors);

  const commit = cells.speculate();
  const fills: Expr[] = [];
  const filledWith = new Map<number, Expr>();
  for (let pc = start; pc < end; pc++) {
    const statement = statements[pc]!;
    const { op, out, ins, operator } = statement;
    if (forms[pc] === "scalar") lowerScalar(cells, unit, statement);
    else if (op === "FILL") {
      fills.push(f.once(cells.read(ins[0]!, operator!.input), "fill"));
      filledWith.set(out, fills.at(-1)!);
    } else if (operator?.element?.traps) {
      const { traps } = operator.element;
      const divisor = filledWith.get(ins[1]!);
      if (divisor) guardDivisor(cells, traps, divisor);
      else guard(f.call(anyTraps(traps), count, cells.field(ins[1]!, "address"))[0].eqz());
    }
  }
  const priced = group.map(({ op, operator, callee }, i): Payable => {
    if (callee)
      return { pc: start + i, counters: { operations: count.mul(callee.operationsEach!) } };
    const isVector = forms[start + i] === "vector";
    const items = !isVector ? 0 : operator ? count : (newItems.get(op) ?? 0);
    // Allocations of one opcode have one weight, so the first pays for all.
    if (isVector) newItems.delete(op);
    const unknown = isVector && operator?.input === "float" ? ["quotientBits"] : [];
    return { pc: start + i, counters: { items }, unknown };
  });
  code.pay(priced, fail);
  allocate();

  const work = vectors.filter(({ op }) => !ALLOCATORS.has(op));
  const arrays = arraysInMemory(work, groups);
  if (!unit.loops.has(start))
    unit.loops.set(start, loopOf(`loop${start}`, work, arrays, fills, groups));
  const addresses = arrays.map((cell) => cells.field(cell, "address"));
  const values = fills.filter((fill) => constantOf(fill) === undefined);
  if (arrays.length > 0) f.call(unit.loops.get(start)!, count, ...addresses, ...values);
  commit();
}

/** The arrays that the loop loads or stores. The others are temporaries, and stay in registers. */
function arraysInMemory(work: readonly Statement[], { kept }: Groups): number[] {
  return [...new Set(work.flatMap(arraysOf))].filter((cell) => kept.has(cell));
}

function loopOf(
  name: string,
  work: readonly Statement[],
  arrays: readonly number[],
  fills: readonly Expr[],
  { kept }: Groups,
): Func {
  const varying = fills.filter((fill) => constantOf(fill) === undefined);
  const params = [
    param("count", i32),
    ...arrays.map(() => param("array", i32)),
    ...varying.map(({ type }) => ({ type, label: "fill" })),
  ];
  return func(name, params, [], (f, count, ...rest) => {
    const loop = new ElementLoop();
    const stored = new Map<number, ElementArray>();
    const temporaries = new Map<number, Elements>();
    const array = (cell: number, type: ElementType): ElementArray => {
      if (!stored.has(cell)) stored.set(cell, loop.array(type, rest[arrays.indexOf(cell)] as I32));
      return stored.get(cell)!;
    };
    let [nextFill, nextValue] = [0, arrays.length];
    for (const { op, out, ins, operator } of work) {
      const [input, result] = [operator!.input, operator!.result] as [ElementType, ElementType];
      let value: Elements;
      if (op === "FILL") {
        const fill = fills[nextFill++]!;
        value = loop.splat(
          input,
          (constantOf(fill) === undefined ? rest[nextValue++] : fill) as I32,
        );
      } else {
        const [a, b] = ins.map((cell) => temporaries.get(cell) ?? array(cell, input).read());
        value = isCopy(operator!) ? a! : loop.apply(operator!.element!, a!, b);
      }
      if (kept.has(out)) array(out, result).write(value);
      else temporaries.set(out, value);
    }
    loop.emit(f, count as I32);
  });
}
