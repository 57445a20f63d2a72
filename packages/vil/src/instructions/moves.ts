/** Instructions that move values between the stack, the registers and storage. */
import { family, op, trap } from "#core";
import { readCounters, writeCounters } from "../gas/slots.ts";
import { context, registers, stack, type Context } from "../machine/storage.ts";
import { asList, Label, lengthOf, type Value } from "../machine/values.ts";
import { ITEM_BYTES } from "../numbers/items.ts";
import { sizeOf } from "../store/transaction.ts";
import { amount, count, id, label, pos } from "../syntax/operands.ts";
import { reg } from "../syntax/registers.ts";

function checkRegister(register: number, { registerCount }: Context): void {
  if (register < registerCount) return;
  trap("OutOfRange", `there is no register ${register} in a frame that has ${registerCount}`);
}

export function dropAll(values: readonly Value[], { lists }: Context): void {
  for (const value of values) lists.drop(value);
}

const KINDS = ["labels", "vector"] as const;

export const moves = {
  ...family({ LDL: KINDS[0], LDV: KINDS[1] }, (kind, i) =>
    op({
      code: 10 + i,
      doc: `Push a copy of the stored data, as ${kind === "vector" ? "a vector" : "labels"}.`,
      operands: [id],
      reads: [id, context],
      alsoReads: [{ table: "Storage", row: id }],
      writes: [stack.push],
      counters: {
        items: (id, { transaction }) => Math.floor(sizeOf(transaction.at(id)) / ITEM_BYTES),
        ...readCounters,
      },
      run: (id, { transaction }) => transaction.load(id, kind),
    }),
  ),

  LDD: op({
    code: 13,
    doc: "Push a copy of the value at a position; 0 is the top.",
    operands: [pos],
    reads: [stack.at(pos), context],
    writes: [stack.push],
    counters: { items: lengthOf },
    run: (value, { lists }) => lists.copy(value),
  }),

  LDR: op({
    code: 14,
    doc: "Push a copy of a register.",
    operands: [reg],
    reads: [registers.at(reg), reg, context],
    writes: [stack.push],
    counters: { items: lengthOf },
    run(value, register, context) {
      checkRegister(register, context);
      return context.lists.copy(value);
    },
  }),

  LDM: op({
    code: 15,
    doc: "Move a register's value to the stack without copying it, and leave the register empty.",
    operands: [reg],
    reads: [registers.at(reg), reg, context],
    writes: [stack.push, registers.at(reg)],
    run(value, register, context) {
      checkRegister(register, context);
      return [value, null];
    },
  }),

  ...family({ STL: KINDS[0], STV: KINDS[1] }, (kind, i) =>
    op({
      code: 20 + i,
      doc: `Pop ${kind === "vector" ? "a vector" : "labels"} into storage.`,
      operands: [id],
      reads: [stack.pop, id, context],
      counters: { items: lengthOf, ...writeCounters },
      run(value, id, { transaction }) {
        transaction.store(id, asList(value, kind));
      },
    }),
  ),

  STR: op({
    code: 23,
    doc: "Pop a value into a register without copying it.",
    operands: [reg],
    // A declared pop would trap on an empty stack first, but a bad register must win.
    reads: [registers.at(reg), reg, stack.whole, context],
    writes: [registers.at(reg)],
    run(old, register, stack, context) {
      checkRegister(register, context);
      const value = stack.pop();
      context.lists.drop(old);
      return value;
    },
  }),

  IMMS: op({
    code: 80,
    doc: "Push a scalar.",
    operands: [amount],
    reads: [amount],
    writes: [stack.push],
  }),

  IMML: op({
    code: 81,
    doc: "Push a label.",
    operands: [label],
    reads: [label],
    writes: [stack.push],
    run: (value) => new Label(value),
  }),

  POPN: op({
    code: 90,
    doc: "Drop the top `count` values.",
    operands: [count],
    reads: [stack.take(count), context],
    counters: { values: count },
    run: dropAll,
  }),

  SWAP: op({
    code: 91,
    doc: "Exchange the top with the value at a position.",
    operands: [pos],
    reads: [stack.at(pos), stack.at(0)],
    writes: [stack.at(0), stack.at(pos)],
  }),
};
