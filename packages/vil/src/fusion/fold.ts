/**
 * Runs most of a hot FOLD in WebAssembly, where an amount is two machine words and not a BigInt.
 *
 * A routine has no jumps. So once an item has left the frame's values in the shapes that it found,
 * each later item takes the same steps, gas, stack, frames and memory. That one item runs as usual,
 * which shows that they fit the limits. The rest run fused, up to the first that would fault or pass
 * a limit, and that one runs as usual again.
 */
import type { Code, Frame, Op } from "#core";
import type { Lists } from "../machine/lists.ts";
import { registers, stack, type Context } from "../machine/storage.ts";
import { List, type Value } from "../machine/values.ts";
import { ITEM_BYTES } from "../numbers/items.ts";
import type { Routine } from "../store/routines.ts";
import { compileLoop, EMPTY, SCALAR, type FusedLoop, type Shape } from "./compile.ts";

/** A longer vector is better served by the kernels. */
const MAX_LENGTH = 16;
const MAX_VALUES = 320;
/** How many sets of shapes one routine is compiled for. */
const MAX_VERSIONS = 4;
/** Compiling takes about as long as this many steps do, and so many more for each of an item's. */
const HOT = { steps: 10_000, each: 200 };

interface Version {
  readonly shapes: readonly Shape[];
  /** The routines that it calls, which must still be at their ids. */
  readonly callees: readonly (readonly [id: bigint, routine: Routine])[];
  readonly loop: FusedLoop | undefined;
}

/** For each routine: the steps that fusing would have saved since it was last compiled, and the results. */
const records = new WeakMap<Code, { heat: number; readonly versions: Version[] }>();

/** How a frame stood before an item. */
export interface Trial {
  readonly shapes: readonly Shape[];
  readonly steps: number;
  readonly gas: number;
}

/** Undefined if the frame's loop is not one to fuse. Only a backend that generates code does so. */
export function trialOf(frame: Frame): Trial | undefined {
  const { code, unit, meter, context } = frame as Frame<Context>;
  const generatesCode = unit.engine.listing !== undefined || unit.backend.isTiered === true;
  if (!code.specialised || !generatesCode || !context.lists.heap.memory) return undefined;
  const shapes = shapesOf(valuesIn(frame));
  return shapes && { shapes, steps: meter.steps, gas: meter.gas };
}

/** After the item on `trial`, runs as many of the list's items `from` on as it can, and says how many. */
export function runFused(frame: Frame, trial: Trial, list: List, from: number, call: Op): number {
  const { meter, code, context } = frame as Frame<Context>;
  const values = valuesIn(frame);
  const shapes = shapesOf(values);
  // A scalar and the empty value take the same room, which is none.
  const isAlike = (shape: Shape, i: number): boolean =>
    Math.max(shape, SCALAR) === Math.max(trial.shapes[i]!, SCALAR);
  if (shapes?.length !== trial.shapes.length || !shapes.every(isAlike)) return 0;

  const [steps, gas] = [meter.steps - trial.steps, meter.gas - trial.gas];
  const affordable = Math.min(
    steps > 0 ? (meter.stepLimit - meter.steps) / steps : Infinity,
    gas > 0 ? (meter.gasLimit - meter.gas) / gas : Infinity,
  );
  const count = Math.min(list.length - from, Math.floor(affordable));
  if (count <= 0) return 0;
  const loop = loopFor(frame, shapes, { count, steps: steps || code.operations.length }, call);
  if (!loop) return 0;

  const { heap } = context.lists;
  const state = heap.alloc(ITEM_BYTES * shapes.reduce((sum, shape) => sum + Math.max(shape, 1), 0));
  copyIn(values, state, context.lists);
  const done = loop.on(heap).loop(state, list.address + from * ITEM_BYTES, count);
  copyOut(frame, values, state);
  heap.free(state);
  meter.steps += done * steps;
  meter.gas += done * gas;
  return done;
}

/** The stack's from the bottom, then the registers'. Of too many, only enough to show that. */
function valuesIn(frame: Frame): Value[] {
  const [own, { cells }] = [frame.of(stack), frame.of(registers)];
  const values = own.slice(0, Math.min(own.depth, MAX_VALUES + 1));
  for (let slot = 0; slot < cells.length; slot++) values.push(cells[slot]!);
  return values;
}

function shapesOf(values: readonly Value[]): Shape[] | undefined {
  if (values.length > MAX_VALUES) return undefined;
  const shapes: Shape[] = [];
  for (const value of values) {
    if (typeof value === "bigint") shapes.push(SCALAR);
    else if (value === null) shapes.push(EMPTY);
    else if (value instanceof List && value.kind === "vector" && value.length <= MAX_LENGTH) {
      shapes.push(value.length);
    } else return undefined;
  }
  return shapes;
}

function loopFor(
  frame: Frame,
  shapes: readonly Shape[],
  ahead: { count: number; steps: number },
  call: Op,
): FusedLoop | undefined {
  const { code, context } = frame as Frame<Context>;
  const { transaction } = context;
  let record = records.get(code);
  if (!record) records.set(code, (record = { heat: 0, versions: [] }));
  const known = record.versions.find(
    (version) =>
      version.shapes.length === shapes.length &&
      version.shapes.every((shape, i) => shape === shapes[i]) &&
      version.callees.every(([id, routine]) => transaction.routineAt(id) === routine),
  );
  if (known) return known.loop;
  record.heat += ahead.count * ahead.steps;
  if (record.heat < HOT.steps + HOT.each * ahead.steps) return undefined;

  const callees = new Map<bigint, Routine>();
  const codeAt = (id: bigint): Code => {
    const routine = transaction.routineAt(id)!;
    callees.set(id, routine);
    return (frame.open(routine.program, { name: routine.name }) as Frame).code;
  };
  const loop = compileLoop(code, shapes, frame.of(stack).depth, { call, codeAt });
  record.heat = 0;
  record.versions.unshift({ shapes, callees: [...callees], loop });
  record.versions.length = Math.min(record.versions.length, MAX_VERSIONS);
  return loop;
}

function copyIn(values: readonly Value[], at: number, lists: Lists): void {
  const { heap } = lists;
  for (const value of values) {
    if (typeof value === "bigint") lists.write(at, value);
    if (value instanceof List) {
      heap.u8.copyWithin(at, value.address, value.address + value.length * ITEM_BYTES);
    }
    at += bytesOf(value);
  }
}

/** Each vector goes back into the list that held its place, which is as long. */
function copyOut(frame: Frame, values: readonly Value[], at: number): void {
  const [own, { cells }] = [frame.of(stack), frame.of(registers)];
  const { lists } = frame.context as Context;
  const { heap } = lists;
  values.forEach((value, i) => {
    if (value instanceof List) heap.u8.copyWithin(value.address, at, at + bytesOf(value));
    else if (value !== null && i < own.depth) own.cells[i] = lists.read(at);
    else if (value !== null) cells[i - own.depth] = lists.read(at);
    at += bytesOf(value);
  });
}

function bytesOf(value: Value): number {
  return ITEM_BYTES * (value instanceof List ? value.length : value === null ? 0 : 1);
}
