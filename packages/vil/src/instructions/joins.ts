/** Instructions that line two lists up by their labels. */
import { family, op, trap, type Stack } from "#core";
import { PAIR_BYTES } from "../kernels/table.ts";
import type { Lists } from "../machine/lists.ts";
import { context, stack, type Context } from "../machine/storage.ts";
import { asList, lengthOf, List, type Value } from "../machine/values.ts";
import { ITEM_BYTES } from "../numbers/items.ts";
import { byte, pos } from "../syntax/operands.ts";
import { checkAligned, failed } from "./arithmetic.ts";
import { lengthAt, valueAt } from "./structure.ts";

export const [posB, labA, labB] = [byte("pos_B"), byte("lab_A"), byte("lab_B")];

/** The labels that two lists share, as the `match` kernel wrote them. */
export interface Pairs {
  readonly address: number;
  readonly count: number;
}

/** A join's operands, checked and matched up. A filter has no vector B. */
export interface Join {
  readonly a: List;
  readonly b: List | undefined;
  readonly labelsA: List;
  readonly labelsB: List;
  readonly pairs: Pairs;
}

function checkAscending(labels: List, lists: Lists): void {
  if (labels.checked === labels.length) return;
  const from = Math.max(0, labels.checked - 1);
  const rest = lists.kernels.ascending(labels.address + from * ITEM_BYTES, labels.length - from);
  const index = (labels.checked = from + rest);
  if (index === labels.length) return;
  const [before, label] = [lists.get(labels, index - 1), lists.get(labels, index)];
  trap("UnsortedLabels", `labels must ascend, but ${label} follows ${before} at item ${index}`);
}

export function union(top: Value, other: Value, { lists }: Context): List {
  const [a, b] = [asList(top, "labels"), asList(other, "labels")];
  checkAscending(a, lists);
  checkAscending(b, lists);
  const result = lists.create("labels", a.length + b.length);
  result.checked = lists.kernels.union(result.address, a.address, a.length, b.address, b.length);
  lists.truncate(result, result.checked);
  lists.drop(a);
  return result;
}

export type Operands = readonly [labelsA: Value, labelsB: Value, b?: Value];

/** What a join names on the stack, apart from the top. */
export function operandsAt(
  stack: Stack<Value>,
  labA: number,
  labB: number,
  posB?: number,
): Operands {
  if (labA === 0 || labB === 0) trap("InvalidOperand", "the top is the vector, not its labels");
  const b = posB === undefined ? undefined : stack.at(posB);
  return [stack.at(labA), stack.at(labB), b];
}

/** Checks a join, and lets `apply` work on its pairs. */
export function join(
  top: Value,
  operands: Operands,
  { lists }: Context,
  apply: (join: Join, lists: Lists) => void,
): void {
  const a = asList(top, "vector");
  const b = operands[2] === undefined ? undefined : asList(operands[2], "vector");
  const [labelsA, labelsB] = [asList(operands[0], "labels"), asList(operands[1], "labels")];
  checkAligned(a, labelsA);
  if (b) checkAligned(b, labelsB);
  checkAscending(labelsA, lists);
  checkAscending(labelsB, lists);

  const { heap, kernels } = lists;
  const address = heap.alloc(Math.min(a.length, labelsB.length) * PAIR_BYTES);
  const count = kernels.match(address, labelsA.address, a.length, labelsB.address, labelsB.length);
  // When B is A itself, it must not see the changes.
  const before = b === a ? lists.copyAs("vector", a) : undefined;
  apply({ a, b: before ?? b, labelsA, labelsB, pairs: { address, count } }, lists);
  if (before) lists.drop(before);
  heap.free(address);
}

/** The indexes in A and in B of the `k`th label that they share. */
export function pairAt({ address }: Pairs, k: number, { heap }: Lists): [i: number, j: number] {
  const word = (address + k * PAIR_BYTES) >>> 2;
  return [heap.u32[word]!, heap.u32[word + 1]!];
}

function replace({ a, b, pairs }: Join, { kernels }: Lists): void {
  kernels.replace(a.address, b!.address, pairs.address, pairs.count);
}

function accumulate({ a, b, pairs }: Join, lists: Lists): void {
  const done = lists.kernels.accumulate(a.address, b!.address, pairs.address, pairs.count);
  if (done === pairs.count) return;
  const [i, j] = pairAt(pairs, done, lists);
  failed("add", lists.get(a, i), lists.get(b!, j), i);
}

export function filter({ a, pairs }: Join, lists: Lists): void {
  lists.kernels.keep(a.address, pairs.address, pairs.count);
  lists.truncate(a, pairs.count);
}

export const UPDATES = {
  JUPD: { code: 43, apply: replace, effect: "replace the top's item by B's" },
  JADD: { code: 44, apply: accumulate, effect: "add B's item to the top's" },
};

/** Each label of the shorter list is sought in the longer by doubling steps, then halving. */
export function comparisons(stack: Stack<Value>, labA: number, labB: number): number {
  const [a, b] = [lengthAt(stack, labA), lengthAt(stack, labB)];
  const [short, long] = [Math.min(a, b), Math.max(a, b)];
  return short === 0 ? 0 : short * (1 + 2 * (31 - Math.clz32(long / short)));
}

function uncheckedIn(a: Value | undefined, b: Value | undefined): number {
  const rest = (value?: Value): number =>
    value instanceof List ? value.length - value.checked : 0;
  return a === b ? rest(a) : rest(a) + rest(b);
}

export function unchecked(stack: Stack<Value>, labA: number, labB: number): number {
  return uncheckedIn(valueAt(stack, labA), valueAt(stack, labB));
}

export const unionCounters = {
  items: (other: Value, top: Value): number => lengthOf(other) + lengthOf(top),
  wide: (other: Value, top: Value, { lists }: Context): number =>
    lists.wideIn(other) + lists.wideIn(top),
  unchecked: uncheckedIn,
};

export const joins = {
  LUNION: op({
    code: 40,
    doc: "Merge the labels at a position into those on top, ascending and each once.",
    operands: [pos],
    reads: [stack.at(pos), stack.pop, context],
    writes: [stack.push],
    counters: unionCounters,
    run: (other, top, context) => union(top, other, context),
  }),

  // The joins read the whole stack because they check their operands before any position.
  ...family(UPDATES, ({ code, apply, effect }) =>
    op({
      code,
      doc: `For each label in both lists, ${effect}. \`lab_A\` labels the top, and \`lab_B\` labels B.`,
      operands: [posB, labA, labB],
      reads: [stack.whole, labA, labB, posB, context],
      alsoReads: [stack.at(0), stack.at(posB), stack.at(labA), stack.at(labB)],
      counters: {
        items: (stack, labA, labB, posB) =>
          comparisons(stack, labA, labB) + (posB === 0 ? lengthAt(stack) : 0),
        unchecked,
      },
      run(stack, labA, labB, posB, context) {
        const operands = operandsAt(stack, labA, labB, posB);
        join(stack.at(0), operands, context, apply);
      },
    }),
  ),

  JFLT: op({
    code: 45,
    doc: "Keep the top's items whose label, in `lab_A`, is also in `lab_B`.",
    operands: [labA, labB],
    reads: [stack.whole, labA, labB, context],
    alsoReads: [stack.at(0), stack.at(labA), stack.at(labB)],
    counters: { items: comparisons, unchecked },
    run(stack, labA, labB, context) {
      const operands = operandsAt(stack, labA, labB);
      join(stack.at(0), operands, context, filter);
    },
  }),
};
