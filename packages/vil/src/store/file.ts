/** The format of the file that `--store` names. */
import * as z from "zod";
import { Rejection, validate, type StoreFile } from "#core";
import { ITEM_BYTES } from "../numbers/items.ts";
import { storageSchema, storageToJson } from "./json.ts";
import type { Entry, VectorStore } from "./store.ts";

const FORMAT = 1;
/** What is written must be readable: an item is two tokens of JSON, and an entry at most ten more. */
const MAX_ITEMS = 4_000_000;
const ENTRY_SIZE = 5;

export function withStore(input: unknown, file: StoreFile): object {
  const schema = z.strictObject({
    format: z.literal(FORMAT, `expected ${FORMAT}, the only format that this version reads`),
    storage: storageSchema,
  });
  const entries =
    file.json === undefined
      ? new Map<bigint, Entry>()
      : validate(schema, file.json, "the store").storage;
  const store: VectorStore = {
    read: () => entries,
    commit(writes) {
      if (writes.size > 0) file.replace(textOf(new Map([...entries, ...writes]), file.name));
    },
  };
  return { ...(input as object), store };
}

/** One entry a line, so that a change is easy to find in a diff. */
function textOf(entries: ReadonlyMap<bigint, Entry>, file: string): string {
  let size = 0;
  for (const entry of entries.values()) {
    size += ENTRY_SIZE + (entry.kind === "code" ? 0 : entry.bytes.length / ITEM_BYTES);
  }
  if (size > MAX_ITEMS) {
    const message = `the store would pass its limit of ${MAX_ITEMS} items, so nothing was written`;
    throw new Rejection([{ file, message }]);
  }
  const lines = Object.entries(storageToJson(entries)).map(
    ([id, entry]) => `    "${id}": ${JSON.stringify(entry)}`,
  );
  return `{\n  "format": ${FORMAT},\n  "storage": {\n${lines.join(",\n")}\n  }\n}\n`;
}
