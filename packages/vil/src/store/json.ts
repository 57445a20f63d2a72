/** Storage as JSON: the one shape that inputs, states and store files share. */
import * as z from "zod";
import { fromHex, Problem, toHex, type StateRoom } from "#core";
import { formatAmount, parseAmount, parseInteger } from "../numbers/amount.ts";
import { ITEM_BYTES, readItem, unpackItems, writeItem } from "../numbers/items.ts";
import type { Entry, ListEntry } from "./store.ts";

export function itemsToText({ kind, bytes }: ListEntry): string[] {
  return unpackItems(bytes).map(kind === "vector" ? formatAmount : String);
}

/** Without a `room` it is whole. One that is cut short says so. */
export function listToJson({ kind, bytes }: ListEntry, room?: StateRoom): Record<string, unknown> {
  if (!room) return { [kind]: itemsToText({ kind, bytes }) };
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [length, format] = [bytes.length / ITEM_BYTES, kind === "vector" ? formatAmount : String];
  const items = room.list(length, (i) => format(readItem(view, i * ITEM_BYTES)));
  return { [kind]: items, ...(items.length < length && { truncated: true }) };
}

export function storageToJson(
  entries: Iterable<[bigint, Entry]>,
  room?: StateRoom,
): Record<string, unknown> {
  const ascending = [...entries].sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(ascending.map(([id, entry]) => [String(id), entryToJson(entry, room)]));
}

function entryToJson(entry: Entry, room?: StateRoom): unknown {
  if (entry.kind !== "code") return listToJson(entry, room);
  return typeof entry.code === "string" ? { code: entry.code } : { bytecode: toHex(entry.code) };
}

/** Reports a `Problem` as a zod issue at `key`. */
function attempt<T>(context: z.RefinementCtx, key: PropertyKey, read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    const message = error.hint ? `${error.message}; ${error.hint}` : error.message;
    context.addIssue({ code: "custom", message, path: [key] });
    return undefined;
  }
}

/** The text of a number, whether it was given as a string or not. */
function numeral(value: unknown): string {
  if (typeof value === "string" || typeof value === "bigint") return String(value);
  if (typeof value !== "number" || value > Number.MAX_SAFE_INTEGER) {
    throw new Problem('expected a number in a string, such as "15"');
  }
  // JavaScript writes 0.00000015 as 1.5e-7.
  const [, first, rest = "", exponent] = /^(\d)(?:\.(\d+))?e-(\d+)$/.exec(String(value)) ?? [];
  return first ? `0.${"0".repeat(Number(exponent) - 1)}${first}${rest}` : String(value);
}

/** Data has nowhere to put a warning, so an amount that would lose decimals is refused. */
function exactAmount(text: string): bigint {
  return parseAmount(text, (message) => {
    throw new Problem(message, { hint: "round it first" });
  });
}

const items = (parse: (text: string) => bigint): z.ZodType<Uint8Array> =>
  z.array(z.unknown()).transform((values, context) => {
    const view = new DataView(new ArrayBuffer(values.length * ITEM_BYTES));
    for (const [i, value] of values.entries()) {
      const item = attempt(context, i, () => parse(numeral(value)));
      if (item === undefined) break;
      writeItem(view, i * ITEM_BYTES, item);
    }
    return new Uint8Array(view.buffer);
  });

const bytecode = z.preprocess(
  (value) => (typeof value === "string" ? (fromHex(value) ?? null) : value),
  z.instanceof(Uint8Array, { error: "expected pairs of hex digits" }),
);

const entry = z
  .strictObject({
    vector: items(exactAmount).optional(),
    labels: items((text) => parseInteger(text)).optional(),
    code: z.string().optional(),
    bytecode: bytecode.optional(),
  })
  .refine(
    (given) => Object.keys(given).length === 1 && Object.values<unknown>(given)[0] !== undefined,
    "expected exactly one of vector, labels, code and bytecode",
  )
  .transform(({ vector, labels, code, bytecode }): Entry => {
    if (vector) return { kind: "vector", bytes: vector };
    return labels ? { kind: "labels", bytes: labels } : { kind: "code", code: code ?? bytecode! };
  });

export const storageSchema: z.ZodType<ReadonlyMap<bigint, Entry>> = z
  .record(z.string(), entry)
  .transform((record, context) => {
    const entries = new Map<bigint, Entry>();
    for (const [key, value] of Object.entries(record)) {
      attempt(context, key, () => {
        const id = parseInteger(key);
        if (entries.has(id)) throw new Problem(`id ${id} is given twice`);
        entries.set(id, value);
      });
    }
    return entries;
  });

/** `{"units": n}` is an amount as a count of 10^-18. Its text has a point, so it is read in no other unit. */
function constantText(value: unknown): string {
  if (typeof value !== "object" || value === null) return numeral(value);
  if (Object.keys(value).join() !== "units") {
    throw new Problem('expected a number in a string, or {"units": "…"} for a count of 10^-18');
  }
  const amount = formatAmount(parseInteger(numeral(Reflect.get(value, "units"))));
  return amount.includes(".") ? amount : `${amount}.0`;
}

export const constantsSchema: z.ZodType<Readonly<Record<string, string>>> = z
  .record(z.string().regex(/^\p{L}/u, "a constant's name starts with a letter"), z.unknown())
  .transform((record, context) => {
    const text = (name: string): string =>
      attempt(context, name, () => constantText(record[name])) ?? "";
    return Object.fromEntries(Object.keys(record).map((name) => [name, text(name)]));
  });
