/** Turns a FOLD's routine into one WebAssembly loop, for values of given shapes. */
import type { Access, Code, Op, Operation } from "#core";
import { func, i32, kernels, wide, type Body, type I32, type Kernels, type Wide } from "#wasm";
import type { Func, Place } from "#wasm";
import { ints, itemAt, load, store } from "../kernels/wasm/items.ts";
import { registers, stack } from "../machine/storage.ts";
import { ITEM_BYTES } from "../numbers/items.ts";
import { Calculator, constant, isVector, Unfusable, unrolledFor, type Held } from "./unrolled.ts";

/** A vector's length, or one of these. */
export type Shape = number;
export const [SCALAR, EMPTY] = [-1, -2];

/** The counters that shapes decide. With a weight on any other, one item's gas is not the next's. */
const STEADY = ["items", "values", "lists", "calls", "registers"];

export interface Surroundings {
  /** The one instruction that calls. */
  readonly call: Op;
  /** The routine at an id, as the run's backend has it. */
  readonly codeAt: (id: bigint) => Code;
}

/** Runs the routine for `count` items, on the values at `state`. Returns how many ran without a fault. */
type Loop = Func<["i32", "i32", "i32"], ["i32"]>;
export type FusedLoop = Kernels<{ loop: Loop }>;

/** `shapes` has the frame's `depth` stack values, then its registers. Undefined if it cannot be fused. */
export function compileLoop(
  code: Code,
  shapes: readonly Shape[],
  depth: number,
  surroundings: Surroundings,
): FusedLoop | undefined {
  const loop = func("loop", ints("state", "items", "count"), [i32], (f, state, items, count) => {
    const carried = carriedAt(f, state, shapes);
    const locals = carried.flatMap((value) => value ?? []) as Record<keyof Wide, Place<"i64">>[];
    const done = f.for(0, count, 1, (i, exit) => {
      const math = new Calculator(f, (failed) => {
        f.brIf(exit, failed);
      });
      const values = [...carried.slice(0, depth), load(f, itemAt(items, i))];
      const frame = { code, values, registers: carried.slice(depth) };
      unrollFrame(frame, math, surroundings);
      const after = [...frame.values, ...frame.registers];
      if (frame.values.length !== depth || after.some((value, k) => shapeOf(value) !== shapes[k])) {
        throw new Unfusable();
      }
      // The locals change only once the whole item has run, so a fault leaves them at its start.
      const next = after.flatMap((value) => value ?? []).map((amount) => wide.hold(f, amount));
      locals.forEach(({ lo, hi }, k) => {
        f.set(lo, next[k]!.lo);
        f.set(hi, next[k]!.hi);
      });
    });
    locals.forEach((amount, k) => {
      store(f, state.add(k * ITEM_BYTES), amount);
    });
    f.return(done);
  });
  try {
    loop.body!();
  } catch (error) {
    if (error instanceof Unfusable) return undefined;
    throw error;
  }
  return kernels(() => ({ loop }));
}

function carriedAt(f: Body, state: I32, shapes: readonly Shape[]): Held[] {
  let count = 0;
  const next = (): Wide => load(f, state.add(ITEM_BYTES * count++));
  return shapes.map((length) =>
    length === EMPTY ? null : length === SCALAR ? next() : Array.from({ length }, next),
  );
}

function shapeOf(value: Held): Shape {
  return value === null ? EMPTY : isVector(value) ? value.length : SCALAR;
}

interface UnrolledFrame {
  readonly code: Code;
  readonly values: Held[];
  /** By slot. */
  readonly registers: Held[];
}

/** Moves values as `step` does, by what each instruction declares that it reads and writes. */
function unrollFrame(frame: UnrolledFrame, math: Calculator, surroundings: Surroundings): void {
  const { code, values } = frame;
  const isPlain = code.storage.every((each) => each === stack || each === registers);
  if (!isPlain || code.enter || code.leave) throw new Unfusable();
  for (const operation of code.operations) {
    math.spend();
    const { run } = operation.behaviour;
    if (run === surroundings.call.run) {
      checkSteady(operation, surroundings.call);
      unrollCall(frame, operation, math, surroundings);
      continue;
    }
    const known = unrolledFor(run);
    if ((run && !known) || operation.flow !== "next") throw new Unfusable();
    checkSteady(operation, known?.op);
    const reads = operation.reads.map((access) => read(frame, access, math));
    values.length -= operation.stacks[0]?.pops ?? 0;
    const result = known?.unrolled(...(reads as never[]));
    const results = !known ? reads.map(asHeld) : operation.results > 1 ? result : [result];
    write(frame, operation.writes, results as Held[]);
  }
}

function checkSteady({ weighed, behaviour }: Operation, original: Op | undefined): void {
  const isSteady = (name: string): boolean =>
    STEADY.includes(name) && behaviour.counters[name] === original?.counters[name];
  if (!weighed.every(({ name }) => isSteady(name))) throw new Unfusable();
}

function unrollCall(
  caller: UnrolledFrame,
  { reads }: Operation,
  math: Calculator,
  surroundings: Surroundings,
): void {
  const [id, , inputs, outputs] = reads.map(({ value }) => value) as [
    bigint,
    never,
    number,
    number,
  ];
  const code = surroundings.codeAt(id);
  const { size } = code.slots[code.storage.indexOf(registers)]!;
  const values = caller.values.splice(caller.values.length - inputs);
  unrollFrame({ code, values, registers: Array<Held>(size).fill(null) }, math, surroundings);
  caller.values.push(...values.slice(values.length - outputs));
}

/** An instruction without a `run` passes on what it reads, which may be an operand. */
function asHeld(value: unknown): unknown {
  if (typeof value === "bigint") return constant(value);
  if (typeof value !== "object" || value instanceof Calculator) throw new Unfusable();
  return value;
}

function read({ values, registers }: UnrolledFrame, access: Access, math: Calculator): unknown {
  const { kind, index, value } = access;
  const end = values.length - index;
  if (kind === "value" && typeof value !== "object") return value;
  if (kind === "peek" || kind === "pop") return values[end - 1];
  if (kind === "take") return values.slice(end - (value as number), end);
  if (kind === "register") return registers[index];
  if (kind === "whole") return values;
  if (kind === "context") return math;
  throw new Unfusable();
}

function write(frame: UnrolledFrame, writes: readonly Access[], results: readonly Held[]): void {
  const { values, registers } = frame;
  writes.forEach(({ kind, index }, i) => {
    if (kind === "peek") values[values.length - 1 - index] = results[i]!;
  });
  writes.forEach(({ kind, index }, i) => {
    if (kind === "push") values.push(results[i]!);
    if (kind === "register") registers[index] = results[i]!;
  });
}
