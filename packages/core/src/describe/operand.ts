import type { Operand, OperandSpec } from "../interfaces/operand.ts";
import { effect } from "./effects.ts";

/** An operand of your own. To change part of another, spread it: `operand({ ...other, parse })`. */
export function operand<T>(spec: OperandSpec<T>): Operand<T> {
  return { ...spec, ...effect<T>({ kind: "operand" }) };
}
