import * as z from "zod";
import { fromHex } from "#core";
import type { Slice } from "../values/item.ts";
import { sliceOver } from "../values/slice.ts";

/** What the `txinfo` instructions see. */
export interface Transaction {
  readonly inputs: readonly TransactionInput[];
  readonly outputs: readonly TransactionOutput[];
  readonly locktime: number;
  readonly inputIndex: number;
}

export interface TransactionOutput {
  readonly value: bigint;
  readonly bytecode: Slice;
}

export interface TransactionInput extends TransactionOutput {
  readonly outpoint: { readonly hash: Slice; readonly index: number };
}

export const u32 = z.uint32().default(0);

export const hex = z.string().transform((text, context) => {
  const bytes = fromHex(text);
  if (!bytes) context.addIssue({ code: "custom", message: "expected pairs of hex digits" });
  return bytes ?? z.NEVER;
});

const data = hex.transform((bytes) => sliceOver(bytes, false)).prefault("");

const SATOSHIS = "expected a whole number of satoshis below 2^64, as a decimal string";
const satoshis = z
  .union(
    [z.string().regex(/^\d{1,40}$/, SATOSHIS), z.int(SATOSHIS).nonnegative(SATOSHIS)],
    SATOSHIS,
  )
  .transform((value) => BigInt(value))
  .refine((value) => value < 2n ** 64n, SATOSHIS)
  .default(0n);

export const output = z.strictObject({ value: satoshis, bytecode: data });

const outpoint = z.strictObject({ hash: data, index: u32 }).prefault({});

export function checkInputIndex(index: number, inputs: number, context: z.RefinementCtx): void {
  if (index < inputs) return;
  const message = `there is no input ${index}: the transaction has ${inputs}, counted from 0`;
  context.addIssue({ code: "custom", message, path: ["input_index"] });
}

/** A transaction written out field by field. */
export const transaction = z
  .strictObject({
    inputs: z.array(output.extend({ outpoint })).default([]),
    outputs: z.array(output).default([]),
    locktime: u32,
    input_index: u32,
  })
  .transform(({ input_index, ...rest }, context): Transaction => {
    // A test of a contract may leave out the inputs, if it reads none.
    if (rest.inputs.length > 0) checkInputIndex(input_index, rest.inputs.length, context);
    return { ...rest, inputIndex: input_index };
  });
