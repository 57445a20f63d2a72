/** Instructions that run stored code in a frame of its own. */
import { callUnits, machine, op, type Frame, type Machine, type Op } from "#core";
import { runFused, trialOf } from "../fusion/fold.ts";
import { readCounters } from "../gas/slots.ts";
import { context, registers, stack, type Context } from "../machine/storage.ts";
import { asList, itemOf } from "../machine/values.ts";
import type { Routine } from "../store/routines.ts";
import { byte, id } from "../syntax/operands.ts";
import { dropAll } from "./moves.ts";
import { lengthAt } from "./structure.ts";

const [inputs, outputs, size] = [byte("N"), byte("M"), byte("R")];

/** A frame that holds the caller's top `inputs` values. */
function enter(caller: Machine, routine: Routine, inputs: number, size: number): Machine {
  const { lists, transaction } = caller.context as Context;
  const context: Context = { lists, transaction, registerCount: size };
  const values = caller.of(stack).take(inputs);
  const frame = caller.open(routine.program, { name: routine.name, context });
  for (const value of values) frame.of(stack).push(value);
  return frame;
}

/** Hands the frame's top `outputs` values back, and frees the rest. */
function leave(frame: Machine, caller: Machine, outputs: number): void {
  for (const value of frame.of(stack).take(outputs)) caller.of(stack).push(value);
  const context = frame.context as Context;
  dropAll(frame.of(stack).slice(), context);
  const { cells } = frame.of(registers);
  for (let slot = 0; slot < cells.length; slot++) context.lists.drop(cells[slot]!);
}

const call = {
  operands: [id, inputs, outputs, size],
  reads: [id, context, inputs, outputs, size, machine],
  flow: callUnits,
} as const;

const counters = {
  values: (_id: bigint, _context: Context, inputs: number, outputs: number) => inputs + outputs,
  registers: (id: bigint, { transaction }: Context) =>
    transaction.routineAt(id)?.registerCount ?? 0,
  ...readCounters,
};

const B: Op = op({
  ...call,
  code: 92,
  alsoReads: [stack.take(inputs), { table: "Storage", row: id }],
  doc: "Call stored code in a frame with R registers: move N values in, and M back.",
  counters: { ...counters, calls: 1 },
  *run(id, { transaction }, inputs, outputs, size, caller) {
    const frame = enter(caller, transaction.fetch(id), inputs, size);
    yield frame;
    leave(frame, caller, outputs);
  },
});

/** A shorter FOLD is never fused. */
const FEWEST_FUSED = 4;

export const calls = {
  B,

  FOLD: op({
    ...call,
    code: 93,
    alsoReads: [stack.take(inputs), stack.pop, { table: "Storage", row: id }],
    doc: "Pop a list and call as B does, but run the code once for each item, all in one frame.",
    counters: { ...counters, calls: (...reads) => lengthAt(reads[5].of(stack)) },
    *run(id, { lists, transaction }, inputs, outputs, size, caller) {
      const routine = transaction.fetch(id);
      const top = caller.of(stack).pop();
      const frame = enter(caller, routine, inputs, size);
      const [list, frameStack] = [asList(top), frame.of(stack)];
      const mayFuse = list.kind === "vector" && list.length >= FEWEST_FUSED;
      for (let i = 0; i < list.length; i++) {
        // Trying at items 0, 1, 2, 4, 8… costs a loop that cannot be fused next to nothing.
        const trial = mayFuse && (i & (i - 1)) === 0 ? trialOf(frame as Frame) : undefined;
        frameStack.push(itemOf(list.kind, lists.get(list, i)));
        yield frame;
        if (trial) i += runFused(frame as Frame, trial, list, i + 1, B);
      }
      lists.drop(list);
      leave(frame, caller, outputs);
    },
  }),
};
