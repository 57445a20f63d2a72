import type { Access, Code, Operation } from "../interfaces/code.ts";
import type { Frame } from "../interfaces/machine.ts";
import { isTyped } from "../program/typed.ts";
import { operandOf } from "../program/verify.ts";
import { trap } from "../state/trap.ts";

/** What the rest of a stretch asks of one stack. */
export interface StackDemand {
  readonly storage: number;
  /** The depth that it must have. */
  readonly needs: Float64Array;
  /** The free cells that it must have. */
  readonly grows: Float64Array;
}

/**
 * A stretch runs straight from some `pc` to the next instruction that may jump, or whose cost or
 * stack effect depends on values. A fast engine checks and pays for a whole stretch at once, and
 * leaves it to `step` if anything in it might not fit, so faults come in the same order.
 */
export interface Stretches {
  /** By `pc`, from there to the end of its stretch. */
  readonly steps: Int32Array;
  readonly gas: Float64Array;
  readonly stacks: readonly StackDemand[];
}

/** An instruction with more reads and writes than this is not worth code of its own. */
const MAX_ACCESSES = 256;

export function hasRead({ reads }: Operation, kind: Access["kind"]): boolean {
  return reads.some((read) => read.kind === kind);
}

/** Whether it has typed values, and does more than move them. */
export function isComputed({ run, weighed, behaviour }: Operation): boolean {
  return (run !== undefined || weighed.length > 0) && isTyped(behaviour);
}

/** Whether only `step` can run it: it reads the whole machine, calls units, or waits for an interrupt. */
export function needsStep(operation: Operation): boolean {
  const { flow, reads, writes } = operation;
  if (flow === "call" || (jumpsOut(operation) && jumpsToItself(operation))) return true;
  return hasRead(operation, "machine") || reads.length + writes.length > MAX_ACCESSES;
}

/** Whether its target is not among the code's instructions. */
export function jumpsOut({ flow, target }: Operation): boolean {
  return (flow === "jump" || flow === "branch") && target < 0;
}

function jumpsToItself({ instruction }: Operation): boolean {
  const { target } = instruction.definition.flow;
  return target !== undefined && operandOf(instruction, target) === instruction.address;
}

/** Takes such a jump: it leaves a fetched fragment, and anywhere else traps. Gives the new `pc`. */
export function jumpOut({ code, fetcher }: Frame, pc: number): number {
  return (
    fetcher?.leaveBy(code.operations[pc]!) ??
    trap("InvalidJump", "no instruction starts at the target")
  );
}

export function endsStretch(operation: Operation): boolean {
  const { flow, weighed } = operation;
  return (
    flow !== "next" ||
    weighed.length > 0 ||
    hasRead(operation, "whole") ||
    hasRead(operation, "gas")
  );
}

/** `startsAt` marks further places where a stretch must start, such as the targets of jumps. */
export function stretchesOf({ operations }: Code, startsAt?: Uint8Array): Stretches {
  const size = operations.length + 1;
  const [steps, gas] = [new Int32Array(size), new Float64Array(size)];
  const used = new Set(operations.flatMap(({ stacks }) => stacks.map(({ storage }) => storage)));
  const stacks = [...used]
    .sort((a, b) => a - b)
    .map((storage) => {
      return { storage, needs: new Float64Array(size), grows: new Float64Array(size) };
    });
  for (let pc = operations.length - 1; pc >= 0; pc--) {
    const operation = operations[pc]!;
    // Only `step` can run this one. Its totals stay 0, so the stretch before it ends here.
    if (needsStep(operation)) continue;
    const next = endsStretch(operation) || startsAt?.[pc + 1] ? operations.length : pc + 1;
    steps[pc] = 1 + steps[next]!;
    gas[pc] = operation.cost + gas[next]!;
    for (const { storage, needs, grows } of stacks) {
      const effect = operation.stacks.find((other) => other.storage === storage);
      const change = effect ? effect.pushes - effect.pops : 0;
      needs[pc] = Math.max(effect?.needs ?? 0, needs[next]! - change);
      grows[pc] = Math.max(0, grows[next]! + change);
    }
  }
  return { steps, gas, stacks };
}

/** After a trap at the frame's `pc`, gives back what was paid for the instructions after it. */
export function refund({ code, meter, pc }: Frame, { steps, gas }: Stretches): void {
  if (!code.metered) return;
  meter.steps -= steps[pc]! - 1;
  meter.gas -= gas[pc]! - code.operations[pc]!.cost;
}
