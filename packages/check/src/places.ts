/** Places in a machine by name: `a0`, `x[10]`, `stack[0]`, `belt[1].low` or `ram[0x100..0x104]`. */
import { didYouMean, quote, Rejection } from "#core";
import type { Belt, Isa, Key, Machine, MemoryOf, Stack, Storage } from "#core";
import type { Prepared, RegistersOf, Report, RunOptions } from "#core";
import { heldType } from "#core/meaning/storage-types";

export interface NamedPlace {
  readonly name: string;
  readonly storage: Storage;
  /** A register, a position from the top of a stack or a belt, or an address. */
  readonly key: Key;
  /** Of the type in which the storage's values are held. For memory, 0. */
  readonly field: number;
  /** In bits. A float is its IEEE 754 encoding, and a range of memory one number in its byte order. */
  readonly width: number;
}

const MAX_BYTES = 4096;
const MAX_POSITION = 1023;
const NUMBER = String.raw`0x[\da-f]+|\d+`;
const FORM = new RegExp(
  String.raw`^([^[\].]+)(?:\[(${NUMBER}|[^[\].]+)(?:\.\.(${NUMBER}))?\])?(?:\.(\w+))?$`,
  "i",
);

/** Throws a `Rejection`. */
export function placeNamed(isa: Isa, name: string): NamedPlace {
  const refuse = (fault: string, hint?: string): never => {
    throw new Rejection([{ message: `the place ${quote(name)} ${fault}`, hint }]);
  };
  const forms = "write it as a0, x[10], stack[0] or ram[0x100..0x104]";
  const [, head = "", index, end, fieldName] = FORM.exec(name) ?? refuse("cannot be read", forms);
  const all: Readonly<Record<string, Storage>> = isa.storage;
  const found = index === undefined ? registerNamed(isa, head) : undefined;
  const storage = found?.storage ?? (Object.hasOwn(all, head) ? all[head] : undefined);
  if (!storage) {
    const names = Object.entries(all).flatMap(([word, each]) => [
      word,
      ...(each.kind === "registers" ? (each.names ?? []) : []),
    ]);
    return refuse(
      `is not one of ${isa.id}'s`,
      didYouMean(head, names) ?? `its storage is ${Object.keys(all).join(", ")}`,
    );
  }
  const number = Number(index ?? NaN);
  const key =
    found?.key ?? (Number.isInteger(number) ? number : (index ?? refuse("needs an index", forms)));
  if (storage.kind === "memory") {
    const size = end === undefined ? 1 : Number(end) - number;
    if (!(size >= 1 && size <= MAX_BYTES && number + size <= storage.size)) {
      refuse(`is not a range of 1 to ${MAX_BYTES} bytes inside the memory`);
    }
    return { name, storage, key, field: 0, width: 8 * size };
  }
  const count =
    storage.kind === "belt"
      ? storage.length
      : storage.kind === "stack"
        ? MAX_POSITION + 1
        : storage.count;
  if (end !== undefined || (count !== undefined && !(typeof key === "number" && key < count))) {
    refuse("is not inside its storage");
  }
  const { fields } = heldType(isa, storage);
  const field = fields.findIndex((each) => each.name === (fieldName ?? ""));
  const sort = fields[field]?.sort ?? "boxed";
  if (sort === "boxed") {
    const usable = fields.flatMap((each) => (each.sort === "boxed" ? [] : `.${each.name}`));
    return refuse(
      "does not hold a typed number",
      usable.length > 1 ? `add one of ${usable.join(", ")}` : undefined,
    );
  }
  return { name, storage, key, field, width: sort === "float" ? 64 : sort };
}

/** A register goes by its own name, or by its file's if it is alone there. */
function registerNamed(isa: Isa, name: string): { storage: Storage; key: Key } | undefined {
  for (const [word, storage] of Object.entries<Storage>(isa.storage)) {
    if (storage.kind !== "registers") continue;
    const key = storage.names?.findIndex((each) => each.toLowerCase() === name.toLowerCase()) ?? -1;
    if (key >= 0) return { storage, key };
    if (word === name && storage.count === 1) return { storage, key: 0 };
  }
  return undefined;
}

const float = new DataView(new ArrayBuffer(8));

/** Undefined if a stack is not so deep, or the program has no such register. */
export function readPlace(machine: Machine, place: NamedPlace): bigint | undefined {
  const { storage, key, field, width } = place;
  if (storage.kind === "memory") {
    const bytes = machine.of(storage as MemoryOf).peek(key as number, width / 8);
    return (storage.bigEndian ? bytes : bytes.reverse()).reduce(
      (high, low) => (high << 8n) | BigInt(low),
      0n,
    );
  }
  const value = valueAt(machine, place);
  if (!value) return undefined;
  const content = heldType(machine.program.isa, storage).split(value[0])[field];
  if (typeof content === "bigint") return content;
  if (Number.isNaN(content)) return 0x7ff8n << 48n;
  float.setFloat64(0, content as number);
  return float.getBigUint64(0);
}

function valueAt(machine: Machine, { storage, key }: NamedPlace): [unknown] | undefined {
  if (storage.kind === "registers") {
    const file = machine.of(storage as RegistersOf<unknown>);
    return file.slots.has(key) ? [file.get(key)] : undefined;
  }
  const store = machine.of(storage) as Stack<unknown> | Belt<unknown>;
  return "depth" in store && (key as number) >= store.depth ? undefined : [store.at(key as number)];
}

/** A stack that is not so deep gets zeros underneath, and a memory that grows is grown. */
export function writePlace(machine: Machine, place: NamedPlace, number: bigint): void {
  const { storage, key, field, width } = place;
  if (storage.kind === "memory") {
    const memory = machine.of(storage as MemoryOf);
    const bytes = Uint8Array.from({ length: width / 8 }, (_, i) =>
      Number((number >> BigInt(8 * i)) & 255n),
    );
    memory.grow((key as number) + bytes.length);
    memory.write(key as number, storage.bigEndian ? bytes.reverse() : bytes);
    return;
  }
  const type = heldType(machine.program.isa, storage);
  const store = machine.of(storage);
  if ("depth" in store && store.depth <= (key as number)) {
    const zero = type.join(
      type.fields.map(({ sort }) => (sort === "boxed" ? undefined : sort === "float" ? 0 : 0n)),
    );
    const old = store.take(store.depth);
    while (store.depth + old.length <= (key as number)) store.push(zero);
    for (const value of old) store.push(value);
  }
  const old = valueAt(machine, place);
  if (!old) return;
  float.setBigUint64(0, BigInt.asUintN(64, number));
  const content =
    type.fields[field]!.sort === "float" ? float.getFloat64(0) : BigInt.asUintN(width, number);
  const value = type.join(type.split(old[0]).with(field, content));
  if ("head" in store)
    store.cells[(store.head + (key as number)) & (store.cells.length - 1)] = value;
  else store.set(key as number, value);
}

/** By name, each as a whole number in a string. */
export type PlaceValues = Readonly<Record<string, string>>;

export const hexOf = (value: bigint | undefined): string =>
  value === undefined ? "nothing" : `0x${value.toString(16)}`;

/** Runs a program with some places set first, and reads others once it has halted. */
export function runWithPlaces(
  prepared: Prepared,
  options: RunOptions,
  given: PlaceValues,
  wanted: readonly string[],
): { report: Report; places: PlaceValues } {
  const { isa } = prepared.program;
  const named = Object.entries(given).map(
    ([name, value]) => [placeNamed(isa, name), BigInt(value)] as const,
  );
  const session = prepared.start(options);
  const main = session.status === "paused" ? session.machine : undefined;
  if (main) for (const [place, value] of named) writePlace(main, place, value);
  session.resume();
  const read = (name: string): string => hexOf(main && readPlace(main, placeNamed(isa, name)));
  const places = Object.fromEntries(wanted.map((name) => [name, read(name)]));
  const report = session.finish();
  return { report, places: report.status === "halted" ? places : {} };
}
