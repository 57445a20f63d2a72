import type { Block } from "./input.ts";
import type { Call } from "./message.ts";

export interface FixedValue {
  readonly code: number;
  readonly doc: string;
  of(call: Call): bigint;
}

function ofBlock(key: Exclude<keyof Block, "coinbase" | "hashes">, usual = 0n): FixedValue["of"] {
  return ({ transaction }) => transaction.input.block?.[key] ?? usual;
}

/** What is known when a call starts, by the instruction that pushes it. Only the last can change. */
// prettier-ignore
export const FIXED_VALUES: Readonly<Record<string, FixedValue>> = {
  ADDRESS: { code: 0x30, doc: "the running account's address", of: (call) => BigInt(call.message.address) },
  ORIGIN: { code: 0x32, doc: "the transaction's sender", of: (call) => BigInt(call.transaction.origin) },
  CALLER: { code: 0x33, doc: "the caller's address", of: (call) => BigInt(call.message.caller) },
  CALLVALUE: { code: 0x34, doc: "the wei sent with the call", of: (call) => call.message.value },
  CALLDATASIZE: { code: 0x36, doc: "the size of the call's data", of: (call) => BigInt(call.message.data.size) },
  CODESIZE: { code: 0x38, doc: "the size of the running code", of: (call) => BigInt(call.message.code.length) },
  GASPRICE: { code: 0x3a, doc: "the price of gas", of: (call) => call.transaction.input.gasPrice ?? 0n },
  COINBASE: { code: 0x41, doc: "the block's beneficiary", of: (call) => BigInt(call.transaction.coinbase) },
  TIMESTAMP: { code: 0x42, doc: "the block's time", of: ofBlock("timestamp") },
  NUMBER: { code: 0x43, doc: "the block's number", of: ofBlock("number") },
  PREVRANDAO: { code: 0x44, doc: "the block's random value", of: ofBlock("prevRandao") },
  GASLIMIT: { code: 0x45, doc: "the block's gas limit", of: ofBlock("gasLimit") },
  CHAINID: { code: 0x46, doc: "the chain's id", of: ofBlock("chainId", 1n) },
  BASEFEE: { code: 0x48, doc: "the block's base fee", of: ofBlock("baseFee") },
  BLOBBASEFEE: { code: 0x4a, doc: "the block's base fee for blobs", of: ofBlock("blobBaseFee", 1n) },
  RETURNDATASIZE: { code: 0x3d, doc: "the size of what the last call gave back", of: () => 0n },
};
