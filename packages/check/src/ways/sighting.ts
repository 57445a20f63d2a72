/** What an instruction was given as it ran, and which of its ways it took. */
import { meaningOf } from "#core";
import type { Access, Belt, Frame, Meaning, Memory, Operation, Stack, Storage, Term } from "#core";
import type { MemoryAccess, Unknown, Way } from "#core";
import { evaluator, unknownsIn, type Values } from "./solve.ts";

export interface Sighting {
  readonly operation: Operation;
  /** The plain value of each read; undefined for one that is no value, or is missing from its stack. */
  readonly given: readonly unknown[];
  /** Undefined if tracing threw, as it does for a `run` that is not pure. */
  readonly meaning: Meaning | undefined;
  /** What each unknown of the meaning held. */
  readonly values: Values;
  /** Undefined if it traps before `run`, for want of values. */
  readonly way: Way | undefined;
}

/** Looks at the instruction that a frame is about to run. */
export function sightingOf(frame: Frame): Sighting {
  const operation = frame.code.operations[frame.pc]!;
  const isFed = operation.stacks.every(
    ({ storage, needs }) => (frame.stores[storage] as Stack<unknown>).depth >= needs,
  );
  const given = operation.reads.map((access) => (isFed ? peek(frame, access) : undefined));
  const values: Values = new Map();
  try {
    const meaning = meaningOf(frame.program.isa, operation);
    if (!isFed) return { operation, given, meaning, values, way: undefined };
    const valueOf = evaluator((term, [address]) => {
      values.set(term, contentOf(frame, meaning, given, term, Number(address)));
      return values.get(term);
    });
    unknownsOf(meaning).forEach(valueOf);
    const way = meaning.ways.find(({ conditions }) =>
      conditions.every((each) => valueOf(each) === 1n),
    );
    return { operation, given, meaning, values, way };
  } catch {
    return { operation, given, meaning: undefined, values, way: undefined };
  }
}

/** What an instruction that has just run left in each place that it writes. */
export function writtenBy({ writes, stacks }: Operation, frame: Frame): unknown[] {
  return writes.map((access, i) => {
    const { kind, storage } = access;
    if (kind === "register") return peek(frame, access);
    if (kind === "value") return undefined;
    const { pushes = 0, pops = 0 } = stacks.find((each) => each.storage === storage) ?? {};
    const later = writes
      .slice(i + 1)
      .filter((each) => each.kind === "push" && each.storage === storage);
    const store = frame.stores[storage] as Stack<unknown> | Belt<unknown>;
    return store.at(kind === "push" ? later.length : access.index + pushes - pops);
  });
}

function peek({ stores }: Frame, { kind, storage, index, value }: Access): unknown {
  const store = stores[storage]!;
  if (kind === "value") return value;
  if (kind === "register") return store.cells[index];
  if (kind === "registers") return (value as number[]).map((slot) => store.cells[slot]);
  if (kind === "peek" || kind === "pop" || kind === "belt")
    return (store as Stack<unknown>).at(index);
  if (kind !== "take") return undefined;
  const end = (store as Stack<unknown>).depth - index;
  return (store as Stack<unknown>).slice(end - (value as number), end);
}

function contentOf(
  frame: Frame,
  meaning: Meaning,
  given: readonly unknown[],
  term: Term,
  address: number,
): unknown {
  const unknown = term.value as Unknown;
  const { reads, cost } = frame.code.operations[frame.pc]!;
  if (unknown.kind === "gas") {
    return BigInt(Math.max(0, Math.min(frame.meter.gasLimit - frame.meter.gas - cost, 2 ** 53)));
  }
  const { kind, storage } = reads[unknown.read]!;
  if (unknown.kind === "read") {
    const value = given[unknown.read];
    const item =
      kind === "take" || kind === "registers" ? (value as unknown[])[unknown.item] : value;
    return meaning.readTypes[unknown.read]!.split(item)[unknown.field];
  }
  const memory = frame.stores[storage] as Memory;
  if (unknown.kind === "length") return memory.length.toBigInt();
  const bytes = memory.peek(address, term.width / 8);
  const { bigEndian } = frame.code.storage[storage] as MemoryStorage;
  return (bigEndian ? bytes : bytes.reverse()).reduce(
    (all, byte) => (all << 8n) | BigInt(byte),
    0n,
  );
}

export type MemoryStorage = Extract<Storage, { kind: "memory" }>;

export function accessesOf({ loads, ending }: Way): MemoryAccess[] {
  return [...loads, ...(ending.kind === "done" ? ending.stores : [])];
}

/** Every term that says what happens on a way. */
export function termsOf({ conditions, loads, ending }: Way): Term[] {
  const loaded = loads.map(({ value }) => value);
  if (ending.kind !== "done") return [...conditions, ...loaded];
  const stored = ending.stores.flatMap(({ address, value }) => [address, value]);
  const { results, counts, charge, lengths } = ending;
  return [
    ...conditions,
    ...loaded,
    ...results.flat(),
    ...stored,
    ...counts,
    charge,
    ...lengths.values(),
  ];
}

const unknownsByMeaning = new WeakMap<Meaning, Term[]>();

function unknownsOf(meaning: Meaning): Term[] {
  if (!unknownsByMeaning.has(meaning))
    unknownsByMeaning.set(meaning, unknownsIn(meaning.ways.flatMap(termsOf)));
  return unknownsByMeaning.get(meaning)!;
}

/** Reads of this many values or more have their ways counted as one instruction's. */
const MANY = 3;

/**
 * Names a way by the answers on it, such as `div:yn`, and by the fields that its types fix. An operand
 * that has no type gives another meaning for each value, and their ways still get the same names.
 */
export function nameOfWay(
  { instruction, reads }: Operation,
  { readTypes }: Meaning,
  way: Way,
): string {
  const fixed = readTypes.flatMap(
    (type) => type?.fields.flatMap((field) => field.fixed ?? []) ?? [],
  );
  const answers = way.conditions.map(({ op }) => (op === "not" ? "n" : "y")).join("");
  const contents = fixed.map(({ content }) => (typeof content === "bigint" ? content : "")).join();
  const counts = reads.flatMap(({ kind, value }) =>
    kind === "take" ? [Math.min(value as number, MANY)] : [],
  );
  return `${instruction.definition.name}:${counts.join()}${contents}${answers}`;
}

export function instructionOfWay(name: string): string {
  return name.slice(0, name.lastIndexOf(":"));
}
