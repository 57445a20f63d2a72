/** Calls of a user's code. They pass copies both ways, so that a run's journal can replay them. */
import { quote } from "#core";
import { fault } from "../faults.ts";
import { SCALAR, type Cell } from "../machine/cell.ts";
import type { Machine, TypeName } from "../machine/machine.ts";
import { MAX_COPIED } from "../machine/memory.ts";
import { allChars, allDimensions, allItems } from "../semantics/counters.ts";
import { countOf, typeOf, ZERO, type Scalar, type Value } from "../values/types.ts";
import { scalarOf, type Callee } from "./call.ts";
import { kept, type HostFunction } from "./functions.ts";
import { parameterAt } from "./signature.ts";

/** A handler for `EX`. What it returns is stored in the instruction's `out`. */
export type Extension = (args: readonly Value[]) => Value | undefined;

/** The arguments of a JavaScript call lie on the host's stack. */
const MAX_ARGUMENTS = 2 ** 15;

export function calleeOf(declared: HostFunction): Callee {
  const { signature: name, variadic, returns, invoke } = declared;
  const listed = variadic ? (_m: Machine, args: readonly Cell[]): number => args.length : 0;
  return {
    ...declared,
    work: { items: allItems, chars: allChars, dimensions: allDimensions, listed },
    run(m, args, out, type) {
      if (args.length > MAX_ARGUMENTS)
        fault("StackLimit", `the host takes at most ${MAX_ARGUMENTS} arguments`);
      const copyOf = copier(m);
      const given = args.map((arg, i) => {
        const { rank, anyRank, anyType } = parameterAt(declared, i)!;
        if (rank === 0 && !anyRank) return scalarOf(m, arg);
        const copy = copyOf(arg.target);
        return anyType ? copy : { shape: copy.shape, values: copy.values };
      });
      const result = invoke(m.host, given);
      if (!returns || out === m.blank) return undefined;

      const isArray = returns.rank > 0 || returns.anyRank;
      const array = isArray
        ? result
        : { shape: SCALAR, values: [result], type: typeOf(result as Scalar) };
      const value = checked(name, {
        ...(array as Value),
        ...(!returns.anyType && { type: returns.type }),
      });
      if (!returns.anyRank && value.shape.length !== returns.rank)
        throw new Error(`${name} returned another rank`);
      if (value.type !== type)
        fault("TypeMismatch", `${quote(name)} returns ${value.type}, not ${type}`);
      return value;
    },
  };
}

export function extend(
  m: Machine,
  handlers: ReadonlyMap<string, Extension>,
  type: TypeName,
  [x, selector, ...args]: readonly Cell[],
): void {
  const named = selector?.readOnly && selector.type === "string";
  const name = named ? m.scalar(selector, "string") : undefined;
  const handler = name === undefined ? undefined : handlers.get(name);
  if (!handler) {
    fault("Unsupported", `the host has no handler for ${name ? quote(name) : "this EX"}`);
  }
  const copyOf = copier(m);
  const values = args.map((arg) => copyOf(m.allocated(arg)));
  const result = m.host.call(() => kept(handler(values)));
  if (x === m.blank) return;
  if (result?.type !== type) {
    fault("TypeMismatch", `${quote(name!)} returns ${result?.type ?? "nothing"}, not ${type}`);
  }
  m.memory.store(m.writable(x!), checked(name!, result));
}

/** Copies each cell once, however often it is passed, so the copies stay in proportion to memory. */
function copier({ memory }: Machine): (cell: Cell) => Value {
  const copies = new Map<Cell, Value>();
  return (cell) => {
    if (cell.count > MAX_COPIED) {
      fault("OutOfMemory", `the host takes arrays of at most ${MAX_COPIED} elements`);
    }
    if (!copies.has(cell)) copies.set(cell, { ...memory.load(cell)!, shape: [...cell.shape] });
    return copies.get(cell)!;
  };
}

/** A value that does not match its own type and shape is the host's mistake, not the guest's. */
function checked(name: string, { type, shape, values }: Value): Value {
  if (!Object.hasOwn(ZERO, type)) throw new Error(`${name} returned a value of no VRIL type`);
  const shaped = Array.isArray(shape) && shape.every((n) => Number.isInteger(n) && n >= 0);
  if (!shaped || !Array.isArray(values) || values.length !== countOf(shape)) {
    throw new Error(`${name} returned values that do not match their shape`);
  }
  if (values.some((value) => typeof value !== typeof ZERO[type])) {
    throw new Error(`${name} must return each ${type} as a JavaScript ${typeof ZERO[type]}`);
  }
  return { type, shape: Array.from<number>(shape), values };
}
