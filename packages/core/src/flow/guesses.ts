/** Where indirect jumps probably go. A wrong or missing guess costs only time. */
import type { Code } from "../interfaces/code.ts";
import { isCall, isComputedBranch, mayReturn } from "../program/jumps.ts";

/** By the `pc` of an indirect jump. */
export type Guesses = ReadonlyMap<number, readonly number[]>;

/** The most places that an indirect jump is tested against before it looks its target up. */
const MAX_GUESSES = 16;

/** Jumps within a function: to a label given just before, as in `PUSH1 top, JUMPI`, or a skip. */
export function localGuessesOf(code: Code): Guesses {
  const { operations } = code;
  const guesses = new Map<number, number[]>();
  operations.forEach((operation, pc) => {
    if (operation.flow !== "indirect" || isCall(operation)) return;
    const label = labelBefore(code, pc);
    const places = isComputedBranch(operation) ? [label ?? pc + 2, pc + 1] : [label];
    const known = places.filter((to): to is number => to !== undefined && to < operations.length);
    if (known.length > 0) guesses.set(pc, [...new Set(known)]);
  });
  return guesses;
}

/** The instruction whose label is an operand of the one before `pc`. */
export function labelBefore({ operations, indexes }: Code, pc: number): number | undefined {
  const before = operations[pc - 1];
  if (before?.flow !== "next") return undefined;
  const { definition, operands } = before.instruction;
  const at = definition.operands.findIndex(({ isLabel, fromAddress }) => isLabel ?? fromAddress);
  const index = at < 0 ? -1 : (indexes[Number(operands[at])] ?? -1);
  return index < 0 ? undefined : index;
}

/** Returns: back to the callers of the function that each is in. */
export function returnsOf({ operations }: Code, local: Guesses): Guesses {
  const callers = new Map<number, number[]>();
  operations.forEach((operation, pc) => {
    if (!isCall(operation) || operation.target < 0) return;
    const sites = callers.get(operation.target) ?? [];
    if (sites.length < MAX_GUESSES) callers.set(operation.target, [...sites, pc + 1]);
  });
  const returns = new Map<number, number[]>();
  const seen = new Uint8Array(operations.length);
  for (const [entry, sites] of callers) {
    for (const pending = [entry]; pending.length > 0;) {
      const pc = pending.pop()!;
      const operation = operations[pc];
      if (!operation || seen[pc]) continue;
      seen[pc] = 1;
      const { flow, target } = operation;
      const calls = isCall(operation);
      if (mayReturn(operation)) returns.set(pc, sites);
      if (target >= 0 && !calls) pending.push(target);
      if (calls || flow === "next" || flow === "branch" || flow === "call") pending.push(pc + 1);
      pending.push(...(local.get(pc) ?? []));
    }
  }
  return returns;
}
