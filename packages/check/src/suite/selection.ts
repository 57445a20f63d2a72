import { statementsOf } from "../generate/draft.ts";
import type { Probe, Sample } from "../generate/probe.ts";

/** A program that could become a case of one instruction. */
export interface Candidate {
  readonly instruction: string;
  readonly sample: Sample;
  /** What it shows that some case must: a way, a trap, a jump that is taken. */
  readonly facts: readonly string[];
  /** What it shows that is good to have: the classes of its values. */
  readonly details: readonly string[];
}

/** How many cases an instruction may have for the sake of their details alone. */
const MOST_EXTRAS = 40;

/** Few of the candidates, with all their facts and most of their details. Shorter ones come first. */
export function select(candidates: readonly Candidate[]): Candidate[] {
  const lengths = new Map(candidates.map((each) => [each, statementsOf(each.sample.draft).length]));
  const shortestFirst = candidates.toSorted((a, b) => lengths.get(a)! - lengths.get(b)!);
  const shown = new Set<string>();
  const chosen: Candidate[] = [];
  const countNew = (all: readonly string[]): number =>
    all.filter((each) => !shown.has(each)).length;
  const take = (candidate: Candidate): void => {
    chosen.push(candidate);
    for (const each of [...candidate.facts, ...candidate.details]) shown.add(each);
  };
  for (const candidate of shortestFirst) if (countNew(candidate.facts) > 0) take(candidate);
  for (let extras = 0; extras < MOST_EXTRAS; extras++) {
    const gains = shortestFirst.map(({ details }) => countNew(details));
    const most = Math.max(0, ...gains);
    if (most === 0) break;
    take(shortestFirst[gains.indexOf(most)]!);
  }
  return chosen;
}

/** What became of the instruction at each step of a run: `add goes on`, `div traps DivisionByZero`. */
export function outcomesOf({ program, trace, report }: Probe): string[] {
  const { instructions, endAddress } = program;
  const after = new Map(
    instructions.map((each, i) => [each.address, instructions[i + 1]?.address ?? endAddress]),
  );
  return trace.map(({ definition: { name, flow }, address }, step) => {
    if (step === trace.length - 1 && report.trap) return `${name} traps ${report.trap.code}`;
    const next = trace[step + 1]?.address ?? endAddress;
    if (next === after.get(address) || flow.kind === "halt" || flow.kind === "call")
      return `${name} goes on`;
    return `${name} ${next <= address ? "jumps back" : "jumps"}`;
  });
}
