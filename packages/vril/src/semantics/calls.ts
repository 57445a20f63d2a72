import { quote } from "#core";
import { fault } from "../faults.ts";
import type { Cell } from "../machine/cell.ts";
import type { Machine } from "../machine/machine.ts";
import { PLACEHOLDER } from "../syntax/operands.ts";

export function refuseRecursion(label: string): never {
  return fault("RecursiveCall", `${quote(label)} has been called and has not yet returned`);
}

/** Traps unless a call may leave `depth` functions active and `height` entries on the stack. */
export function checkRoom({ host: { limits } }: Machine, depth: number, height: number): void {
  if (depth > limits.callDepth) fault("CallDepth", `calls nest more than ${limits.callDepth} deep`);
  if (height > limits.stack) fault("StackLimit", `the stack passes ${limits.stack} entries`);
}

export function call(m: Machine, label: string, returnTo: number, args: readonly Cell[]): void {
  if (m.active.has(label)) refuseRecursion(label);
  checkRoom(m, m.active.size + 1, m.stack.length + 1 + args.length);
  m.active.add(label);
  m.stack.push(returnTo);
  for (const arg of args) m.stack.push(arg);
}

/** Returns where execution goes on. Without a label, it leaves the function of that CALL. */
export function leave(m: Machine, label: string, value: Cell): number {
  const returnTo = m.pop();
  if (typeof returnTo !== "number") {
    fault("TypeMismatch", "the top of the stack is a cell, not a return address");
  }
  m.active.delete(label === PLACEHOLDER ? m.names.statements[returnTo - 1]!.label! : label);
  m.stack.push(value);
  return returnTo;
}
