import type { Shown } from "#core";
import { formatAmount } from "../numbers/amount.ts";
import { ITEM_BYTES } from "../numbers/items.ts";
import { itemsToText, listToJson } from "../store/json.ts";
import type { Entry } from "../store/store.ts";
import type { Lists } from "./lists.ts";
import { Label, List, type Value } from "./values.ts";

const SHOWN_ITEMS = 8;

/** A value as the report's state has it. */
export function valueToJson(value: Value, lists: Lists): unknown {
  if (value instanceof List)
    return listToJson({ kind: value.kind, bytes: lists.bytesOf(value) }, lists.host.stateRoom);
  if (value instanceof Label) return { label: String(value.value) };
  return value === null ? null : { scalar: formatAmount(value) };
}

/** A value as the debugger draws it. */
export function showValue(value: Value, lists: Lists): Shown {
  if (value instanceof List) return showEntry({ kind: value.kind, bytes: lists.bytesOf(value) });
  if (value instanceof Label) return { text: String(value.value), type: "label" };
  return value === null ? { text: "empty" } : { text: formatAmount(value), type: "scalar" };
}

export function showEntry(entry: Entry): Shown {
  if (entry.kind === "code") return { text: "a routine", type: "code" };
  const { kind, bytes } = entry;
  const length = bytes.length / ITEM_BYTES;
  const lanes = itemsToText({ kind, bytes: bytes.subarray(0, SHOWN_ITEMS * ITEM_BYTES) });
  const text = `[${lanes.join(", ")}${length > SHOWN_ITEMS ? ", …" : ""}]`;
  return { text, type: `${kind}[${length}]`, lanes };
}
