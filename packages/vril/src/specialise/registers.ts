/** The typed registers of specialised code, and the way back to cells for an ordinary instruction. */
import { registersOf, type Behaviour, type Counter, type Read, type RegistersOf } from "#core";
import { cells, vm } from "../instructions/storage.ts";
import { SCALAR, type Cell } from "../machine/cell.ts";
import type { Machine } from "../machine/machine.ts";
import { ZERO, type Scalar, type ValueType } from "../values/types.ts";

const TYPES = ["int", "float", "bool"] as const;

/** Each is keyed by the cell's name. */
export const registers: Partial<Record<ValueType, RegistersOf<Scalar>>> = {
  int: registersOf<Scalar>({ type: "int64", initial: () => ZERO.int }),
  float: registersOf<Scalar>({ type: "float64", initial: () => ZERO.float }),
  bool: registersOf<Scalar>({ initial: () => ZERO.bool }),
};

export interface Register {
  readonly key: string;
  readonly type: ValueType;
}

type Call = (...values: unknown[]) => unknown;
type Spilling = (
  m: Machine,
  homes: Cell[],
  ints: Scalar[],
  floats: Scalar[],
  bools: Scalar[],
  ...values: unknown[]
) => unknown;

/** So that all the instructions of one kind share their generated code. */
const wrappers = new WeakMap<Call, Map<ValueType | undefined, Spilling>>();

function spilling(call: Call, result?: ValueType): Spilling {
  if (!wrappers.has(call)) wrappers.set(call, new Map());
  const byResult = wrappers.get(call)!;
  if (!byResult.has(result)) {
    byResult.set(result, ({ memory }, homes, ints, floats, bools, ...values) => {
      let next = 0;
      [ints, floats, bools].forEach((held, i) => {
        for (const value of held) {
          const cell = homes[next++]!;
          if (cell.type === undefined) memory.allocate(cell, TYPES[i]!, SCALAR);
          memory.write(cell.home, value);
        }
      });
      const decision = call(...values);
      return result ? memory.read(result, homes[next]!.home) : decision;
    });
  }
  return byResult.get(result)!;
}

/** `ordinary`, after the registers that it uses are copied to their cells. `out` is read back. */
export function throughCells(
  ordinary: Behaviour,
  used: readonly Register[],
  out?: Register,
): Behaviour {
  const keys = TYPES.map((type) => used.filter((r) => r.type === type).map(({ key }) => key));
  const reads: Read[] = [
    vm,
    cells.each(keys.flat().concat(out?.key ?? [])),
    ...TYPES.map((type, i) => registers[type]!.each(keys[i]!)),
    ...ordinary.reads,
  ];
  const counters = Object.entries(ordinary.counters).map(
    ([name, count]) =>
      [name, typeof count === "function" ? (spilling(count as Call) as Counter) : count] as const,
  );
  return {
    reads,
    writes: out ? [registers[out.type]!.at(out.key)] : [],
    flow: ordinary.flow,
    counters: Object.fromEntries(counters),
    run: spilling(ordinary.run as Call, out?.type),
  };
}
