/** Questions about a value: its shape, and whether it is a number. */
import { fault } from "../faults.ts";
import type { Callee } from "../host/call.ts";
import { signatureOf } from "../host/signature.ts";
import { nameOf } from "../machine/machine.ts";
import { onTyped } from "../values/operator.ts";
import { describe } from "../values/types.ts";
import { onScalars } from "./mathematics.ts";

const float = onTyped("float");

export const length: Callee = {
  ...signatureOf("length", ["any[]...[]", "int"], "int"),
  work: {},
  run(m, [array, dimension]) {
    const { type, shape } = array!.target;
    const axis = m.scalar(dimension!, "int");
    const found = shape[Number(axis)];
    if (found !== undefined) return BigInt(found);
    return fault(
      "IndexOutOfBounds",
      `${nameOf(array!)} is ${describe(type!, shape)}, which has no dimension ${axis}`,
    );
  },
};

export const dataTypes: readonly Callee[] = [
  length,
  {
    ...signatureOf("arrayrank", ["any[]...[]"], "int"),
    work: {},
    run: (_m, [array]) => BigInt(array!.target.shape.length),
  },
  onScalars(
    "nan",
    float("bool", (x) => x.isNaN()),
    0,
  ),
  onScalars(
    "inf",
    float("bool", (x) => x.abs().eq(Infinity)),
    0,
  ),
];
