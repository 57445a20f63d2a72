/** A test gives the state and the logs that it expects only as hashes. */
import { createMPT } from "@ethereumjs/mpt";
import { RLP } from "@ethereumjs/rlp";
import { keccak_256 } from "@noble/hashes/sha3.js";
import { fromHex, toHex } from "#core";
import type { Accounts, Log } from "./format.ts";

export const bytesOf = (hex: string): Uint8Array => fromHex(hex.slice(2))!;

async function rootOf(entries: readonly [Uint8Array, Uint8Array][]): Promise<Uint8Array> {
  const trie = await createMPT({ useKeyHashing: true });
  for (const [key, value] of entries) await trie.put(key, value);
  return trie.root();
}

export async function stateRootOf(accounts: Accounts): Promise<string> {
  const entries: [Uint8Array, Uint8Array][] = [];
  for (const [address, { nonce, balance, code, storage }] of Object.entries(accounts)) {
    const slots = Object.entries(storage)
      .filter(([, value]) => BigInt(value) !== 0n)
      .map(([slot, value]): [Uint8Array, Uint8Array] => [
        fromHex(slot.slice(2).padStart(64, "0"))!,
        RLP.encode(BigInt(value)),
      ]);
    const fields = [nonce, balance, await rootOf(slots), keccak_256(bytesOf(code))];
    entries.push([bytesOf(address), RLP.encode(fields)]);
  }
  return `0x${toHex(await rootOf(entries))}`;
}

export function logsHashOf(logs: readonly Log[]): string {
  const list = logs.map(({ address, topics, data }) => [address, topics, data]);
  return `0x${toHex(keccak_256(RLP.encode(list)))}`;
}
