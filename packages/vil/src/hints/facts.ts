import { operandOf, type Instruction, type Machine } from "#core";
import { reg } from "../syntax/registers.ts";

/** The verifier's count of registers, which sizes the main frame, covers every one that is used. */
export function belies(_machine: Machine, count: unknown, next: Instruction): string | undefined {
  const register = next.definition.operands.includes(reg) ? operandOf(next, reg) : -1;
  if (register < (count as number)) return undefined;
  return `register ${register} is used, where the verifier counted ${count as number}`;
}
