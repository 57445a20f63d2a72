/** Applies a transaction: its fees here, and its message call on vmloom's EVM. */
import { Common, Hardfork, Mainnet } from "@ethereumjs/common";
import { createEVM, getActivePrecompiles, type ExecResult } from "@ethereumjs/evm";
import { createAddressFromString, createContractAddress } from "@ethereumjs/util";
import { keccak_256 } from "@noble/hashes/sha3.js";
import { run, toHex, type GasModel } from "#core";
import { evm } from "#evm";
import { finalState, type Account, type Accounts, type Log, type Test } from "./format.ts";
import { bytesOf } from "./hashes.ts";
import type { Transaction } from "./rules.ts";

/** A case that cannot be judged. Its message is the cause under which it is counted. */
export class Skip extends Error {}

export interface Settings {
  readonly backend: string | undefined;
  readonly stepLimit: number | undefined;
}

interface Outcome {
  readonly accounts: Accounts;
  readonly logs: readonly Log[];
  readonly gas: bigint;
  readonly refund: bigint;
}

const NO_ACCOUNT: Account = { balance: 0n, nonce: 0n, code: "0x", storage: {} };
/** Below the limit that means "none", under which a fault would not use up the gas. */
export const MAX_GAS = BigInt(Number.MAX_SAFE_INTEGER - 1);
const MAX_ROUNDS = 2 ** 24;
const TOO_MANY_ROUNDS = "it asks the blake2f of ethereumjs for over 2^24 rounds";
const LAST_PRECOMPILE = 10n;
const CALLEES_ONLY: GasModel = {
  format: 1,
  name: "callees",
  default: { base: 0, weights: { calleeGas: 1 } },
};

const common = new Common({ chain: Mainnet, hardfork: Hardfork.Cancun });
const peer = await createEVM({ common });

/** The one precompile that vmloom lacks. */
function blake2f(data: Uint8Array): Uint8Array | undefined {
  if (Buffer.from(data).readUint32BE() > MAX_ROUNDS) throw new Skip(TOO_MANY_ROUNDS);
  const precompile = getActivePrecompiles(common).get("9".padStart(40, "0"))!;
  const result = precompile({ data, gasLimit: MAX_GAS, common, _EVM: peer }) as ExecResult;
  return result.exceptionError ? undefined : result.returnValue;
}

/** A run is a call to a program, so a transaction to a precompile goes by way of one that is free. */
function precompileGas(address: string, data: Uint8Array, gas: bigint): bigint | undefined {
  const copy = "CALLDATASIZE\nPUSH0\nPUSH0\nCALLDATACOPY";
  const call = `PUSH0\nPUSH0\nCALLDATASIZE\nPUSH0\nPUSH ${address}\nPUSH ${gas}\nSTATICCALL`;
  const text = `${copy}\n${call}\nPUSH succeeded\nJUMPI\nINVALID\nsucceeded: JUMPDEST`;
  const report = run(evm, text, {
    input: { data, precompiles: { blake2f } },
    gasModel: CALLEES_ONLY,
  });
  return report.trap ? undefined : BigInt(report.gas);
}

function isEmpty({ balance, nonce, code }: Account): boolean {
  return balance === 0n && nonce === 0n && code === "0x";
}

function pay(accounts: Accounts, address: string, amount: bigint): Accounts {
  const { [address]: before = NO_ACCOUNT, ...others } = accounts;
  const after = { ...before, balance: before.balance + amount };
  return isEmpty(after) ? others : { ...others, [address]: after };
}

export function apply(
  test: Test,
  tx: Transaction,
  settings: Settings,
): Omit<Outcome, "gas" | "refund"> {
  const { pre, env } = test;
  const sender = pre[tx.sender] ?? NO_ACCOUNT;
  const balance = sender.balance - tx.gasLimit * tx.gasPrice - tx.blobFee;
  const paid = { ...pre, [tx.sender]: { ...sender, balance, nonce: sender.nonce + 1n } };
  const { accounts, logs, gas, refund } = send({ ...test, pre: paid }, tx, settings);

  const spent = tx.intrinsicGas + gas;
  const used = spent - (refund < spent / 5n ? refund : spent / 5n);
  // A report leaves out empty accounts, but those that nothing touches stay in the state.
  const empty = Object.entries(pre).filter(
    ([address, account]) => isEmpty(account) && address !== tx.to,
  );
  const all = { ...Object.fromEntries(empty), ...accounts };
  const repaid = pay(all, tx.sender, (tx.gasLimit - used) * tx.gasPrice);
  const tip = used * (tx.gasPrice - env.currentBaseFee);
  return { accounts: pay(repaid, env.currentCoinbase, tip), logs };
}

function send(test: Test, tx: Transaction, settings: Settings): Outcome {
  const { pre, transaction } = test;
  const gas = tx.gasLimit - tx.intrinsicGas;
  const failed: Outcome = { accounts: pre, logs: [], gas, refund: 0n };
  if (tx.to === undefined) {
    const to = createContractAddress(
      createAddressFromString(tx.sender),
      transaction.nonce,
    ).toString();
    const { nonce, code, storage } = pre[to] ?? NO_ACCOUNT;
    const isTaken = nonce > 0n || code !== "0x" || Object.keys(storage).length > 0;
    return isTaken ? failed : execute(test, tx, tx.data, { to, create: true }, settings);
  }
  const { code, ...rest } = pre[tx.to] ?? NO_ACCOUNT;
  const known = { ...test, pre: { ...pre, [tx.to]: { code, ...rest } } };
  const outcome = execute(known, tx, bytesOf(code), { to: tx.to, data: tx.data }, settings);
  const address = BigInt(tx.to);
  if (address === 0n || address > LAST_PRECOMPILE) return outcome;
  const used = precompileGas(tx.to, tx.data, gas);
  return used === undefined ? failed : { ...outcome, gas: used };
}

function execute(
  { pre, env }: Test,
  tx: Transaction,
  code: Uint8Array,
  message: object,
  { backend, stepLimit }: Settings,
): Outcome {
  const input = {
    ...message,
    from: tx.sender,
    value: tx.value,
    gasPrice: tx.gasPrice,
    accounts: pre,
    accessList: tx.accessList,
    blobHashes: tx.blobHashes,
    precompiles: { blake2f },
    block: {
      number: env.currentNumber,
      timestamp: env.currentTimestamp,
      coinbase: env.currentCoinbase,
      gasLimit: env.currentGasLimit,
      baseFee: env.currentBaseFee,
      blobBaseFee: tx.blobBaseFee,
      prevRandao: env.currentRandom,
      hashes: hashesBefore(env.currentNumber),
    },
  };
  const gas = tx.gasLimit - tx.intrinsicGas;
  const limit = gas < MAX_GAS ? gas : MAX_GAS;
  const report = run(evm, code, {
    input,
    backend,
    limits: { gas: Number(limit), steps: stepLimit },
  });
  const { status, trap, diagnostics, stateTruncated } = report;
  if (status === "rejected") throw new Error(diagnostics![0]!.message);
  if (trap?.code === "StepLimit") throw new Skip("it passes --step-limit");
  if (trap?.code === "OutOfMemory") throw new Skip("it passes the memory limit");
  if (stateTruncated) throw new Skip("its state is too large for a report");
  const { accounts, logs, refund } = finalState.parse(report.state);
  return { accounts, logs, gas: trap ? gas : BigInt(report.gas), refund: BigInt(refund) };
}

/** State tests have no chain. By custom, a block's hash is that of its number in decimal. */
function hashesBefore(number: bigint): Record<string, string> {
  const recent = Array.from(
    { length: Math.min(Number(number), 256) },
    (_, i) => `${number - 1n - BigInt(i)}`,
  );
  const hashOf = (text: string): string => `0x${toHex(keccak_256(new TextEncoder().encode(text)))}`;
  return Object.fromEntries(recent.map((block) => [block, hashOf(block)]));
}
