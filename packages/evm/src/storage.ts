import { contextOf, keyedOf, memoryOf, registersOf, stackOf } from "#core";
import type { KeyedOf, MemoryOf, Read, RegistersOf, StackOf } from "#core";
import { FIXED_VALUES } from "./fixed-values.ts";
import type { Account, Call } from "./message.ts";
import { hexOf, word, type Address, type Word } from "./words.ts";

export const call: Read<Call> = contextOf<Call>();

const show = (value: bigint): string => hexOf(value);

export const stack: StackOf<bigint, Word> = stackOf({
  type: word,
  depth: 1024,
  traps: { overflow: "StackOverflow" },
  show,
});

export const memory: MemoryOf = memoryOf({
  size: 2 ** 32,
  grows: true,
  bigEndian: true,
  fault: "OutOfMemory",
});

/** A copy of the start of the call's data, from which `CALLDATALOAD` is an ordinary load. */
export const callData: MemoryOf = memoryOf({ size: 2 ** 32, grows: true, bigEndian: true });

/** One register for each such instruction that the program has, named after it. */
export const environment: RegistersOf<bigint, Word> = registersOf({
  type: word,
  initial: (name, context) => FIXED_VALUES[name]!.of(context as Call),
  show,
});

/** The accounts that the run has used. So to be here is to be warm, and one undo serves both. */
export const accounts: KeyedOf<Address, Account> = keyedOf({
  bytesPerKey: 128,
  show: ({ balance, nonce, code }) =>
    `${balance} wei, nonce ${nonce}, ${code.length} bytes of code`,
});

/** A slot of one account: the address, a colon, and the slot's number in hex. */
export type SlotKey = string;

export function slotKey(address: Address, slot: bigint): SlotKey {
  return `${address}:${slot.toString(16)}`;
}

export function partsOf(key: SlotKey): { address: Address; slot: string } {
  return { address: key.slice(0, 42), slot: key.slice(43) };
}

function showKey(key: SlotKey): string {
  const { address, slot } = partsOf(key);
  return `${hexOf(BigInt(address))}[0x${slot}]`;
}

/** The storage slots that the run has used, which are likewise the warm ones. */
export const slots: KeyedOf<SlotKey, bigint> = keyedOf({ bytesPerKey: 96, show, showKey });

export const transient: KeyedOf<SlotKey, bigint> = keyedOf({ bytesPerKey: 96, show, showKey });

export interface Log {
  readonly address: Address;
  readonly topics: readonly bigint[];
  readonly data: Uint8Array;
}

/** Numbered from 0. */
export const logs: KeyedOf<number, Log> = keyedOf({
  bytesPerKey: 160,
  show: ({ topics, data }) => `[${topics.map(show).join(", ")}] ${hexOf(data.subarray(0, 64))}`,
});
