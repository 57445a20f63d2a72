/** What a jump is for, as far as its declared effects tell. */
import type { Operation } from "../interfaces/code.ts";

const STORES: readonly string[] = ["whole", "memory", "keyed", "context", "machine"];

function readsNextAddress({ behaviour }: Operation): boolean {
  return behaviour.reads.some(({ place }) => place.kind === "nextAddress");
}

/** A computed jump that writes nothing has one use for the next address: to go there, or skip it. */
export function isComputedBranch(operation: Operation): boolean {
  const { flow, writes } = operation;
  return flow === "indirect" && writes.length === 0 && readsNextAddress(operation);
}

/** A call jumps and keeps the next address. RISC-V's `jal x0` throws it away. */
export function isCall(operation: Operation): boolean {
  const { flow, writes } = operation;
  if (flow === "next" || flow === "call" || isComputedBranch(operation)) return false;
  // With no write, it can keep the address only in a store that it reads. A branch may just price by it.
  const mayKeep =
    writes.length > 0
      ? writes.some(({ kind }) => kind !== "value")
      : operation.reads.some(({ kind }) => STORES.includes(kind));
  return mayKeep && readsNextAddress(operation);
}

/** Whether the jump may be a return. It is one if it lands just after a call. */
export function mayReturn(operation: Operation): boolean {
  return operation.flow === "indirect" && !isCall(operation) && !isComputedBranch(operation);
}
