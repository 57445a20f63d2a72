import type { Backend, Engine } from "../interfaces/backend.ts";
import type { Access, Code, Operation, StackEffect } from "../interfaces/code.ts";
import type { Frame } from "../interfaces/machine.ts";
import { meaningOf } from "../meaning/meaning-of.ts";
import { indexAt } from "../program/code.ts";
import { tupleOf } from "../program/typed.ts";
import { refuse, weigh } from "../runtime/metering.ts";
import { read } from "../runtime/step.ts";
import type { Belt, Stack } from "../state/stores.ts";
import { defineBackend } from "./backend.ts";
import { evaluatorOf, NEEDS_RUN } from "./evaluate/evaluator.ts";
import { hasRead, isComputed, jumpOut, jumpsOut, refund, stretchesOf } from "./stretches.ts";

/** Stores a value, and gives it back. */
type Setter = (frame: Frame, value: unknown) => unknown;
/** Runs one instruction, and gives the index of the next. */
type Closure = (frame: Frame) => number;

export const closureBackend: Backend = defineBackend({
  name: "closure",
  doc: "Decoded ahead into bound closures. It generates no code, so it runs under any policy.",
  compile: (code) => closureEngine(code),
});

/**
 * After each jump, `stopsAt` is told of the steps since the last, and may stop the engine. With
 * `isEager`, typed instructions are computed from their meanings at once, and not when they are hot.
 */
export function closureEngine(
  code: Code,
  stopsAt?: (frame: Frame, steps: number) => boolean,
  { isEager = false } = {},
): Engine {
  const { operations } = code;
  // A `run` that has a memory may reach a device, which must see the exact meter.
  const afterMemory = new Uint8Array(code.operations.length + 1);
  code.operations.forEach(
    (operation, pc) => (afterMemory[pc + 1] = Number(hasRead(operation, "memory"))),
  );
  const stretches = stretchesOf(code, afterMemory);
  const { steps, gas, stacks } = stretches;
  const closureAt = (pc: number): Closure => {
    const operation = operations[pc]!;
    const called = bind(code, operation, pc);
    if (!isComputed(operation)) return leaving(operation, pc, called);
    const faster = (): Closure => leaving(operation, pc, evaluated(code, operation, pc, called));
    return isEager
      ? faster()
      : untilHot(operation, leaving(operation, pc, called), () => (closures[pc] = faster()));
  };
  // Much of a program never runs, so each instruction is bound when it is first reached.
  const unbound: Closure = (frame) => (closures[frame.pc] = closureAt(frame.pc))(frame);
  const closures = new Array<Closure>(operations.length).fill(unbound);
  const fits = ({ meter, stores, pc, fetcher }: Frame): boolean => {
    if (fetcher?.isStale) return false;
    for (const { storage, needs, grows } of stacks) {
      const { depth, cells } = stores[storage] as Stack<unknown>;
      if (depth < needs[pc]! || depth + grows[pc]! > cells.length) return false;
    }
    if (!code.metered) return true;
    return meter.steps + steps[pc]! <= meter.stepLimit && meter.gas + gas[pc]! <= meter.gasLimit;
  };
  return {
    resumable: true,
    run(frame) {
      try {
        for (
          let left = steps[frame.pc]!, taken = 0;
          left > 0 && fits(frame);
          left = steps[frame.pc]!
        ) {
          const last = frame.pc + left - 1;
          taken += left;
          if (code.metered) {
            frame.meter.steps += left;
            frame.meter.gas += gas[frame.pc]!;
          }
          while (left-- > 0) frame.pc = closures[frame.pc]!(frame);
          if (!stopsAt || (operations[last]!.flow === "next" && frame.pc < operations.length))
            continue;
          if (stopsAt(frame, taken)) return;
          taken = 0;
        }
      } catch (error) {
        refund(frame, stretches);
        throw error;
      }
    },
  };
}

/** A closure gives -1 for a jump out of the code, and this takes it. */
function leaving(operation: Operation, pc: number, closure: Closure): Closure {
  if (!jumpsOut(operation)) return closure;
  return (frame) => {
    const next = closure(frame);
    return next < 0 ? jumpOut(frame, pc) : next;
  };
}

/** Tracing a `run` costs about as much as this many calls of it. */
const CALLS_BEFORE_TRACING = 500;
/** Looking up one instruction's meaning costs a few. */
const CALLS_BEFORE_LOOKING = 16;

const callsByRun = new WeakMap<object, { count: number }>();

/** Calls a typed instruction's `run` until it has run often, and then has it replaced. */
function untilHot({ run, behaviour }: Operation, called: Closure, replace: () => void): Closure {
  let own = 0;
  let all: { count: number } | undefined;
  return (frame) => {
    const owner = run ?? behaviour;
    all ??= callsByRun.get(owner) ?? callsByRun.set(owner, { count: 0 }).get(owner)!;
    all.count++;
    if (++own >= CALLS_BEFORE_LOOKING && all.count >= CALLS_BEFORE_TRACING) replace();
    return called(frame);
  };
}

/** Computes an instruction from its meaning, and falls back on `called` for what that leaves. */
function evaluated(code: Code, operation: Operation, pc: number, called: Closure): Closure {
  const meaning = meaningOf(code.program.isa, operation);
  if (!meaning.effects) return called;
  const evaluator = evaluatorOf(meaning, operation);
  const { reads, flow } = operation;
  const finish = finisherOf(operation);
  const [next, taken] = exitsOf(code, operation, pc);
  return (frame) => {
    const values = new Array<unknown>(reads.length);
    for (let i = 0; i < reads.length; i++) values[i] = get(frame, operation, reads[i]!);
    const result = evaluator.evaluate(operation, values, frame.meter);
    if (result === NEEDS_RUN) return called(frame);
    const decision = finish(frame, result);
    if (flow === "indirect") return indexAt(frame, decision as number);
    return decision ? taken : next;
  };
}

/** Where an instruction goes if its decision is false or absent, and where if it is true. */
function exitsOf(
  code: Code,
  { flow, target }: Operation,
  pc: number,
): [next: number, taken: number] {
  const next = flow === "jump" ? target : flow === "halt" ? code.operations.length : pc + 1;
  return [next, flow === "branch" ? target : next];
}

function bind(code: Code, operation: Operation, pc: number): Closure {
  const { flow, reads, weighed, results } = operation;
  const run = operation.run ?? ((...values): unknown => (results > 1 ? values : values[0]));
  const finish = finisherOf(operation);
  const [next, taken] = exitsOf(code, operation, pc);

  if (weighed.length === 0 && flow !== "indirect") {
    if (reads.length === 1 && !operation.run)
      return (frame) => (finish(frame, get(frame, operation, reads[0]!)) ? taken : next);
    return (frame) => (finish(frame, apply(run, frame, operation)) ? taken : next);
  }
  return (frame) => {
    const { meter } = frame;
    const values = new Array<unknown>(reads.length);
    for (let i = 0; i < reads.length; i++) values[i] = get(frame, operation, reads[i]!);
    const extra = weigh(operation, values);
    if (meter.gas + extra > meter.gasLimit) refuse(meter, operation.cost);
    meter.gas += extra;
    const decision = finish(frame, run(...values));
    if (flow === "indirect") return indexAt(frame, decision as number);
    return decision ? taken : next;
  };
}

/** Calls `f` on what the instruction reads. Spreading an array would cost more than most `run`s do. */
function apply(f: (...values: unknown[]) => unknown, frame: Frame, operation: Operation): unknown {
  const { reads } = operation;
  if (reads.length === 0) return f();
  const a = get(frame, operation, reads[0]!);
  if (reads.length === 1) return f(a);
  const b = get(frame, operation, reads[1]!);
  if (reads.length === 2) return f(a, b);
  const c = get(frame, operation, reads[2]!);
  if (reads.length === 3) return f(a, b, c);
  const d = get(frame, operation, reads[3]!);
  if (reads.length === 4) return f(a, b, c, d);
  const e = get(frame, operation, reads[4]!);
  if (reads.length === 5) return f(a, b, c, d, e);
  return f(a, b, c, d, e, ...reads.slice(5).map((access) => get(frame, operation, access)));
}

/** The stretch was checked as a whole, so the usual reads check nothing. */
function get(frame: Frame, operation: Operation, access: Access): unknown {
  const { kind } = access;
  if (kind === "value") return access.value;
  if (kind === "register") return frame.stores[access.storage]!.cells[access.index];
  if (kind === "context") return frame.context;
  if (kind === "belt") return (frame.stores[access.storage] as Belt<unknown>).at(access.index);
  if (kind !== "pop" && kind !== "peek") return read(frame, operation, access);
  const { cells, depth } = frame.stores[access.storage] as Stack<unknown>;
  return cells[depth - 1 - access.index];
}

/** Pops and writes, and gives the flow's decision. */
function finisherOf({ writes, stacks, results }: Operation): Setter {
  const moves = stacks.filter(({ pops, pushes }) => pops !== pushes);
  const setters = writes.map((access, i) => {
    const effect = stacks.find(({ storage }) => storage === access.storage);
    const pushed = writes
      .slice(0, i)
      .filter((w) => w.kind === "push" && w.storage === access.storage);
    return setterOf(access, effect && pushed.length - effect.pops);
  });
  if (results <= 1 && moves.length <= 1) return simpleFinisher(writes[0], setters[0], moves[0]);
  return (frame, result) => {
    const tuple = results > 1 ? tupleOf(result, results) : [result];
    for (let i = 0; i < setters.length; i++) setters[i]!(frame, tuple[i]);
    for (const { storage, pops, pushes } of moves) {
      (frame.stores[storage] as Stack<unknown>).depth += pushes - pops;
    }
    return tuple[setters.length];
  };
}

/** For one result or none, and one stack or none whose depth changes. */
function simpleFinisher(write?: Access, set?: Setter, move?: StackEffect): Setter {
  if (!move) return set ?? discard;
  const { storage } = move;
  const change = move.pushes - move.pops;
  if (write?.kind === "push" && write.storage === storage) {
    return ({ stores }, value) => {
      const stack = stores[storage] as Stack<unknown>;
      return (stack.cells[(stack.depth += change) - 1] = value);
    };
  }
  return (frame, value) => {
    set?.(frame, value);
    (frame.stores[storage] as Stack<unknown>).depth += change;
    return value;
  };
}

const discard: Setter = (_frame, value) => value;

/** A push onto a stack lands `offset` cells above the old top. */
function setterOf({ kind, storage, index }: Access, offset: number | undefined): Setter {
  if (kind === "value") return discard;
  if (kind === "register") return ({ stores }, value) => (stores[storage]!.cells[index] = value);
  if (offset === undefined) {
    return ({ stores }, value) => {
      (stores[storage] as Belt<unknown>).push(value);
      return value;
    };
  }
  const above = kind === "push" ? offset : -1 - index;
  return ({ stores }, value) => {
    const { cells, depth } = stores[storage] as Stack<unknown>;
    return (cells[depth + above] = value);
  };
}
