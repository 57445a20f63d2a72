/** The parts of a state test that the runner reads. */
import * as z from "zod";

/** A number too wide for its field is written `0x:bigint 0x…`. */
const quantity = z
  .string()
  .transform((text) => BigInt(text.replace("0x:bigint ", "").replace(/^0x$/, "0")));

const account = z.object({
  balance: quantity,
  nonce: quantity,
  code: z.string(),
  storage: z.record(z.string(), z.string()),
});

const accessList = z.array(z.object({ address: z.string(), storageKeys: z.array(z.string()) }));

const expectation = z.object({
  hash: z.string(),
  logs: z.string(),
  indexes: z.object({ data: z.int(), gas: z.int(), value: z.int() }),
  expectException: z.string().optional(),
});

const test = z.object({
  env: z.object({
    currentCoinbase: z.string(),
    currentGasLimit: quantity,
    currentNumber: quantity,
    currentTimestamp: quantity,
    currentBaseFee: quantity.default(0n),
    currentRandom: quantity.default(0n),
    currentExcessBlobGas: quantity.default(0n),
  }),
  pre: z.record(z.string(), account),
  transaction: z.object({
    sender: z.string(),
    to: z.string().nullable(),
    nonce: quantity,
    data: z.array(z.string()),
    gasLimit: z.array(quantity),
    value: z.array(quantity),
    accessLists: z.array(accessList.nullable()).optional(),
    gasPrice: quantity.optional(),
    maxFeePerGas: quantity.optional(),
    maxPriorityFeePerGas: quantity.optional(),
    maxFeePerBlobGas: quantity.optional(),
    blobVersionedHashes: z.array(z.string()).optional(),
  }),
  post: z.object({ Cancun: z.array(expectation).default([]) }),
});

export const testFile = z.record(z.string(), test);

export type Test = z.infer<typeof test>;
export type Expectation = z.infer<typeof expectation>;
export type Account = z.infer<typeof account>;
export type Accounts = Record<string, Account>;

/** The state in a report of the EVM. */
export const finalState = z.object({
  success: z.boolean(),
  refund: z.number(),
  logs: z.array(z.object({ address: z.string(), topics: z.array(z.string()), data: z.string() })),
  accounts: z.record(z.string(), account),
});

export type Log = z.infer<typeof finalState>["logs"][number];
