// Lets vmloom question ethereumjs:
//   vmloom check evm --against-command "node examples/adapters/ethereumjs.js"
import { createInterface } from "node:readline";
import { Common, Hardfork, Mainnet } from "@ethereumjs/common";
import { createEVM } from "@ethereumjs/evm";
import { Account, bigIntToBytes, bytesToBigInt, bytesToHex } from "@ethereumjs/util";
import { createAddressFromBigInt, hexToBytes, setLengthLeft } from "@ethereumjs/util";

const common = new Common({ chain: Mainnet, hardfork: Hardfork.Cancun });
const PRECOMPILES = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
const AMPLE_GAS = 2 ** 52;

const addressOf = (text) => createAddressFromBigInt(BigInt(text));
const bytesOf = (hex = "") => hexToBytes(`0x${hex.replace(/^0x/, "")}`);
const keyOf = (slot) => setLengthLeft(bigIntToBytes(BigInt(slot)), 32);
const hexOf = (value) => `0x${value.toString(16)}`;

/** ethereumjs cannot list its state, so this notes each account and slot that is written. */
function noteWrites(state) {
  const slotsByAccount = new Map();
  for (const method of ["putAccount", "putStorage"]) {
    const write = state[method].bind(state);
    state[method] = (address, key, ...rest) => {
      const slots = slotsByAccount.get(address.toString()) ?? new Set();
      slotsByAccount.set(address.toString(), slots);
      if (method === "putStorage") slots.add(bytesToBigInt(key));
      return write(address, key, ...rest);
    };
  }
  return slotsByAccount;
}

async function fill(state, accounts) {
  for (const [name, { balance = 0, nonce, code, storage = {} }] of Object.entries(accounts)) {
    const address = addressOf(name);
    await state.putAccount(address, new Account(BigInt(nonce ?? (code ? 1 : 0)), BigInt(balance)));
    if (code) await state.putCode(address, bytesOf(code));
    for (const [slot, value] of Object.entries(storage)) {
      await state.putStorage(address, keyOf(slot), bigIntToBytes(BigInt(value)));
    }
  }
}

async function accountsIn(state, written, isGone) {
  const accounts = {};
  for (const [name, slots] of written) {
    const address = addressOf(name);
    const account = await state.getAccount(address);
    if (!account || account.isEmpty() || isGone(name)) continue;
    const storage = {};
    for (const slot of slots) {
      const value = bytesToBigInt(await state.getStorage(address, keyOf(slot)));
      if (value !== 0n) storage[hexOf(slot)] = hexOf(value);
    }
    const code = bytesToHex(await state.getCode(address));
    accounts[name] = {
      balance: hexOf(account.balance),
      nonce: hexOf(account.nonce),
      code,
      storage,
    };
  }
  return accounts;
}

function blockOf(block) {
  const { number = 0, timestamp = 0, coinbase = 0, gasLimit = 0, prevRandao = 0 } = block;
  const header = {
    number: BigInt(number),
    timestamp: BigInt(timestamp),
    coinbase: addressOf(coinbase),
    gasLimit: BigInt(gasLimit),
    prevRandao: keyOf(prevRandao),
    baseFeePerGas: BigInt(block.baseFee ?? 0),
    getBlobGasPrice: () => BigInt(block.blobBaseFee ?? 1),
  };
  return { header };
}

/** Runs one case as a message call, and gives its report. */
async function reportOf({ bytecode, input, limits }) {
  const { from = "0x0", to = "0x0", value = 0, data, accounts = {}, block = {}, ...others } = input;
  const [unknown] = Object.keys(others);
  if (unknown) return { declined: `the adapter does not take ${unknown}` };
  const evm = await createEVM({ common });
  const { stateManager: state, journal } = evm;
  const written = noteWrites(state);
  const callee = { ...accounts[to], code: `0x${bytecode}` };
  await fill(state, { [from]: { balance: value }, ...accounts, [to]: callee });
  for (const warm of [from, to, block.coinbase ?? 0, ...PRECOMPILES]) {
    journal.addAlwaysWarmAddress(addressOf(warm).toString());
  }

  const started = process.hrtime.bigint();
  const { execResult: result } = await evm.runCall({
    caller: addressOf(from),
    to: addressOf(to),
    value: BigInt(value),
    data: bytesOf(data),
    gasLimit: BigInt(limits.gas ?? AMPLE_GAS),
    block: blockOf(block),
    skipNonceIncrement: true,
  });
  const ns = Number(process.hrtime.bigint() - started);

  const success = !result.exceptionError;
  const halted = success || result.exceptionError.error === "revert";
  const isGone = (name) =>
    success && result.selfdestruct?.has(name) && result.createdAddresses?.has(name);
  const logs = (result.logs ?? []).map(([address, topics, bytes]) => ({
    address: bytesToHex(address),
    topics: topics.map(bytesToHex),
    data: bytesToHex(bytes),
  }));
  return {
    status: halted ? "halted" : "trapped",
    gas: Number(result.executionGasUsed),
    state: {
      success,
      returned: halted ? bytesToHex(result.returnValue) : "0x",
      refund: Number(result.gasRefund ?? 0),
      logs,
      accounts: await accountsIn(state, written, isGone),
    },
    ns,
  };
}

for await (const line of createInterface({ input: process.stdin })) {
  console.log(JSON.stringify(await reportOf(JSON.parse(line))));
}
