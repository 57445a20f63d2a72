/** A corpus is a file of cases: real programs with their inputs. What they expect is not looked at. */
import type { Case } from "#check/cases/format";
import { translate } from "#check/cases/run";
import type { Plugins } from "#check/plugins";
import { checkInput, fromHex, load, Rejection } from "#core";
import type { GasModel, Isa, Limits, Program, RunOptions } from "#core";
import { IO } from "../dispatch/guest.ts";
import type { Tally } from "./ledger.ts";
import { tallyOf } from "./tally.ts";

export interface Member {
  readonly name: string;
  readonly program: Program;
  /** As JSON. */
  readonly json: unknown;
  readonly input: unknown;
  readonly limits: Partial<Limits>;
}

export interface Corpus {
  readonly members: readonly Member[];
  /** The names of the cases whose program or input the ISA refuses. */
  readonly rejected: readonly string[];
}

export function casesFor(cases: readonly Case[], { id }: Isa): Case[] {
  return cases.filter(({ isa }) => [isa].flat().some((each) => each.toLowerCase() === id));
}

export async function loadCorpus(
  cases: readonly Case[],
  isa: Isa,
  plugins: Plugins,
): Promise<Corpus> {
  const [members, rejected]: [Member[], string[]] = [[], []];
  for (const each of casesFor(cases, isa)) {
    const { name, bytecode = "", limits = {} } = each;
    try {
      const given = await translate(each, isa, plugins);
      if (given instanceof Rejection) throw given;
      const { source, language, input: json } = given;
      const input = checkInput(isa, json);
      const program = load(isa, source ?? fromHex(bytecode)!, { file: name, language, input });
      members.push({ name, program, json, input, limits });
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      rejected.push(name);
    }
  }
  return { members, rejected };
}

/** Undefined if the program does not verify, or the run is refused as it starts. */
export function tallyUnlessRejected(...args: Parameters<typeof tallyOf>): Tally | undefined {
  try {
    const tally = tallyOf(...args);
    return tally.report.status === "rejected" ? undefined : tally;
  } catch (error) {
    if (error instanceof Rejection) return undefined;
    throw error;
  }
}

/** A longer run is timed only this far, since it is timed dozens of times. */
const MAX_TIMED_STEPS = 200_000;

export interface Timeable extends Member {
  readonly options: RunOptions;
  readonly tally: Tally;
}

/** The members that run without a trap, whose time would be mostly that of the trap's report. */
export function timeable(
  { members }: Corpus,
  gasModel: GasModel,
  counters: readonly string[],
): Timeable[] {
  return members.flatMap((member) => {
    const steps = Math.min(member.limits.steps ?? Infinity, MAX_TIMED_STEPS);
    const options = { input: member.input, limits: { ...member.limits, steps }, io: IO };
    const tally = tallyUnlessRejected(member.program, { ...options, gasModel, counters });
    if (!tally || tally.report.steps === 0) return [];
    const isSound = tally.report.status === "halted" || tally.report.steps === MAX_TIMED_STEPS;
    return isSound ? { ...member, options, tally } : [];
  });
}

/** Throws a `Rejection` unless a corpus gave enough programs to time. */
export function requirePrograms(isa: Isa, cases: number, usable: number, least: number): void {
  if (usable >= least) return;
  const message = `this needs ${least} or more programs that halt, and the corpus has ${usable}, among its ${cases} cases for ${isa.id}`;
  throw new Rejection([{ message, hint: "`vmloom test` shows how each case ends" }]);
}

export function leftOutNote(cases: number, usable: number): string[] {
  const count = cases - usable;
  return count === 0
    ? []
    : [`Left out, as rejected, trapping or empty: ${count} of ${cases} cases.`];
}
