import { tariffOf, type GasModel, type Isa } from "#core";
import type { Entry } from "./ledger.ts";

/** By mnemonic: how often it ran, and the sums of its counters. */
export type Usage = Readonly<Record<string, Pick<Entry, "runs" | "counts">>>;

/** A program that was timed. */
export interface Observation {
  readonly usage: Usage;
  readonly ns: number;
  /** Whether it was made to settle a weight. Such a program is not typical, so it tests nothing. */
  readonly isProbe?: boolean;
}

export function usageOf(entries: readonly Entry[]): Usage {
  const usage: Record<string, Pick<Entry, "runs" | "counts">> = {};
  for (const { instruction, runs, counts } of entries) {
    const total = (usage[instruction.definition.name] ??= { runs: 0, counts: {} });
    total.runs += runs;
    for (const name in counts) total.counts[name] = (total.counts[name] ?? 0) + counts[name]!;
  }
  return usage;
}

/** What a model charges for that much use, in its own integer units. */
export function gasOf(usage: Usage, isa: Isa, model: GasModel): number {
  const tariff = tariffOf(isa, model);
  let gas = 0;
  for (const [mnemonic, { runs, counts }] of Object.entries(usage)) {
    // Bytes that are no instruction have a stand-in, which only traps.
    if (!Object.hasOwn(isa.instructions, mnemonic)) continue;
    const { base, weights } = tariff(isa.instructions[mnemonic]!);
    gas += base * runs;
    for (const name in counts) gas += weights[name]! * counts[name]!;
  }
  return gas;
}
