import { toHex, type Shown } from "#core";
import { isNan, typeOf, valueOf, type Item, type Slice } from "./item.ts";
import { bytesOf } from "./slice.ts";
import type { Type } from "./types.ts";

/** An item in the final state. An integer is in unsigned decimal, and a NaN is null. */
export type ItemJson =
  | { readonly type: Type; readonly value: string | null }
  | { readonly type: "slice"; readonly hex: string; readonly writable: boolean };

const SHOWN_BYTES = 16;

export function itemJson(item: Item, hexOf: (bytes: Uint8Array) => string): ItemJson {
  const type = typeOf(item);
  if (isNan(item)) return { type, value: null };
  if (type !== "slice") return { type, value: String(valueOf(item)) };
  const slice = item as Slice;
  return { type, hex: hexOf(bytesOf(slice)), writable: slice.writable };
}

/** An item in the debugger. An integer has no sign of its own, so both readings may be given. */
export function show(item: Item): Shown {
  const type = typeOf(item);
  if (isNan(item)) return { type, text: "NaN", faulty: true };
  if (type !== "slice") {
    const [unsigned, signed] = [valueOf(item)!, valueOf(item, true)!];
    return { type, text: signed < 0n ? `${unsigned} (${signed})` : `${unsigned}` };
  }
  const slice = item as Slice;
  const { start, length, writable } = slice;
  const text = `${writable ? "ram" : "tx"}[${start}..${start + length}]`;
  return { type, text, lanes: toHex(bytesOf(slice).subarray(0, SHOWN_BYTES)).match(/../g) ?? [] };
}
