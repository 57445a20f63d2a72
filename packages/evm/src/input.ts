import * as z from "zod";
import { fromHex } from "#core";
import { NO_BYTES, type Address } from "./words.ts";

/** Gives a precompile's output, or undefined if it refuses its input. */
export type PrecompileFunction = (input: Uint8Array) => Uint8Array | undefined;

/** An account as the input gives it. */
export interface GivenAccount {
  readonly balance?: bigint;
  readonly nonce?: bigint;
  readonly code?: Uint8Array;
  /** By the slot's number in hex, with no `0x` and no leading zeros. */
  readonly storage?: ReadonlyMap<string, bigint>;
}

export interface Block {
  readonly number?: bigint;
  readonly timestamp?: bigint;
  readonly coinbase?: Address;
  readonly gasLimit?: bigint;
  readonly baseFee?: bigint;
  readonly blobBaseFee?: bigint;
  readonly prevRandao?: bigint;
  readonly chainId?: bigint;
  /** Of earlier blocks, keyed as storage is. */
  readonly hashes?: ReadonlyMap<string, bigint>;
}

/** A run's input, once it has been checked. */
export interface Input {
  readonly data: Uint8Array;
  readonly value?: bigint;
  readonly from?: Address;
  readonly to?: Address;
  readonly origin?: Address;
  readonly gasPrice?: bigint;
  readonly create?: boolean;
  readonly accounts?: ReadonlyMap<Address, GivenAccount>;
  readonly block?: Block;
  readonly blobHashes?: readonly bigint[];
  readonly accessList?: readonly { address: Address; storageKeys?: readonly bigint[] }[];
  readonly precompiles?: Readonly<Partial<Record<PrecompileName, PrecompileFunction>>>;
}

/** In the order of their addresses, from 1. */
export const PRECOMPILE_NAMES = [
  "ecrecover",
  "sha256",
  "ripemd160",
  "identity",
  "modexp",
  "ecadd",
  "ecmul",
  "ecpairing",
  "blake2f",
  "pointEvaluation",
] as const;

export type PrecompileName = (typeof PRECOMPILE_NAMES)[number];

/** A schema from a function that gives undefined for what it refuses. */
function converting<T>(expected: string, convert: (given: unknown) => T | undefined): z.ZodType<T> {
  return z.unknown().transform((given, context) => {
    const value = convert(given);
    if (value === undefined) context.addIssue({ code: "custom", message: `expected ${expected}` });
    return value as T;
  });
}

function quantityOf(given: unknown, bits: number): bigint | undefined {
  const isSpelled = typeof given === "string" && /^(0x[\da-f]{1,80}|\d{1,80})$/i.test(given);
  if (!isSpelled && !Number.isSafeInteger(given) && typeof given !== "bigint") return undefined;
  const value = BigInt(given as string);
  return BigInt.asUintN(bits, value) === value ? value : undefined;
}

function addressIn(given: unknown): Address | undefined {
  if (typeof given !== "string" || !/^0x[\da-f]{1,40}$/i.test(given)) return undefined;
  return `0x${given.slice(2).toLowerCase().padStart(40, "0")}`;
}

const AN_ADDRESS = "an address: 0x and up to 40 hex digits";
const below = (bits: number): string => `a whole number below 2^${bits}, in decimal or 0x hex`;

const quantity = converting(below(256), (given) => quantityOf(given, 256));
const address = converting(AN_ADDRESS, addressIn);
const bytes = converting("bytes in hex, two digits each", (given) => {
  if (given instanceof Uint8Array) return given;
  return typeof given === "string" ? fromHex(given.replace(/^0x/i, "")) : undefined;
});

/** An object whose keys have several spellings, as a map from the one that `keyOf` gives. */
function table<T>(
  expected: string,
  keyOf: (key: string) => string | undefined,
  values: z.ZodType<T>,
): z.ZodType<ReadonlyMap<string, T>> {
  return z.record(z.string(), values).transform((record, context) => {
    const map = new Map<string, T>();
    for (const [spelled, value] of Object.entries(record)) {
      const key = keyOf(spelled);
      if (key !== undefined && !map.has(key)) map.set(key, value);
      else {
        const message = key ? "this key is given twice" : `expected as a key ${expected}`;
        context.addIssue({ code: "custom", path: [spelled], message });
      }
    }
    return map;
  });
}

const words = table(below(256), (key) => quantityOf(key, 256)?.toString(16), quantity);

const account = z.strictObject({
  balance: quantity.optional(),
  nonce: converting(below(64), (given) => quantityOf(given, 64)).optional(),
  code: bytes.optional(),
  storage: words.optional(),
});

const block = z.strictObject({
  number: quantity.optional(),
  timestamp: quantity.optional(),
  coinbase: address.optional(),
  gasLimit: quantity.optional(),
  baseFee: quantity.optional(),
  blobBaseFee: quantity.optional(),
  prevRandao: quantity.optional(),
  chainId: quantity.optional(),
  hashes: words.optional(),
});

const precompile = z.custom<PrecompileFunction>(
  (given) => typeof given === "function",
  "expected a function, which only the library can give",
);

export const input: z.ZodType<Input> = z.strictObject({
  data: bytes.default(NO_BYTES),
  value: quantity.optional(),
  from: address.optional(),
  to: address.optional(),
  origin: address.optional(),
  gasPrice: quantity.optional(),
  create: z.boolean().optional(),
  accounts: table(AN_ADDRESS, addressIn, account).optional(),
  block: block.optional(),
  blobHashes: z.array(quantity).optional(),
  accessList: z
    .array(z.strictObject({ address, storageKeys: z.array(quantity).optional() }))
    .optional(),
  precompiles: z.partialRecord(z.enum(PRECOMPILE_NAMES), precompile).optional(),
});
