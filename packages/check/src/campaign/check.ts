import { quote, Rejection, type Isa } from "#core";
import { GOAL_ROUNDS } from "../generate/generator.ts";
import { LAW_NAMES, lawNamed, LAWS, type LawName } from "../laws/index.ts";
import type { Subject } from "../laws/law.ts";
import { Plugins } from "../plugins.ts";
import { describeFailure } from "./describe.ts";
import { examineBatch, subjectOf } from "./examine.ts";
import type { Failure, LawsJob, LawsResult } from "./examine.ts";
import { DEFAULT_SEED, schedule, type CampaignOptions } from "./schedule.ts";
import { Tally } from "./tally.ts";

export interface CheckOptions extends CampaignOptions {
  /** By id; all that the plugins have by default. */
  readonly isas?: readonly string[];
  readonly laws?: readonly LawName[];
  /** By name; all by default. */
  readonly backends?: readonly string[];
}

/** How deep a campaign went in one ISA. */
export interface Coverage {
  readonly isa: string;
  /** How many runs tried each law. */
  readonly laws: Readonly<Record<string, number>>;
  readonly programs: number;
  readonly halted: number;
  /** Those that halted, and ran some instruction more than once. */
  readonly looping: number;
  /** Instructions in a program. */
  readonly meanLength: number;
  /** For each instruction, how many programs ran it. */
  readonly instructions: Readonly<Record<string, number>>;
  /** For each way through an instruction of a typed ISA, how many programs took it. */
  readonly ways?: Readonly<Record<string, number>>;
  /** For each instruction of a typed ISA that has a way which cannot be compiled, the reasons. */
  readonly opaque?: Readonly<Record<string, readonly string[]>>;
  /** For each trap, how many programs ended in it. */
  readonly traps: Readonly<Record<string, number>>;
  /** For each backend, how many programs it ran itself, rather than falling back. */
  readonly backends: Readonly<Record<string, number>>;
  /** For the programs that were run until they were hot, the highest tier that each came to. */
  readonly tiers?: Readonly<Record<string, number>>;
  /** Why backends fell back, and how often. */
  readonly refusals: Readonly<Record<string, number>>;
  /** Weft programs: `compared`, `undefined`, or `refused` by the generator. */
  readonly weft: Readonly<Record<string, number>>;
}

export interface CheckReport {
  /** The version of this format. */
  readonly format: 1;
  readonly passed: boolean;
  readonly seed: number;
  readonly isas: readonly Coverage[];
  /** For each ISA and law, the first. */
  readonly failures: readonly Failure[];
}

/** An ISA, or what a plugin exports: a list of those values, or the module itself. */
export type Checked = Isa | Plugins | readonly unknown[] | Readonly<Record<string, unknown>>;

const DEFAULT_RUNS = 500;

export function pluginsOf(given: Checked): Plugins {
  if (given instanceof Plugins) return given;
  return new Plugins("kind" in given && given.kind === "isa" ? [given] : Object.values(given));
}

/** Tries the laws on random programs. Throws a `Rejection` if an option names nothing. */
export async function check(given: Checked, options: CheckOptions = {}): Promise<CheckReport> {
  const plugins = pluginsOf(given);
  const lanes = lanesOf(plugins, options);
  const failures = new Map<string, Failure>();
  await schedule<LawsJob, LawsResult>(
    plugins,
    {
      name: "laws",
      lanes: lanes.length,
      defaultRuns: Math.max(DEFAULT_RUNS, ...lanes.map(({ subject }) => runsToCover(subject.isa))),
      perform: examineBatch,
      job(lane, batch) {
        const { subject, open } = lanes[lane]!;
        const { backends } = options;
        return open.size > 0
          ? { ...batch, isa: subject.isa.id, laws: [...open], backends }
          : undefined;
      },
      collect(lane, result) {
        const { tally, open } = lanes[lane]!;
        tally.merge(result.counts);
        if (result.broken) open.clear();
        for (const failure of result.failures) {
          const key = `${failure.isa} ${failure.law}`;
          if (failure.run < (failures.get(key)?.run ?? Infinity)) failures.set(key, failure);
          open.delete(failure.law);
        }
        return failures.size;
      },
    },
    options,
  );
  const keys = lanes.flatMap(({ subject }) => LAW_NAMES.map((law) => `${subject.isa.id} ${law}`));
  return {
    format: 1,
    passed: failures.size === 0,
    seed: options.seed ?? DEFAULT_SEED,
    isas: lanes.map(coverageOf),
    failures: keys.flatMap((key) => failures.get(key) ?? []),
  };
}

/** For a test: as `check`, but a failure is thrown, with its shrunk program in the message. */
export async function assertLaws(given: Checked, options?: CheckOptions): Promise<CheckReport> {
  const report = await check(given, options);
  if (report.passed) return report;
  const replay = ({ run }: Failure): string => `replay: { seed: ${report.seed}, only: ${run} }`;
  const texts = report.failures.map((failure) => describeFailure(failure, [replay(failure)]));
  throw new Error(texts.join("\n"));
}

interface Lane {
  readonly subject: Subject;
  readonly laws: readonly LawName[];
  /** The laws that have not failed yet. */
  readonly open: Set<LawName>;
  readonly tally: Tally;
}

function lanesOf(plugins: Plugins, { isas, laws, backends }: CheckOptions): Lane[] {
  const chosen = isas?.length ? [...new Set(isas.map((id) => plugins.isa(id)))] : plugins.isas;
  if (chosen.length === 0) throw new Rejection("there is no ISA to check");
  const names = laws?.map(lawNamed) ?? LAW_NAMES;
  for (const name of backends ?? []) {
    const owner = chosen.find((isa) => plugins.backends(isa).some((each) => each.name === name));
    plugins.backend(owner ?? chosen[0]!, name);
  }
  const lanes = chosen.map((isa) => {
    const subject = subjectOf(plugins, isa, backends);
    const apply = LAW_NAMES.filter(
      (name) => names.includes(name) && (LAWS[name].appliesTo?.(subject) ?? true),
    );
    return { subject, laws: apply, open: new Set(apply), tally: new Tally() };
  });
  const busy = lanes.filter(({ open }) => open.size > 0);
  if (busy.length > 0) return busy;
  const ids = chosen.map(({ id }) => id).join(", ");
  const hint = "`weft` needs a generator, and `backends` a backend other than `reference`";
  throw new Rejection([
    { message: `${names.map((name) => quote(name)).join(", ")} cannot be tried on ${ids}`, hint },
  ]);
}

function runsToCover({ instructions }: Isa): number {
  return GOAL_ROUNDS * Object.keys(instructions).length;
}

function coverageOf({ subject: { isa, backends }, laws, tally }: Lane): Coverage {
  const programs = tally.of("programs", "all");
  const compared = laws.includes("backends") ? backends.map(({ name }) => name) : [];
  const declared = Object.keys(isa.traps ?? {}).filter((code) => !isa.ruledOut?.includes(code));
  const opaque: Record<string, string[]> = {};
  for (const key of tally.counts.get("opaque")?.keys() ?? []) {
    const [name, why] = JSON.parse(key) as [string, string];
    (opaque[name] ??= []).push(why);
  }
  const ways = [...(tally.counts.get("ways")?.keys() ?? [])];
  return {
    isa: isa.id,
    ...(ways.length > 0 && { ways: tally.table("ways", ways), opaque }),
    laws: tally.table("laws", laws),
    programs,
    halted: tally.of("programs", "halted"),
    looping: tally.of("programs", "looping"),
    meanLength: Math.round(tally.of("programs", "instructions") / Math.max(programs, 1)),
    instructions: tally.table("instructions", Object.keys(isa.instructions)),
    traps: { ...tally.table("traps"), ...tally.table("traps", declared) },
    backends: tally.table(
      "backends",
      compared.filter((name) => name !== "reference"),
    ),
    tiers: tally.table("tiers"),
    refusals: tally.table("refusals"),
    weft: tally.table("weft", laws.includes("weft") ? ["compared", "undefined", "refused"] : []),
  };
}
