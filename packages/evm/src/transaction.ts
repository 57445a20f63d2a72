/** The start of a run, and the state at its end. */
import { Rejection, toHex, type Host, type Machine, type Program } from "#core";
import type { Input } from "./input.ts";
import { addressByNonce, isEmpty, Ledger, NO_ACCOUNT } from "./ledger.ts";
import { Call, type Account, type CallData, type Transaction } from "./message.ts";
import {
  accounts,
  callData,
  logs,
  memory,
  partsOf,
  slotKey,
  slots,
  type SlotKey,
} from "./storage.ts";
import { addressOf, hexOf, NO_BYTES, padded, type Address } from "./words.ts";

const ZERO = addressOf(0n);

export function dataOf(bytes: Uint8Array): CallData {
  return { size: bytes.length, read: (offset, size) => padded(bytes, offset, size) };
}

export function start(input: Input, _host: Host, program: Program): Call {
  const { from = ZERO, origin = from, value = 0n, create = false } = input;
  const code = program.bytes;
  const before = new Map<Address, Account>();
  for (const [address, given] of input.accounts ?? []) {
    const { balance = 0n, code = NO_BYTES, nonce = code.length > 0 ? 1n : 0n } = given;
    before.set(address, { balance, nonce, code });
  }
  // A sender that the input does not describe has just what it sends.
  if (input.accounts?.get(from)?.balance === undefined) {
    before.set(from, { ...(before.get(from) ?? NO_ACCOUNT), balance: value });
  }
  const sender = before.get(from)!;
  if (sender.balance < value) {
    throw new Rejection(`the input's \`value\` is ${value}, but ${from} has ${sender.balance}`);
  }
  const to = input.to ?? (create ? addressByNonce(from, sender.nonce) : ZERO);
  if (create && input.data.length > 0) {
    const hint = "a constructor's arguments go at the end of its code";
    throw new Rejection([{ message: "an input with `create` has no `data`", hint }]);
  }
  if (!create) before.set(to, calledAccount(input, to, before.get(to) ?? NO_ACCOUNT, code));

  const coinbase = input.block?.coinbase ?? ZERO;
  const programs = new Map([[code, program]]);
  return new Call(
    { input, origin, coinbase, before, programs, logCount: 0 },
    {
      caller: from,
      address: to,
      value,
      data: dataOf(input.data),
      code,
      depth: 0,
      isStatic: false,
      isCreation: create,
    },
  );
}

function calledAccount(input: Input, to: Address, account: Account, code: Uint8Array): Account {
  const { code: given = code, nonce = 1n } = input.accounts?.get(to) ?? {};
  if (given !== code && toHex(given) !== toHex(code)) {
    const hint = "leave that `code` out, or give another address as `to`";
    throw new Rejection([{ message: `the input gives ${to} code other than the program`, hint }]);
  }
  return { ...account, nonce, code };
}

export function boot(machine: Machine<Call>): void {
  const { transaction, message } = machine.context;
  const { caller, address, value, isCreation } = message;
  const ledger = new Ledger(machine.of(accounts), transaction);
  for (const known of [transaction.origin, caller, address]) ledger.warm(known);
  for (const { address, storageKeys = [] } of transaction.input.accessList ?? []) {
    ledger.warm(address);
    for (const key of storageKeys.map((slot) => slotKey(address, slot))) {
      machine.of(slots).set(key, originalValue(transaction, key));
    }
  }
  if (isCreation && ledger.isTaken(address)) {
    throw new Rejection(`the input has \`create\`, but ${address} is already in use`);
  }
  machine.context.checkpoint = machine.checkpoint();
  if (isCreation) ledger.update(address, { nonce: 1n, isNew: true });
  if (isCreation && transaction.input.to === undefined) {
    ledger.update(caller, { nonce: ledger.get(caller).nonce + 1n });
  }
  ledger.transfer(caller, address, value);
  openMemories(machine, Infinity);
}

/** Puts up to `most` bytes of the call's data, and the zeros after it, where loads are quick. */
export function openMemories(machine: Machine<Call>, most: number): void {
  const [{ data }, copy] = [machine.context.message, machine.of(callData)];
  machine.context.memories = [machine.of(memory), copy];
  if (data.size === 0) return;
  copy.grow(Math.min(data.size + 32, most));
  copy.write(0, data.read(0, Math.min(data.size, most)));
}

export function closeMemories({ memories }: Call): void {
  for (const each of memories) each.clear();
}

/** What a slot held before the run. */
export function originalValue({ input }: Transaction, key: SlotKey): bigint {
  if (!input.accounts) return 0n;
  const { address, slot } = partsOf(key);
  return input.accounts.get(address)?.storage?.get(slot) ?? 0n;
}

export function state(machine: Machine<Call>): Record<string, unknown> {
  const { transaction, output, hasReverted } = machine.context;
  return {
    success: !hasReverted,
    returned: hexOf(output),
    refund: machine.meter.refund,
    logs: Array.from(machine.of(logs).entries(), ([, { address, topics, data }]) => ({
      address,
      topics: topics.map((topic) => `0x${topic.toString(16).padStart(64, "0")}`),
      data: hexOf(data),
    })),
    accounts: accountsAfter(
      transaction,
      machine.of(accounts).entries(),
      machine.of(slots).entries(),
    ),
  };
}

export function stateAfterTrap({ transaction }: Call): Record<string, unknown> {
  const accounts = accountsAfter(transaction, [], []);
  return { success: false, returned: "0x", refund: 0, logs: [], accounts };
}

/** In the shape that the input takes, so that one run's accounts can be given to the next. */
function accountsAfter(
  { before, input }: Transaction,
  usedAccounts: Iterable<[Address, Account]>,
  usedSlots: Iterable<[SlotKey, bigint]>,
): Record<Address, unknown> {
  const stores = new Map<Address, Map<string, bigint>>();
  for (const [address, { storage }] of input.accounts ?? []) stores.set(address, new Map(storage));
  for (const [key, value] of usedSlots) {
    const { address, slot } = partsOf(key);
    stores.set(address, (stores.get(address) ?? new Map<string, bigint>()).set(slot, value));
  }
  const after: Record<Address, unknown> = {};
  for (const [address, account] of new Map([...before, ...usedAccounts])) {
    const held = [...(stores.get(address) ?? [])].filter(([, value]) => value !== 0n);
    if (account.isDestroyed || (isEmpty(account) && held.length === 0)) continue;
    const { balance, nonce, code } = account;
    const storage = Object.fromEntries(held.map(([slot, value]) => [`0x${slot}`, hexOf(value)]));
    after[address] = { balance: hexOf(balance), nonce: hexOf(nonce), code: hexOf(code), storage };
  }
  return after;
}
