import { Common, Hardfork, Mainnet } from "@ethereumjs/common";
import { createEVM } from "@ethereumjs/evm";
import {
  Account,
  bytesToBigInt,
  bytesToHex,
  createAddressFromBigInt,
  hexToBytes,
} from "@ethereumjs/util";
import { bigIntToBytes, setLengthLeft } from "@ethereumjs/util";
import { expect } from "vitest";
import { run } from "#core";
import { evm } from "#evm";

const common = new Common({ chain: Mainnet, hardfork: Hardfork.Cancun });
const addressOf = (text) => createAddressFromBigInt(BigInt(text));
const bytesOf = (hex = "") => hexToBytes(`0x${hex.replace(/^0x/, "")}`);
const keyOf = (slot) => setLengthLeft(bigIntToBytes(BigInt(slot)), 32);
const hexOf = (value) => `0x${value.toString(16)}`;

function headerOf({
  timestamp = 0,
  gasLimit = 0,
  baseFee = 0,
  blobBaseFee = 1,
  prevRandao = 0,
} = {}) {
  return {
    number: 0n,
    coinbase: addressOf(0),
    difficulty: 0n,
    timestamp: BigInt(timestamp),
    gasLimit: BigInt(gasLimit),
    baseFeePerGas: BigInt(baseFee),
    prevRandao: keyOf(prevRandao),
    getBlobGasPrice: () => BigInt(blobBaseFee),
  };
}

/** The same call on ethereumjs. Its storage cannot be listed, so each slot written is noted. */
async function onEthereumjs(code, input, gas) {
  const { from = "0x0", to = "0x0", value = 0, data, accounts = {} } = input;
  const peer = await createEVM({ common });
  const { stateManager, journal } = peer;
  const known = new Map();
  for (const method of ["putAccount", "putStorage"]) {
    const original = stateManager[method].bind(stateManager);
    stateManager[method] = (address, key, ...rest) => {
      const slots = known.get(address.toString()) ?? new Set();
      known.set(
        address.toString(),
        method === "putStorage" ? slots.add(bytesToBigInt(key)) : slots,
      );
      return original(address, key, ...rest);
    };
  }
  const all = {
    [from]: { balance: value },
    ...accounts,
    [to]: { ...accounts[to], code: bytesToHex(code) },
  };
  for (const [name, { balance = 0, code, storage = {} }] of Object.entries<Record<string, never>>(
    all,
  )) {
    await stateManager.putAccount(addressOf(name), new Account(code ? 1n : 0n, BigInt(balance)));
    if (code) await stateManager.putCode(addressOf(name), bytesOf(code));
    for (const [slot, held] of Object.entries<number>(storage)) {
      await stateManager.putStorage(addressOf(name), keyOf(slot), bigIntToBytes(BigInt(held)));
    }
  }
  for (const warm of [from, to, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]) {
    journal.addAlwaysWarmAddress(addressOf(warm).toString());
  }
  const { execResult: result } = await peer.runCall({
    caller: addressOf(from),
    to: addressOf(to),
    value: BigInt(value),
    data: bytesOf(data),
    gasLimit: BigInt(gas),
    block: { header: headerOf(input.block) },
    skipNonceIncrement: true,
  });

  const success = !result.exceptionError;
  const after = {};
  for (const [name, slots] of known) {
    const account = await stateManager.getAccount(addressOf(name));
    const isGone = success && result.selfdestruct?.has(name) && result.createdAddresses?.has(name);
    if (!account || account.isEmpty() || isGone) continue;
    const storage = {};
    for (const slot of slots) {
      const held = bytesToBigInt(await stateManager.getStorage(addressOf(name), keyOf(slot)));
      if (held !== 0n) storage[hexOf(slot)] = hexOf(held);
    }
    const code = bytesToHex(await stateManager.getCode(addressOf(name)));
    after[name] = { balance: hexOf(account.balance), nonce: hexOf(account.nonce), code, storage };
  }
  const logs = (result.logs ?? []).map(([address, topics, data]) => ({
    address: bytesToHex(address),
    topics: topics.map(bytesToHex),
    data: bytesToHex(data),
  }));
  const hasOutput = success || result.exceptionError.error === "revert";
  const returned = hasOutput ? bytesToHex(result.returnValue) : "0x";
  const state = { success, returned, refund: Number(result.gasRefund ?? 0), logs, accounts: after };
  return { gas: Number(result.executionGasUsed), state };
}

/** Runs a call on each backend, expects ethereumjs's gas and state, and gives the last report. */
export async function expectAsEthereumjs(code, input, gas, backends) {
  const expected = await onEthereumjs(code, input, gas);
  const reports = backends.map((backend) => run(evm, code, { input, backend, limits: { gas } }));
  for (const { gas, state, backend } of reports) {
    expect({ gas, state }, `${bytesToHex(code)} on ${backend}`).toEqual(expected);
  }
  return reports.at(-1);
}
