import type { Lab } from "../harness/lab.ts";
import type { Section } from "../report/section.ts";

/** A question, and the way to answer it. */
export type Experiment = (lab: Lab) => Promise<readonly Section[]>;

/** The built-in experiments, by name. Each is loaded only if it is run. */
export const EXPERIMENTS: Readonly<Record<string, () => Promise<Experiment>>> = {
  stack: async () => (await import("./stack/experiment.ts")).stackExperiment,
  startup: async () => (await import("./startup.ts")).startupExperiment,
  compile: async () => (await import("./compile.ts")).compileExperiment,
  "vril-add": async () => (await import("./vril/vector-add.ts")).vectorAddExperiment,
  vril: async () => (await import("./vril/workloads.ts")).workloadsExperiment,
  mitra: async () => (await import("./mitra/loops.ts")).loopsExperiment,
  vil: async () => (await import("./vil/experiment.ts")).vilExperiment,
  release: async () => (await import("./release.ts")).releaseExperiment,
  tiers: async () => (await import("./tiers.ts")).tiersExperiment,
  "vil-evm": async () => (await import("./vil/claim.ts")).claimExperiment,
  evm: async () => (await import("./evm/experiment.ts")).evmExperiment,
  "evm-call": async () => (await import("./evm/experiment.ts")).smallCallExperiment,
  rv32im: async () => (await import("./rv32im/experiment.ts")).rv32imExperiment,
  mos6502: async () => (await import("./mos6502/experiment.ts")).mos6502Experiment,
  gas: async () => (await import("./gas.ts")).gasExperiment,
};
