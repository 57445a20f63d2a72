import { createEVM, type EVMResult } from "@ethereumjs/evm";
import { compileSolidity, type Contract } from "../evm/solc.ts";
import { SOLIDITY_JOB, type Outcome, type Portfolio } from "./job.ts";

/** Execution gas. The transaction's own 21,000 and its call data are the same for both sides. */
export interface Bill {
  readonly storage: number;
  readonly compute: number;
}

const GAS_LIMIT = 10n ** 9n;

export function compileContract(): Contract {
  const optimizer = { enabled: true, runs: 1_000_000 };
  return compileSolidity(SOLIDITY_JOB, { viaIR: true, optimizer }).Portfolio!;
}

/** Deploys the contract with a portfolio of an even size, then runs the job as a fresh transaction. */
export async function runOnEvm(
  { bytecode, selectors }: Contract,
  portfolio: Portfolio,
): Promise<{ bill: Bill; outcome: Outcome }> {
  const evm = await createEVM({ allowUnlimitedInitCodeSize: true });
  const send = async (hex: string, to?: EVMResult["createdAddress"]): Promise<EVMResult> => {
    const result = await evm.runCall({ to, data: Buffer.from(hex, "hex"), gasLimit: GAS_LIMIT });
    const failure = result.execResult.exceptionError;
    if (failure) throw new Error(`the EVM failed: ${failure.error}`);
    // What ends a transaction: every slot is cold and clean again.
    await evm.journal.cleanup();
    evm.stateManager.originalStorageCache.clear();
    return result;
  };
  const { createdAddress } = await send(bytecode + constructorArguments(portfolio));

  let storage = 0;
  evm.events.on("step", ({ opcode }) => {
    if (opcode.name === "SLOAD" || opcode.name === "SSTORE") storage += Number(opcode.dynamicFee);
  });
  const job = await send(selectors["revalue()"]!, createdAddress);
  const bill = { storage, compute: Number(job.execResult.executionGasUsed) - storage };
  evm.events.removeAllListeners("step");

  const { returnValue } = (await send(selectors["outcome()"]!, createdAddress)).execResult;
  const words = Buffer.from(returnValue).toString("hex").match(/.{64}/g) ?? [];
  const values = words.map((word) => BigInt(`0x${word}`));
  // The report's two words, then the array's offset and length, then its items.
  return { bill, outcome: { report: values.slice(0, 2), shares: values.slice(4) } };
}

/** The ABI's encoding of `Pair[][5]`: an offset, five offsets, then each length and its items. */
function constructorArguments({ units, prices, variances, shares, report }: Portfolio): string {
  const lists = [units, prices, variances, shares, report].map((list) => [
    list.length / 2,
    ...list,
  ]);
  const offsets = lists.map((_, i) => 32 * (lists.length + lists.slice(0, i).flat().length));
  return [32, ...offsets, ...lists.flat()].map((x) => x.toString(16).padStart(64, "0")).join("");
}
