import { createRequire } from "node:module";
import { z } from "zod";

export interface Contract {
  /** In hex: what deploys it, and what is deployed. */
  readonly bytecode: string;
  readonly runtime: string;
  /** By a function's signature. */
  readonly selectors: Readonly<Record<string, string>>;
}

export interface Pipeline {
  readonly viaIR?: boolean;
  readonly optimizer?: { readonly enabled: boolean; readonly runs?: number };
}

const code = z.object({ object: z.string() });
const compiled = z
  .object({
    evm: z.object({
      bytecode: code,
      deployedBytecode: code,
      methodIdentifiers: z.record(z.string(), z.string()),
    }),
  })
  .transform(({ evm }) => ({
    bytecode: evm.bytecode.object,
    runtime: evm.deployedBytecode.object,
    selectors: evm.methodIdentifiers,
  }));
const solcOutput = z.object({ contracts: z.object({ job: z.record(z.string(), compiled) }) });

/** The contracts in some Solidity, by name. It needs the development dependency `solc`. */
export function compileSolidity(content: string, pipeline: Pipeline): Record<string, Contract> {
  const solc = createRequire(import.meta.url)("solc") as { compile(input: string): string };
  const wanted = ["evm.bytecode.object", "evm.deployedBytecode.object", "evm.methodIdentifiers"];
  const settings = { ...pipeline, evmVersion: "cancun", outputSelection: { "*": { "*": wanted } } };
  const sources = { job: { content } };
  const text = solc.compile(JSON.stringify({ language: "Solidity", sources, settings }));
  const output = solcOutput.safeParse(JSON.parse(text));
  if (!output.success) throw new Error(`solc refused the contract: ${text}`);
  return output.data.contracts.job;
}
