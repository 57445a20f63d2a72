import type { Code, Operation } from "../../interfaces/code.ts";
import { idOf } from "../../values/identity.ts";
import { particularsOf } from "../generate/emitter.ts";
import { isSmallInteger } from "../generate/script.ts";
import { needsStep } from "../stretches.ts";

/** Where a case finds one of its instruction's particulars. */
export type Fetch =
  | { readonly from: "shape"; readonly value: unknown }
  | { readonly from: "word" | "pool"; readonly word: number };

/** Instructions that one case of the `switch` can run. */
export interface Shape {
  /** The same in every program, so that programs can share generated code. */
  readonly key: string;
  readonly example: Operation;
  readonly fetches: readonly Fetch[];
}

/** A program in the form that a `switch` loop reads. */
export interface Image {
  readonly shapes: readonly Shape[];
  /** The index of each instruction's shape; -1 for the end, and for those left to `step`. */
  readonly shapeAt: Int32Array;
  /** `width` words for each instruction: its case, then its particulars. */
  readonly words: Int32Array;
  readonly width: number;
  /** The particulars that are not small integers. */
  readonly pool: readonly unknown[];
}

/** A function with more cases than this would be too large for V8 to optimise. */
const MAX_SHAPES = 400;

export function imageOf({ operations }: Code): Image {
  const found = new Map<string, Shape>();
  const rows = operations.map((operation) => {
    if (needsStep(operation)) return undefined;
    const values = particularsOf(operation);
    const fetches = fetchesOf(operation, values);
    const key = keyOf(operation, fetches);
    if (!found.has(key) && found.size < MAX_SHAPES)
      found.set(key, { key, example: operation, fetches });
    const shape = found.get(key);
    return shape && { shape, values };
  });
  const shapes = [...found.values()].sort((a, b) => (a.key < b.key ? -1 : 1));
  const numbers = new Map(shapes.map((shape, i) => [shape, i]));
  const width =
    1 + Math.max(0, ...shapes.map(({ fetches }) => fetches.filter((f) => "word" in f).length));

  const shapeAt = new Int32Array(operations.length + 1).fill(-1);
  const words = new Int32Array(shapeAt.length * width);
  const pool: unknown[] = [];
  rows.forEach((row, pc) => {
    if (!row) return;
    shapeAt[pc] = numbers.get(row.shape)!;
    row.shape.fetches.forEach((fetch, slot) => {
      const value = row.values[slot];
      if (fetch.from === "word") words[pc * width + fetch.word] = value as number;
      if (fetch.from === "pool") words[pc * width + fetch.word] = pool.push(value) - 1;
    });
  });
  return { shapes, shapeAt, words, width, pool };
}

/** What the description fixes belongs to the shape; what comes from the program is fetched. */
function fetchesOf(operation: Operation, values: readonly unknown[]): Fetch[] {
  const { reads, writes, stacks, weighed, flow } = operation;
  const takes = reads.some(({ kind }) => kind === "take");
  const indexed = (kind: string): boolean =>
    ["peek", "register", "belt"].includes(kind) || (takes && (kind === "pop" || kind === "take"));
  const varies = [
    ...reads.flatMap(({ kind }) => [indexed(kind), ["value", "take", "registers"].includes(kind)]),
    ...writes.map(({ kind }) => indexed(kind)),
    ...stacks.map(() => takes),
    ...weighed.map(() => true),
    weighed.length > 0,
    flow === "jump" || flow === "branch",
  ];
  let word = 0;
  return values.map((value, slot) => {
    if (!varies[slot]) return { from: "shape", value };
    return { from: isSmallInteger(value) ? "word" : "pool", word: ++word };
  });
}

function keyOf(
  { run, reads, writes, weighed, flow }: Operation,
  fetches: readonly Fetch[],
): string {
  const accesses = [reads, writes].map((list) => list.map((a) => `${a.kind}${a.storage}`).join());
  const counters = weighed.map(({ count }) => idOf(count)).join();
  return [idOf(run), flow, ...accesses, counters, fetches.map(({ from }) => from[0]).join("")].join(
    " ",
  );
}
