/** `CALLX`: what all the functions that it calls have in common, the library's and a user's. */
import { quote } from "#core";
import { fault } from "../faults.ts";
import { SCALAR, type Cell } from "../machine/cell.ts";
import { nameOf, type Machine, type TypeName } from "../machine/machine.ts";
import type { Kind } from "../program/listing.ts";
import type { Operator } from "../values/operator.ts";
import { describe, type Scalar, type Value } from "../values/types.ts";
import { parameterAt, takes, type Signature } from "./signature.ts";

type CallCounter = "items" | "chars" | "numerals" | "listed" | "dimensions" | "operations";

/** What a call counts. A function must not fail, whatever the arguments are; what is left out is 0. */
export type Work = Partial<
  Record<CallCounter, number | ((m: Machine, args: readonly Cell[]) => number)>
>;

export interface Callee extends Signature {
  readonly work: Work;
  /** Its arguments have been checked. It gives its result, or has itself stored it in `out`. */
  readonly run: (
    m: Machine,
    args: readonly Cell[],
    out: Cell,
    type: TypeName,
  ) => Scalar | Value | undefined;
  /** For a function that only computes each element of its result from those of its arguments. */
  readonly operator?: Operator;
  /** For such a function of an array: the `operations` that one element counts. */
  readonly operationsEach?: number;
  /** Whether its result has the shape of its first argument. */
  readonly keepsShape?: boolean;
  /** Whether the program ends with it. */
  readonly halts?: boolean;
}

export function callHost(
  m: Machine,
  type: TypeName,
  x: Cell,
  name: string,
  args: readonly Cell[],
): void {
  const callee = m.names.functions.get(name)!;
  const { parameters, variadic, returns } = callee;
  if (!takes(callee, args.length)) {
    const wanted = variadic ? `at least ${parameters.length - 1}` : parameters.length;
    fault("TypeMismatch", `${quote(name)} takes ${wanted} arguments, not ${args.length}`);
  }
  if (x !== m.blank && returns?.type !== type && !returns?.anyType) {
    fault("TypeMismatch", `${quote(name)} returns ${returns?.type ?? "nothing"}, not ${type}`);
  }
  for (let i = 0; i < args.length; i++) check(m, args[i]!, parameterAt(callee, i)!);

  const result = callee.run(m, args, x, type);
  if (result === undefined || x === m.blank) return;
  const out = m.writable(x);
  if (typeof result === "object") m.memory.store(out, result);
  else {
    m.memory.allocate(out, returns!.type, SCALAR);
    m.memory.write(out.address, result);
  }
}

function check(m: Machine, operand: Cell, { type, rank, anyType, anyRank }: Kind): void {
  const actual = anyType ? m.allocated(operand).type! : type;
  // A scalar parameter takes the first element of an array.
  const { shape } = m.input(operand, actual, anyRank || rank > 0 ? 0 : 1);
  if (rank === 0 || shape.length === rank) return;
  const found = `${nameOf(operand)} is ${describe(actual, shape)}`;
  fault("ShapeMismatch", `${found}, but the host takes an array of rank ${rank}`);
}

/** The value of an argument that is a scalar of any type. */
export function scalarOf({ memory }: Machine, { target }: Cell): Scalar {
  return memory.read(target.type!, target.address);
}

type Count = (m: Machine, type: TypeName, x: Cell, name: string, args: readonly Cell[]) => number;

function workOf(counter: CallCounter): Count {
  return (m, _type, _x, name, args) => {
    const work = m.names.functions.get(name)!.work[counter] ?? 0;
    return typeof work === "number" ? work : work(m, args);
  };
}

/** The counters of CALLX. Each asks the function that is called. */
export const callCounters: Readonly<Record<CallCounter, Count>> = {
  items: workOf("items"),
  chars: workOf("chars"),
  numerals: workOf("numerals"),
  listed: workOf("listed"),
  dimensions: workOf("dimensions"),
  operations: workOf("operations"),
};
