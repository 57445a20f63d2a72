import { checkInput, decode, fromHex, prepare, run, toHex, type Report } from "#core";
import { evm } from "#evm";
import { defineSubject, type Subject } from "../../harness/subject.ts";
import type { Job } from "./jobs.ts";

const GAS = 10 ** 9;
const limits = { gas: GAS };

/** What both sides must agree on. */
function resultOf({ gas, state }: Report): object {
  return { gas, success: state.success, returned: state.returned };
}

/** Prepared once on the default backend, and run many times. */
export const warmSubject = defineSubject(
  import.meta.url,
  "warmSubject",
  ({ code, data }: Job): Subject<Report> => {
    const prepared = prepare(decode(evm, code));
    const options = { input: checkInput(evm, { data }), limits };
    const timed = { ...options, state: false };
    let state: Report["state"] | undefined;
    return {
      run: () => prepared.run(timed),
      result: (report) => resultOf({ ...report, state: (state ??= prepared.run(options).state) }),
    };
  },
);

/** From bytes and JSON to a whole report. */
export const repeatedSubject = defineSubject(
  import.meta.url,
  "repeatedSubject",
  ({ code, data }: Job): Subject<Report> => ({
    run: () => run(evm, code, { input: { data }, limits }),
    result: resultOf,
  }),
);

/** The same, but its last bytes, which never run, are new each time. So no cache can serve. */
export const freshSubject = defineSubject(
  import.meta.url,
  "freshSubject",
  ({ code, data }: Job): Subject<Report> => {
    const view = new DataView(code.buffer, code.byteOffset + code.length - 4);
    let runs = 0;
    return {
      run() {
        view.setUint32(0, runs++);
        return run(evm, code, { input: { data }, limits });
      },
      result: resultOf,
    };
  },
);

export const peerSubject = defineSubject(import.meta.url, "peerSubject", async (job: Job) => {
  const { Common, Hardfork, Mainnet } = await import("@ethereumjs/common");
  const { createEVM } = await import("@ethereumjs/evm");
  const { createAccount, createZeroAddress } = await import("@ethereumjs/util");
  const peer = await createEVM({
    common: new Common({ chain: Mainnet, hardfork: Hardfork.Cancun }),
  });
  await peer.stateManager.putAccount(createZeroAddress(), createAccount({ nonce: 1 }));
  const call = { code: job.code, data: fromHex(job.data)!, gasLimit: BigInt(GAS) };
  return {
    async run(): Promise<object> {
      await peer.stateManager.checkpoint();
      const { executionGasUsed, exceptionError, returnValue } = await peer.runCode(call);
      // Every slot is then empty and cold again, as it is in each of our runs.
      await peer.stateManager.revert();
      peer.stateManager.originalStorageCache.clear();
      peer.journal.cleanJournal();
      const returned = `0x${toHex(returnValue)}`;
      return { gas: Number(executionGasUsed), success: !exceptionError, returned };
    },
  };
});
