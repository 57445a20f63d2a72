import * as z from "zod";
import { loopTrees, type LoopTree } from "./loop-tree.ts";
import { decodeRawTransaction } from "./raw-transaction.ts";
import { transaction, type Transaction } from "./transaction.ts";

/** The final state spells out RAM, and up to 16 slices of it, in one string of JSON. */
export const MAX_RAM = 2 ** 23;

/** A run's input, once it has been checked. */
export interface Input {
  readonly loops: readonly LoopTree[];
  /** In bytes. */
  readonly ram: number;
  readonly tx: Transaction;
}

function hasRawTransaction(json: unknown): json is { tx: { hex: unknown } } {
  const tx = (json as { tx?: unknown } | null | undefined)?.tx;
  return typeof tx === "object" && tx !== null && "hex" in tx;
}

const UNDECODED =
  "a raw transaction must be decoded first: `input = await mitra.resolveInput(input)`";

export const input: z.ZodType<Input> = z
  .unknown()
  .refine((json) => !hasRawTransaction(json), { error: UNDECODED, path: ["tx", "hex"] })
  .pipe(
    z.strictObject({
      loops: loopTrees.prefault([]),
      ram: z.int().nonnegative().max(MAX_RAM, `RAM is limited to ${MAX_RAM} bytes`).default(0),
      tx: transaction.prefault({}),
    }),
  );

/** Writes a raw transaction out field by field. Only then is libauth loaded, which is slow. */
export async function resolveInput(json: unknown): Promise<unknown> {
  if (!hasRawTransaction(json)) return json;
  return { ...json, tx: await decodeRawTransaction(json) };
}
