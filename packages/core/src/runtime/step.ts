import type { Access, Operation, Rates } from "../interfaces/code.ts";
import type { Calls, Frame } from "../interfaces/machine.ts";
import type { KeyedOf } from "../interfaces/storage.ts";
import { indexAt } from "../program/code.ts";
import type { Belt, Stack } from "../state/stores.ts";
import { tupleOf } from "../program/typed.ts";
import { trap } from "../state/trap.ts";
import { GasRead } from "./gas-read.ts";
import { outOfGas, refuse, weigh } from "./metering.ts";

/**
 * Runs the instruction at `pc`. This is the definition of execution: every backend must agree with
 * it, and leaves to it whatever is in doubt.
 */
export function step(frame: Frame): void {
  const { code, meter } = frame;
  const operation = code.operations[frame.pc]!;
  if (code.metered) {
    if (meter.steps >= meter.stepLimit) trap("StepLimit", `the run passes ${meter.steps} steps`);
    if (meter.gas + operation.cost > meter.gasLimit) outOfGas(meter);
    meter.steps++;
    meter.gas += operation.cost;
  }

  const values = operation.reads.map((access) => read(frame, operation, access));
  const { run, results: count, writes, stacks } = operation;
  let result: unknown;
  for (const { storage, pops } of stacks) stackIn(frame, storage).depth -= pops;
  try {
    if (operation.weighed.length > 0) {
      const extra = weigh(operation, values);
      if (meter.gas + extra > meter.gasLimit) refuse(meter, operation.cost);
      meter.gas += extra;
    }
    result = run?.(...values);
  } catch (error) {
    // An instruction that was refused may be tried again with more gas, so it keeps its operands.
    for (const { storage, pops } of stacks) stackIn(frame, storage).depth += pops;
    throw error;
  }

  const results = !run ? values : count > 1 ? tupleOf(result, count) : [result];
  // Positions count from the top as it was, so they are written before anything is pushed.
  writes.forEach((access, i) => {
    if (access.kind === "peek") stackIn(frame, access.storage).set(access.index, results[i]);
  });
  writes.forEach((access, i) => {
    write(frame, access, results[i]);
  });
  frame.pc = nextOf(frame, operation, results[writes.length]);
}

function stackIn(frame: Frame, storage: number): Stack<unknown> {
  return frame.stores[storage] as Stack<unknown>;
}

/** The value of one read, as the machine stands before the instruction. It changes nothing. */
export function read(frame: Frame, operation: Operation, access: Access): unknown {
  const { storage, index, value } = access;
  switch (access.kind) {
    case "value":
      return value;
    case "peek":
      return stackIn(frame, storage).at(index);
    case "pop":
    case "take": {
      const stack = stackIn(frame, storage);
      stack.require(operation.stacks.find((effect) => effect.storage === storage)!.pops);
      const end = stack.depth - index;
      return access.kind === "pop"
        ? stack.cells[end - 1]
        : stack.slice(end - (value as number), end);
    }
    case "register":
      return frame.stores[storage]!.cells[index];
    case "registers":
      return (value as readonly number[]).map((slot) => frame.stores[storage]!.cells[slot]);
    case "belt":
      return (frame.stores[storage] as Belt<unknown>).at(index);
    case "whole":
    case "memory":
      return frame.stores[storage];
    case "gas":
      return new GasRead(frame.meter, value as Rates, operation.cost);
    case "keyed":
      return frame.of(value as KeyedOf);
    case "context":
      return frame.context;
    case "host":
      return frame.host;
    default:
      return frame;
  }
}

function write(frame: Frame, { kind, storage, index }: Access, value: unknown): void {
  if (kind === "register") frame.stores[storage]!.cells[index] = value;
  if (kind === "push") (frame.stores[storage] as Stack<unknown> | Belt<unknown>).push(value);
}

function nextOf(frame: Frame, operation: Operation, decision: unknown): number {
  const { code, pc } = frame;
  switch (operation.flow) {
    case "next":
      return pc + 1;
    case "jump":
      return targetOf(frame, operation);
    case "branch":
      return decision ? targetOf(frame, operation) : pc + 1;
    case "indirect":
      return indexAt(frame, decision as number);
    case "halt":
      return code.operations.length;
    case "call":
      frame.calls = decision as Calls;
      return pc;
  }
}

function targetOf({ fetcher }: Frame, operation: Operation): number {
  if (operation.target >= 0) return operation.target;
  return fetcher?.leaveBy(operation) ?? trap("InvalidJump", "no instruction starts at the target");
}
