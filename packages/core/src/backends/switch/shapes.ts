import type { Access, Code, Operation } from "../../interfaces/code.ts";
import type { Place } from "../../interfaces/effects.ts";
import type { Meaning } from "../../meaning/meaning.ts";
import { lengthOf } from "../../meaning/trace.ts";
import { TextMap } from "../../text/text-map.ts";
import { idOf } from "../../values/identity.ts";
import { needsMeaning, printableMeaningOf } from "../generate/emitter.ts";
import { forEachParticular, isFixedRegister, type Particular } from "../generate/particulars.ts";
import { isSmallInteger } from "../generate/script.ts";
import { isComputed, jumpsOut, needsStep } from "../stretches.ts";

/** Where a case finds a particular: in one of its instruction's words, or in the pool at that index. */
export interface Fetch {
  readonly word: number;
  readonly isPooled: boolean;
}

/** Instructions that one case of the `switch` can run. */
export interface Shape {
  /** The same in every program, so that programs can share generated code. */
  readonly key: string;
  readonly example: Operation;
  readonly meaning: Meaning | undefined;
  readonly fetches: ReadonlyMap<Particular, Fetch>;
  /** The mnemonics that have this shape in the program. */
  readonly names: Set<string>;
  /** How often its instructions are expected to run, in all. */
  heat: number;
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

/** Only the hottest shapes get a case, which bounds the code that any program can make us compile. */
const MAX_SHAPES = 1000;
/** An operand without a type gives a meaning for each of its values. The colder ones call `run`. */
const MAX_MEANINGS_PER_RUN = 24;

export function imageOf(code: Code, heat: ArrayLike<number>): Image {
  const { operations } = code;
  const meanings = meaningsOf(code, heat);
  const found = new Map<string, Shape>();
  const rows = operations.map((operation, pc) => {
    const meaning = meanings[pc];
    if (needsStep(operation) || (!meaning && needsMeaning(operation))) return undefined;
    const values: unknown[] = [];
    forEachParticular(operation, meaning, (_, value) => values.push(value));
    const key = keyOf(operation, meaning, values);
    let shape = found.get(key);
    if (!shape) found.set(key, (shape = shapeOf(key, operation, meaning)));
    shape.names.add(operation.instruction.definition.name);
    shape.heat += heat[pc]!;
    return { shape, values };
  });
  const hottest = [...found.values()].sort((a, b) => b.heat - a.heat).slice(0, MAX_SHAPES);
  const shapes = hottest.sort((a, b) => (a.key < b.key ? -1 : 1));
  const numbers = new Map(shapes.map((shape, i) => [shape, i]));
  const width = 1 + Math.max(0, ...shapes.map(({ fetches }) => fetches.size));

  const shapeAt = new Int32Array(operations.length + 1).fill(-1);
  const words = new Int32Array(shapeAt.length * width);
  const pool: unknown[] = [];
  rows.forEach((row, pc) => {
    if (!row || !numbers.has(row.shape)) return;
    shapeAt[pc] = numbers.get(row.shape)!;
    row.values.forEach((value, i) => {
      words[pc * width + 1 + i] = isSmallInteger(value) ? value : pool.push(value) - 1;
    });
  });
  return { shapes, shapeAt, words, width, pool };
}

/** By `pc`, the meaning to print. Only those that will be printed are traced. */
function meaningsOf(code: Code, heat: ArrayLike<number>): (Meaning | undefined)[] {
  const byRun = new Map<unknown, TextMap<string, { heat: number; places: number[] }>>();
  code.operations.forEach((operation, pc) => {
    if (!isComputed(operation) || needsStep(operation)) return;
    const [owner, key] = [operation.run ?? operation.weighed[0]!.count, variantOf(operation)];
    const variants = byRun.get(owner) ?? new TextMap();
    const variant = variants.get(key) ?? { heat: 0, places: [] };
    byRun.set(owner, variants);
    variants.set(key, variant);
    variant.heat += heat[pc]!;
    variant.places.push(pc);
  });
  const meanings = new Array<Meaning | undefined>(code.operations.length).fill(undefined);
  for (const variants of byRun.values()) {
    const hottest = [...variants.values()]
      .sort((a, b) => b.heat - a.heat)
      .slice(0, MAX_MEANINGS_PER_RUN);
    for (const { places } of hottest) {
      for (const pc of places) meanings[pc] = printableMeaningOf(code, code.operations[pc]!);
    }
  }
  return meanings;
}

/** What tracing is told of one instruction: the lengths of its lists, and its plain operands. */
function variantOf({ reads, behaviour }: Operation): string {
  const parts = reads.map((access, i) => {
    const { kind, value } = access;
    if (
      kind !== "value" ||
      "storage" in behaviour.reads[i]!.place ||
      behaviour.reads[i]!.place.type
    ) {
      return lengthOf(access);
    }
    return Object(value) === value ? `#${idOf(value as object)}` : String(value);
  });
  return JSON.stringify(parts);
}

function shapeOf(key: string, example: Operation, meaning: Meaning | undefined): Shape {
  const fetches = new Map<Particular, Fetch>();
  forEachParticular(example, meaning, (particular, value) => {
    fetches.set(particular, { word: fetches.size + 1, isPooled: !isSmallInteger(value) });
  });
  return { key, example, meaning, fetches, names: new Set(), heat: 0 };
}

function keyOf(
  operation: Operation,
  meaning: Meaning | undefined,
  values: readonly unknown[],
): string {
  const { behaviour, run, reads, writes, weighed, flow } = operation;
  let key = `${idOf(run)} ${idOf(meaning)} ${flow} ${String(jumpsOut(operation))} `;
  const nameOf = ({ kind, storage, index }: Access, { place }: { place: Place }): string =>
    `${kind}${storage}${isFixedRegister(place) ? `:${index}` : ""},`;
  reads.forEach((access, i) => (key += nameOf(access, behaviour.reads[i]!)));
  key += " ";
  writes.forEach((access, i) => (key += nameOf(access, behaviour.writes[i]!)));
  for (const { count } of weighed) key += ` ${idOf(count)}`;
  key += " ";
  for (const value of values) key += isSmallInteger(value) ? "w" : "p";
  return key;
}
