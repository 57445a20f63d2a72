/** What a transaction costs before its code runs, and whether it is valid at all. */
import type { Expectation, Test } from "./format.ts";
import { bytesOf } from "./hashes.ts";

const GAS_PER_BLOB = 2n ** 17n;
const MAX_BLOBS = 6;
const MAX_INIT_CODE = 49_152;

/** One of a test's transactions. */
export interface Transaction {
  readonly sender: string;
  /** Undefined for one that creates a contract. */
  readonly to: string | undefined;
  readonly data: Uint8Array;
  readonly value: bigint;
  readonly gasLimit: bigint;
  readonly gasPrice: bigint;
  readonly intrinsicGas: bigint;
  readonly accessList: readonly { address: string; storageKeys: string[] }[];
  readonly blobHashes: readonly string[];
  readonly blobBaseFee: bigint;
  readonly blobFee: bigint;
}

export function transactionOf({ transaction, env }: Test, { indexes }: Expectation): Transaction {
  const { sender, maxFeePerGas = 0n, maxPriorityFeePerGas = 0n } = transaction;
  const to = transaction.to?.toLowerCase() || undefined;
  const data = bytesOf(transaction.data[indexes.data]!);
  const accessList = transaction.accessLists?.[indexes.data] ?? [];
  const blobHashes = transaction.blobVersionedHashes ?? [];
  const offered = env.currentBaseFee + maxPriorityFeePerGas;
  const blobBaseFee = blobBaseFeeOf(env.currentExcessBlobGas);
  const intrinsicGas =
    21_000 +
    data.reduce((gas, byte) => gas + (byte === 0 ? 4 : 16), 0) +
    accessList.reduce((gas, { storageKeys }) => gas + 2400 + 1900 * storageKeys.length, 0) +
    (to === undefined ? 32_000 + 2 * Math.ceil(data.length / 32) : 0);
  return {
    sender,
    to,
    data,
    value: transaction.value[indexes.value]!,
    gasLimit: transaction.gasLimit[indexes.gas]!,
    gasPrice: transaction.gasPrice ?? (offered < maxFeePerGas ? offered : maxFeePerGas),
    intrinsicGas: BigInt(intrinsicGas),
    accessList,
    blobHashes,
    blobBaseFee,
    blobFee: BigInt(blobHashes.length) * GAS_PER_BLOB * blobBaseFee,
  };
}

/** EIP-4844's e^(excess / 3338477), as a series in integers. */
function blobBaseFeeOf(excess: bigint): bigint {
  const scale = 3_338_477n;
  let sum = 0n;
  for (let term = scale, i = 1n; term > 0n; term = (term * excess) / (scale * i++)) sum += term;
  return sum / scale;
}

export function isValid({ transaction: given, env, pre }: Test, tx: Transaction): boolean {
  const { balance = 0n, nonce = 0n, code = "0x" } = pre[tx.sender] ?? {};
  const { maxFeePerGas = tx.gasPrice, maxPriorityFeePerGas = 0n, maxFeePerBlobGas = 0n } = given;
  const blobGas = BigInt(tx.blobHashes.length) * GAS_PER_BLOB;
  const areBlobsValid =
    given.blobVersionedHashes === undefined ||
    (tx.to !== undefined &&
      tx.blobHashes.length > 0 &&
      tx.blobHashes.length <= MAX_BLOBS &&
      tx.blobHashes.every((hash) => hash.startsWith("0x01")) &&
      maxFeePerBlobGas >= tx.blobBaseFee);
  return (
    areBlobsValid &&
    code === "0x" &&
    nonce === given.nonce &&
    nonce < 2n ** 64n - 1n &&
    tx.gasLimit >= tx.intrinsicGas &&
    tx.gasLimit <= env.currentGasLimit &&
    maxFeePerGas >= env.currentBaseFee &&
    maxFeePerGas >= maxPriorityFeePerGas &&
    balance >= tx.gasLimit * maxFeePerGas + blobGas * maxFeePerBlobGas + tx.value &&
    (tx.to !== undefined || tx.data.length <= MAX_INIT_CODE)
  );
}
