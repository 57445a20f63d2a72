/** A real Bitcoin Cash transaction, in hex, with the outputs that it spends. */
import type { Output, TransactionCommon } from "@bitauth/libauth";
import type * as Encoding from "@bitauth/libauth/build/lib/message/transaction-encoding.js";
import * as z from "zod";
import { toHex, validate } from "#core";
import { bytesOf } from "../values/slice.ts";
import { checkInputIndex, hex, output, u32 } from "./transaction.ts";

/** libauth reports a fault by returning a message. */
function decoded<T>(result: T | string, context: z.RefinementCtx): T {
  if (typeof result !== "string") return result;
  context.addIssue({ code: "custom", message: result });
  return z.NEVER;
}

/** As in an encoded output, a CashTokens prefix may come before the bytecode, and is no part of it. */
function spentOutput(
  { readTokenPrefix }: typeof Encoding,
  { value, bytecode }: z.output<typeof output>,
  at: number,
  context: z.RefinementCtx,
): Output {
  const bin = bytesOf(bytecode);
  const prefix = readTokenPrefix({ bin, index: 0 });
  if (typeof prefix !== "string")
    return { valueSatoshis: value, lockingBytecode: bin.subarray(prefix.position.index) };
  context.addIssue({ code: "custom", message: prefix, path: [at, "bytecode"] });
  return z.NEVER;
}

interface Raw {
  readonly hex: TransactionCommon;
  readonly spends: readonly Output[];
  readonly input_index: number;
  readonly input_bytecode: "unlocking" | "locking";
}

const rawWith = (libauth: typeof Encoding): z.ZodType<Raw> =>
  z
    .strictObject({
      hex: hex.transform((bytes, context) =>
        decoded(libauth.decodeTransactionCommon(bytes), context),
      ),
      // Decoded after the union, which would hide libauth's message behind its own.
      spends: z
        .union([z.array(output), hex])
        .transform((given, context) =>
          Array.isArray(given)
            ? given.map((each, at) => spentOutput(libauth, each, at, context))
            : decoded(libauth.decodeTransactionOutputs(given), context),
        ),
      input_index: u32,
      input_bytecode: z.enum(["unlocking", "locking"]).default("unlocking"),
    })
    .transform((tx, context) => {
      const [needed, given] = [tx.hex.inputs.length, tx.spends.length];
      const message = `expected one spent output for each input: ${needed}, not ${given}`;
      if (needed !== given) context.addIssue({ code: "custom", message, path: ["spends"] });
      checkInputIndex(tx.input_index, needed, context);
      return tx;
    });

/** The `tx` of an input, in the form that gives each field. Throws a `Rejection`. */
export async function decodeRawTransaction(json: unknown): Promise<unknown> {
  // The package's own entry point takes twice as long to load.
  const libauth = await import("@bitauth/libauth/build/lib/message/transaction-encoding.js");
  const { tx } = validate(z.object({ tx: rawWith(libauth) }), json, "the input");
  const { inputs, outputs, locktime } = tx.hex;
  return {
    inputs: inputs.map(({ unlockingBytecode, outpointTransactionHash, outpointIndex }, at) => ({
      ...outputJson(tx.spends[at]!),
      ...(tx.input_bytecode === "unlocking" && { bytecode: toHex(unlockingBytecode) }),
      // libauth gives the hash as block explorers show it. A contract sees it as it is encoded.
      outpoint: { hash: toHex(outpointTransactionHash.toReversed()), index: outpointIndex },
    })),
    outputs: outputs.map(outputJson),
    locktime,
    input_index: tx.input_index,
  };
}

function outputJson({ valueSatoshis, lockingBytecode }: Output): object {
  return { value: String(valueSatoshis), bytecode: toHex(lockingBytecode) };
}
