/** Instructions that build lists and take them apart. */
import { family, op, trap, type Stack } from "#core";
import { context, stack, type Context } from "../machine/storage.ts";
import { asItem, asList, itemOf, lengthOf } from "../machine/values.ts";
import type { List, ListKind, Value } from "../machine/values.ts";
import { ONE } from "../numbers/amount.ts";
import { amount, count, label, pos } from "../syntax/operands.ts";

export const PACKS = {
  PKV: { code: 30, kind: "vector", noun: "scalars" },
  PKL: { code: 31, kind: "labels", noun: "labels" },
} as const;

export const POPS = {
  VPOP: { code: 34, kind: "vector", noun: "a vector" },
  LPOP: { code: 42, kind: "labels", noun: "a list of labels" },
} as const;

const PUSHES = {
  VPUSH: { code: 33, kind: "vector", noun: "a vector", item: amount },
  LPUSH: { code: 41, kind: "labels", noun: "a list of labels", item: label },
} as const;

/** For the counters of an instruction that reads the whole stack. It never traps. */
export function lengthAt(stack: Stack<Value>, position = 0): number {
  return lengthOf(valueAt(stack, position));
}

export function valueAt(stack: Stack<Value>, position: number): Value | undefined {
  return position < stack.depth ? stack.at(position) : undefined;
}

export function pack(kind: ListKind, values: readonly Value[], { lists }: Context): List {
  const items = values.map((value) => asItem(value, kind));
  const list = lists.create(kind, items.length);
  for (let i = 0; i < items.length; i++) lists.set(list, i, items[i]!);
  return list;
}

export function unpack(stack: Stack<Value>, { lists }: Context): void {
  const list = asList(stack.pop());
  for (let i = 0; i < list.length; i++) stack.push(itemOf(list.kind, lists.get(list, i)));
  lists.drop(list);
}

export function removeLast(list: List, { lists }: Context): Value {
  if (list.length === 0) trap("OutOfRange", "the list has no item to remove");
  const item = lists.get(list, list.length - 1);
  lists.truncate(list, list.length - 1);
  return itemOf(list.kind, item);
}

export function transpose(stack: Stack<Value>, count: number, { lists }: Context): void {
  if (count === 0) trap("InvalidOperand", "a transposition needs at least one vector");
  const rows = stack.take(count).map((value) => asList(value, "vector"));
  const { length } = rows[0]!;
  const odd = rows.find((row) => row.length !== length);
  if (odd) trap("InvalidOperand", `the vectors have ${length} and ${odd.length} items`);
  for (let column = 0; column < length; column++) {
    const result = lists.create("vector", count);
    for (let row = 0; row < count; row++) lists.copyItem(result, row, rows[row]!, column);
    stack.push(result);
  }
  for (const row of rows) lists.drop(row);
}

export const transposeCounters = {
  values: count,
  lists: (stack: Stack<Value>) => lengthAt(stack),
  items: (stack: Stack<Value>, count: number) => count * lengthAt(stack),
};

export const structure = {
  ...family(PACKS, ({ code, kind, noun }) =>
    op({
      code,
      doc: `Pack the top \`count\` ${noun} into one list, deepest first.`,
      operands: [count],
      reads: [stack.take(count), context],
      writes: [stack.push],
      counters: { values: count },
      run: (values, context) => pack(kind, values, context),
    }),
  ),

  UNPK: op({
    code: 32,
    doc: "Replace a list by its items, the last on top.",
    reads: [stack.whole, context],
    alsoReads: [stack.pop],
    counters: { values: (stack) => lengthAt(stack) },
    run: unpack,
  }),

  ...family(PUSHES, ({ code, kind, noun, item }) =>
    op({
      code,
      doc: `Append an item to ${noun}.`,
      operands: [item],
      reads: [stack.pop, item, context],
      writes: [stack.push],
      run(list, item, { lists }) {
        lists.append(asList(list, kind), item);
        return list;
      },
    }),
  ),

  ...family(POPS, ({ code, kind, noun }) =>
    op({
      code,
      doc: `Discard the last item of ${noun}.`,
      reads: [stack.pop, context],
      writes: [stack.push],
      run(list, context) {
        removeLast(asList(list, kind), context);
        return list;
      },
    }),
  ),

  T: op({
    code: 35,
    doc: "Transpose `count` vectors of one length into a vector for each index, the last on top.",
    operands: [count],
    reads: [stack.whole, count, context],
    alsoReads: [stack.take(count)],
    counters: transposeCounters,
    run: transpose,
  }),

  ...family({ ZEROS: 0n, ONES: ONE }, (item, i, name) =>
    op({
      code: 82 + i,
      doc: `Push a vector of ${name.toLowerCase()} as long as the list at a position.`,
      operands: [pos],
      reads: [stack.at(pos), context],
      writes: [stack.push],
      counters: { items: lengthOf },
      run(model, { lists }) {
        const vector = lists.create("vector", asList(model).length);
        lists.kernels.fill(vector.address, lists.stage(item), vector.length);
        return vector;
      },
    }),
  ),
};
