/** Writes a conformance suite for an ISA: short programs, and what its description makes of them. */
import { disassemble, prepare, toHex, type Isa, type Limits } from "#core";
import { pluginsOf, type Checked } from "../campaign/check.ts";
import { DEFAULT_SEED } from "../campaign/schedule.ts";
import type { Case } from "../cases/format.ts";
import { Dice } from "../generate/dice.ts";
import { programOf } from "../generate/draft.ts";
import { study } from "../generate/generator.ts";
import { hintsFor, type Hints } from "../generate/hints.ts";
import { checked, fairLimits, loadLibrariesOf, probe, STILL } from "../generate/probe.ts";
import type { Probe, Sample } from "../generate/probe.ts";
import { revealed } from "../generate/reveal.ts";
import { expectationOf } from "../laws/law.ts";
import { isTypedIsa } from "../ways/coverage.ts";
import { minedCandidates } from "./mining.ts";
import { stagedCandidates } from "./staging.ts";
import { select, type Candidate } from "./selection.ts";

export interface SuiteOptions {
  /** Decides the values that are not boundaries. It is 1 by default. */
  readonly seed?: number;
  /** `share` goes from 0 to 1. */
  readonly onProgress?: (share: number) => void;
}

export interface Suite {
  readonly cases: readonly Case[];
  /** For each way (if the ISA is typed), instruction and trap, whether a case has it. */
  readonly ways: Readonly<Record<string, boolean>>;
  readonly instructions: Readonly<Record<string, boolean>>;
  readonly traps: Readonly<Record<string, boolean>>;
}

/** A case for every way through every instruction, for boundary values, and for every trap. */
export async function writeSuite(
  given: Checked,
  id: string,
  options: SuiteOptions = {},
): Promise<Suite> {
  const { seed = DEFAULT_SEED, onProgress } = options;
  const plugins = pluginsOf(given);
  const isa = plugins.isa(id);
  const hints = hintsFor(isa, plugins.ofKind<Hints>("check-hints"));
  await loadLibrariesOf(isa);
  // The suite adds to its chart, so it must not be the one that campaigns are replayed from.
  const { survey, newChart } = study(isa, hints);
  const chart = newChart();
  const definitions = Object.values(isa.instructions);
  const chosen = definitions.flatMap((definition, i) => {
    onProgress?.(i / definitions.length);
    return select(stagedCandidates(chart, definition, Dice.seeded(seed, i)));
  });
  const facts = new Set(chosen.flatMap((candidate) => candidate.facts));
  chosen.push(...minedCandidates(isa, hints, seed, facts));

  const order = Object.keys(isa.instructions);
  const attempt = (sample: Sample): Probe | undefined => probe(isa, sample);
  const shown = (candidate: Candidate): Candidate => {
    const run = hints?.reveal && attempt(candidate.sample);
    return run
      ? { ...candidate, sample: revealed({ hints, survey, attempt }, { ...candidate.sample, run }) }
      : candidate;
  };
  const counts = new Map<string, number>();
  const cases = chosen
    .sort((a, b) => order.indexOf(a.instruction) - order.indexOf(b.instruction))
    .flatMap((candidate) => {
      const { instruction } = candidate;
      counts.set(instruction, (counts.get(instruction) ?? 0) + 1);
      return caseOf(isa, shown(candidate), `${instruction}/${counts.get(instruction)!}`) ?? [];
    });
  cases.push(...atLimits(isa, chosen));

  const met = new Set(cases.map(({ expect }) => expect!.trap));
  const traps = Object.keys(isa.traps ?? {}).filter((code) => !isa.ruledOut?.includes(code));
  const table = (
    names: Iterable<string>,
    has: (name: string) => boolean,
  ): Record<string, boolean> => Object.fromEntries([...names].map((name) => [name, has(name)]));
  return {
    cases,
    ways: table(isTypedIsa(isa) ? chart.routes.keys() : [], (name) => facts.has(`way ${name}`)),
    instructions: table(order, (name) => counts.has(name)),
    traps: table(new Set([...traps, ...[...met].filter((code) => code !== undefined)]), (code) =>
      met.has(code),
    ),
  };
}

function caseOf(
  isa: Isa,
  { sample }: Candidate,
  name: string,
  tight?: Partial<Limits>,
): Case | undefined {
  const program = programOf(isa, sample.draft);
  const { input } = sample;
  const limits = { ...fairLimits(isa), ...tight };
  const report = prepare(program, { backend: "reference" }).run({
    input: checked(isa, input),
    limits,
    io: STILL,
  });
  // Only a case that is about a limit may depend on one.
  if (!tight && ["StepLimit", "OutOfMemory"].includes(report.trap?.code ?? "")) return undefined;
  return {
    name: `${isa.id}/${name}${report.trap ? `/${report.trap.code}` : ""}`,
    isa: isa.id,
    source: disassemble(program),
    bytecode: toHex(program.bytes),
    input,
    limits: tight ?? (limits.gas === undefined ? undefined : { gas: limits.gas }),
    expect: expectationOf(report),
    origin: "generated",
  };
}

/** One program with just enough gas and steps, and with one too few. */
function atLimits(isa: Isa, candidates: readonly Candidate[]): Case[] {
  for (const candidate of candidates) {
    const { status, gas = 0, steps = 0 } = caseOf(isa, candidate, "")?.expect ?? {};
    if (status !== "halted" || gas < 2 || steps < 2) continue;
    const limits = [{ gas }, { gas: gas - 1 }, { steps }, { steps: steps - 1 }];
    return limits.map((each, i) => caseOf(isa, candidate, `limits/${i + 1}`, each)!);
  }
  return [];
}
