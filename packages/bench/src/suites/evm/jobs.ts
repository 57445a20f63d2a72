/** The calls that the EVM's experiments time. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { fromHex, parseJson, validate } from "#core";
import { readBundled } from "../../harness/bundled.ts";
import { BenchFailure } from "../../harness/subject-process.ts";
import { compileSolidity, type Contract, type Pipeline } from "./solc.ts";

export interface Job {
  readonly name: string;
  readonly code: Uint8Array;
  /** In hex. */
  readonly data: string;
}

/** Each takes about half a million steps. */
const SIZES = {
  Sieve: 4000,
  Quicksort: 400,
  Mandelbrot: 13,
  Matrices: 17,
  Field: 7000,
  Merkle: 1500,
};
const OPTIMISED: Pipeline = { optimizer: { enabled: true, runs: 200 } };
const PIPELINES = { legacy: OPTIMISED, "via IR": { ...OPTIMISED, viaIR: true } };

function jobOf(name: string, contract: Contract, signature: string, ...words: number[]): Job {
  const operands = words.map((word) => word.toString(16).padStart(64, "0")).join("");
  return {
    name,
    code: fromHex(contract.runtime)!,
    data: contract.selectors[signature]! + operands,
  };
}

/** Compute-heavy contracts, by each of solc's two pipelines. */
export function solcJobs(quick: boolean): Job[] {
  const source = readBundled("evm", "Workloads.sol");
  return Object.entries(PIPELINES)
    .slice(0, quick ? 1 : undefined)
    .flatMap(([pipeline, settings]) => {
      const contracts = compileSolidity(source, settings);
      return Object.entries(SIZES)
        .slice(0, quick ? 1 : undefined)
        .map(([name, size]) =>
          jobOf(`${name}, ${pipeline}`, contracts[name]!, "work(uint256)", quick ? 50 : size),
        );
    });
}

/** Calls of a few hundred steps. None changes the storage, so each run is like the last. */
export function smallJobs(): Job[] {
  const source = readBundled("evm", "Token.sol");
  const [plain, optimised] = [compileSolidity(source, {}), compileSolidity(source, OPTIMISED)];
  return [
    jobOf("balanceOf", optimised.Token!, "balanceOf(address)", 0xaa),
    jobOf("transfer", optimised.Token!, "transfer(address,uint256)", 0xaa, 0),
    jobOf("transfer, not optimised", plain.Token!, "transfer(address,uint256)", 0xaa, 0),
  ];
}

const stateTests = z.record(
  z.string(),
  z.object({
    _info: z.object({ labels: z.record(z.string(), z.string()).default({}) }),
    pre: z.record(z.string(), z.object({ code: z.string() })),
    transaction: z.object({ to: z.string(), data: z.array(z.string()) }),
  }),
);

/** Every case in the main set of a checkout of ipsilon/evm-benchmarks. */
export function ipsilonJobs(checkout: string): Job[] {
  const folder = join(checkout, "benchmarks", "main");
  let files: string[];
  try {
    files = readdirSync(folder).filter((file) => file.endsWith(".json"));
  } catch (error) {
    throw new BenchFailure(`EVM_BENCHMARKS is set, but ${(error as Error).message}`);
  }
  return files.sort().flatMap((file) => {
    const json = parseJson(readFileSync(join(folder, file), "utf8"), file);
    const tests = Object.entries(validate(stateTests, json, "the benchmark"));
    return tests.flatMap(([name, { _info, pre, transaction }]) =>
      transaction.data.map((data, i) => ({
        name: `${name}, ${_info.labels[i] ?? i}`,
        code: fromHex(pre[transaction.to]?.code.slice(2) ?? "")!,
        data: data.slice(2),
      })),
    );
  });
}
