import { isDeepStrictEqual } from "node:util";
import { gasModelFor, run, type GasModel } from "#core";
import { MemoryStore, packItems, unpackItems, vil, type ListEntry } from "#vil";
import { installedVersion } from "../../harness/installed.ts";
import type { Lab } from "../../harness/lab.ts";
import { BenchFailure } from "../../harness/subject-process.ts";
import type { Section } from "../../report/section.ts";
import { amountSource } from "./amounts.ts";
import type { Bill } from "./evm.ts";
import { ids, VIL_JOB, type Outcome, type Portfolio } from "./job.ts";

const HEADING = { id: "vil-evm", title: "Does VIL save gas against the EVM?" };
const PEERS = ["solc", "@ethereumjs/evm"];
const SIZES = [10, 50, 150, 1000];
/** The least that Arbitrum's node asks to start a Stylus contract that is not in its cache. */
const ENTRY_GAS = 9184;

export function portfolioOf(assets: number, seed: number): Portfolio {
  const draw = amountSource(seed);
  return {
    units: draw(assets, 0.001, 1e6),
    prices: draw(assets, 0.001, 1e6),
    variances: draw(assets, 1e-6, 0.01),
    shares: draw(assets, 1e-6, 1),
    report: draw(2, 1, 1e6),
  };
}

/** Runs the job under `stylus`, and again without that model's prices for slots. */
export function runOnVil(
  portfolio: Portfolio,
  stylus: GasModel = gasModelFor(vil, "stylus"),
): { bill: Bill; outcome: Outcome } {
  const entries = (Object.keys(ids) as (keyof Portfolio)[]).map((name): [bigint, ListEntry] => [
    ids[name],
    { kind: "vector", bytes: packItems(portfolio[name]) },
  ]);
  const under = (gasModel: GasModel, store = new MemoryStore(entries)): number => {
    const { status, gas, trap } = run(vil, VIL_JOB, { input: { store }, gasModel, state: false });
    if (status !== "halted")
      throw new BenchFailure(`the VIL job ${status}: ${trap?.message ?? ""}`);
    return Math.ceil(gas / gasModel.scale!);
  };
  const store = new MemoryStore(entries);
  const [total, compute] = [under(stylus, store), under({ ...stylus, default: {} })];
  const stored = (id: bigint): bigint[] => unpackItems((store.read().get(id) as ListEntry).bytes);
  return {
    bill: { storage: total - compute, compute: compute + ENTRY_GAS },
    outcome: { report: stored(ids.report), shares: stored(ids.shares) },
  };
}

const totalOf = ({ storage, compute }: Bill): number => storage + compute;

/** VIL's specification says that it saves gas against the EVM. This runs one job on both. */
export async function claimExperiment(lab: Lab): Promise<Section[]> {
  const missing = PEERS.filter((name) => installedVersion(name) === undefined).join(" ");
  if (missing)
    return [{ ...HEADING, notes: [`Skipped. It needs: npm install --no-save ${missing}`] }];
  for (const name of PEERS) lab.versions[name] = installedVersion(name)!;
  const { compileContract, runOnEvm } = await import("./evm.ts");

  const sizes = lab.quick ? SIZES.slice(0, 2) : SIZES;
  lab.progress({ task: "vil-evm: solc", done: 0, total: sizes.length });
  const contract = compileContract();

  const results: { assets: number; solidity: Bill; ours: Bill }[] = [];
  for (const assets of sizes) {
    const portfolio = portfolioOf(assets, lab.seed);
    const [solidity, ours] = [await runOnEvm(contract, portfolio), runOnVil(portfolio)];
    if (!isDeepStrictEqual(solidity.outcome, ours.outcome)) {
      throw new BenchFailure(`VIL and Solidity disagree on a portfolio of ${assets} assets`);
    }
    results.push({ assets, solidity: solidity.bill, ours: ours.bill });
    lab.progress({ task: `vil-evm: ${assets} assets`, done: results.length, total: sizes.length });
  }
  const bills = results.flatMap(({ assets, solidity, ours }) => [
    { assets, name: `${assets} assets, Solidity`, bill: solidity },
    { assets, name: `${assets} assets, VIL`, bill: ours },
  ]);
  return [
    {
      ...HEADING,
      tables: [
        {
          title: "Gas to revalue a portfolio",
          columns: ["job", "storage", "compute", "total"],
          rows: bills.map(({ name, bill }) => [name, bill.storage, bill.compute, totalOf(bill)]),
        },
        {
          title: "VIL's gas as a share of Solidity's",
          columns: [
            "job",
            ...["storage", "compute", "total", "total, if its compute were free"].map(
              (title) => ({ title, unit: "percent" }) as const,
            ),
          ],
          rows: results.map(({ assets, solidity, ours }) => [
            `${assets} assets`,
            ours.storage / solidity.storage,
            ours.compute / solidity.compute,
            totalOf(ours) / totalOf(solidity),
            ours.storage / totalOf(solidity),
          ]),
        },
      ],
      charts: [
        {
          type: "stacks",
          title: "Revaluing a portfolio: Solidity on the EVM, and VIL on Stylus",
          y: { label: "gas an asset" },
          points: bills.flatMap(({ assets, name, bill }) => [
            { x: name, y: bill.storage / assets, series: "storage" },
            { x: name, y: bill.compute / assets, series: "compute (estimated for VIL)" },
          ]),
        },
      ],
      notes: [
        "The job reads three vectors, takes two products, a quotient and a square root for each asset, and overwrites one vector and a report. Both sides gave the same results, to the last digit.",
        "Solidity's gas is measured on @ethereumjs/evm. The contract packs two amounts a slot, touches each slot once, and has inline assembly for slots and roots.",
        `VIL's storage is counted by EIP-2929 and EIP-2200, with Stylus's cache and host calls. Its compute is an estimate from Arbitrum's ink prices, plus ${ENTRY_GAS} gas for entering the contract. Most of it is the author's slow square root; the last column bounds what a better estimate could save.`,
        "Neither side includes the transaction's 21,000 gas, call data, deployment or refunds. VIL's side also leaves out fetching the program itself and the charge for WebAssembly memory.",
      ],
    },
  ];
}
