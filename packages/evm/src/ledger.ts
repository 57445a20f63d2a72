import { keccak_256 } from "@noble/hashes/sha3.js";
import type { Gas, Keyed } from "#core";
import { PRECOMPILE_NAMES, type PrecompileName } from "./input.ts";
import type { Account, Transaction } from "./message.ts";
import { addressOf, bytesOf, joined, NO_BYTES, numberOf, type Address } from "./words.ts";

export const NO_ACCOUNT: Account = { balance: 0n, nonce: 0n, code: NO_BYTES };

/** An empty account is the same as none (EIP-161). */
export function isEmpty({ balance, nonce, code }: Account): boolean {
  return balance === 0n && nonce === 0n && code.length === 0;
}

export const PRECOMPILE_AT: ReadonlyMap<Address, PrecompileName> = new Map(
  PRECOMPILE_NAMES.map((name, i) => [addressOf(BigInt(i + 1)), name]),
);

/** The accounts as they stand: those that the run has used, over those that it was given. */
export class Ledger {
  readonly #used: Keyed<Address, Account>;
  readonly #transaction: Transaction;

  constructor(used: Keyed<Address, Account>, transaction: Transaction) {
    this.#used = used;
    this.#transaction = transaction;
  }

  get(address: Address): Account {
    return this.#used.get(address) ?? this.#transaction.before.get(address) ?? NO_ACCOUNT;
  }

  update(address: Address, changes: Partial<Account>): void {
    this.#used.set(address, { ...this.get(address), ...changes });
  }

  /** The first use of an account in a run costs more (EIP-2929, and EIP-3651 for the coinbase). */
  chargeIfCold(gas: Gas, address: Address): void {
    if (this.#used.has(address) || PRECOMPILE_AT.has(address)) return;
    if (address !== this.#transaction.coinbase) gas.charge("coldAccounts");
  }

  warm(address: Address): Account {
    const account = this.get(address);
    if (!this.#used.has(address)) this.#used.set(address, account);
    return account;
  }

  transfer(from: Address, to: Address, value: bigint): void {
    if (value === 0n) return;
    this.update(from, { balance: this.get(from).balance - value });
    this.update(to, { balance: this.get(to).balance + value });
  }

  /** Whether a contract cannot be created there (EIP-684 and EIP-7610). */
  isTaken(address: Address): boolean {
    const { nonce, code } = this.get(address);
    const storage = this.#transaction.input.accounts?.get(address)?.storage?.values() ?? [];
    return nonce !== 0n || code.length > 0 || [...storage].some((value) => value !== 0n);
  }
}

const codeHashes = new WeakMap<Uint8Array, bigint>();

export function codeHashOf(code: Uint8Array): bigint {
  if (!codeHashes.has(code)) codeHashes.set(code, numberOf(keccak_256(code)));
  return codeHashes.get(code)!;
}

/** Where `CREATE` puts a contract: a hash of the creator and its nonce, as an RLP list. */
export function addressByNonce(creator: Address, nonce: bigint): Address {
  const digits = nonce === 0n ? NO_BYTES : bytesOf(nonce, Math.ceil(nonce.toString(16).length / 2));
  const encoded = nonce > 0n && nonce < 0x80n ? digits : joined([0x80 + digits.length], digits);
  const list = joined(
    [0xc0 + 21 + encoded.length, 0x80 + 20],
    bytesOf(BigInt(creator), 20),
    encoded,
  );
  return addressOf(numberOf(keccak_256(list)));
}

/** Where `CREATE2` puts one (EIP-1014). */
export function addressBySalt(creator: Address, salt: bigint, code: Uint8Array): Address {
  const preimage = joined(
    [0xff],
    bytesOf(BigInt(creator), 20),
    bytesOf(salt, 32),
    keccak_256(code),
  );
  return addressOf(numberOf(keccak_256(preimage)));
}
