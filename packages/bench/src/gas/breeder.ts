import { Dice } from "#check/generate/dice";
import { draftOf, programOf, statementsOf, type Draft } from "#check/generate/draft";
import { generate, study } from "#check/generate/generator";
import { hintsFor, type Hints } from "#check/generate/hints";
import { randomInput } from "#check/generate/inputs";
import { checked } from "#check/generate/probe";
import { StatementMaker } from "#check/generate/statements";
import type { Plugins } from "#check/plugins";
import { countersOf, disassemble, gasModelFor, gasModelsOf, prepare, tariffOf, toHex } from "#core";
import type { GasModel, Instruction, Isa, Limits, Program, RunOptions } from "#core";
import { IO } from "../dispatch/guest.ts";
import { draftOfGenome, withBody, type Genome } from "./genome.ts";
import type { Tally } from "./ledger.ts";
import { everywhere } from "./resize.ts";
import { sum } from "./statistics.ts";
import { tallyOf } from "./tally.ts";
import { usageOf, type Usage } from "./usage.ts";

/** Steps and counted things together: the most in one run, and the most worth reaching by copies. */
const [MAX_WORK, COPIED_WORK] = [2 ** 18 + 2 ** 16, 2 ** 15];
const LIMITS = { steps: 2000, memory: 2 ** 26 };
/** A candidate that has found a hole could run for minutes. It is cut short after this long. */
const PATIENCE_MS = 40;
const MAX_ADOPTED_BYTES = 2048;
const RING_TRIES = 2000;

/** A genome whose program halts, or is stopped by its step limit or its gas limit. */
export interface Specimen extends Pick<Tally, "entries" | "frames"> {
  readonly genome: Genome;
  readonly program: Program;
  /** As JSON. */
  readonly input: unknown;
  readonly options: RunOptions;
  /** Those of its limits that it depends on. */
  readonly limits: Partial<Limits>;
  readonly usage: Usage;
  readonly steps: number;
  readonly gas: number;
  /** Those of its steps that come before its body. */
  readonly lead: number;
  /** The sum of all its counters. */
  readonly counted: number;
  /** The most logical bytes held, above those at the start. */
  readonly bytes: number;
  readonly halts: boolean;
}

export const workOf = ({ steps, counted }: Specimen): number => steps + counted;

/**
 * The counters that stand for work. One that another of the ISA's models weighs, and `default` does
 * not, is there to price something else, and counting it would itself take time.
 */
export function workCounters(isa: Isa): string[] {
  const weighs = (model: GasModel, counter: string): boolean =>
    Object.values(isa.instructions).some((each) => tariffOf(isa, model)(each).weights[counter]);
  return countersOf(isa).filter(
    (name) =>
      weighs(gasModelFor(isa), name) || !gasModelsOf(isa).some((model) => weighs(model, name)),
  );
}

/** Makes programs to time, for any ISA, out of the checker's random ones. */
export class Breeder {
  readonly isa: Isa;
  readonly hints: Hints | undefined;
  readonly dice: Dice;
  readonly findings: ReturnType<typeof study>;
  /** Programs run under it, since one that sees its gas may go another way under another. */
  readonly model: GasModel;
  readonly #counters: readonly string[];
  /** The start and the end of an endless loop; empty if none was found. */
  #ring: Draft | undefined;

  constructor(
    isa: Isa,
    plugins: Plugins,
    dice: Dice,
    model = gasModelFor(isa),
    counters: readonly string[] = workCounters(isa),
  ) {
    this.isa = isa;
    this.hints = hintsFor(isa, plugins.ofKind<Hints>("check-hints"));
    this.dice = dice;
    this.findings = study(isa);
    this.model = model;
    this.#counters = counters;
  }

  /**
   * Undefined if it is refused or traps. It is stopped where its steps and counters add up to more
   * than `work`, or at the `deadline`.
   */
  raise(genome: Genome, work = MAX_WORK, deadline?: number): Specimen | undefined {
    try {
      const program = programOf(this.isa, draftOfGenome(genome));
      const input = inputOf(genome, program);
      const steps = (genome.steps ?? LIMITS.steps) + (genome.crowd?.copies ?? 0);
      const options = { input: checked(this.isa, input), limits: { ...LIMITS, steps }, io: IO };
      const [gasModel, counters] = [this.model, this.#counters];
      const tally = tallyOf(program, { ...options, gasModel, counters, work, deadline });
      const { report, entries, frames, bytes } = tally;
      const halts = report.status === "halted";
      if (report.steps === 0 || !(halts || report.trap?.code === "StepLimit")) return undefined;
      const counted = sum(entries.flatMap(({ counts }) => Object.values(counts)));
      // A charge in the middle of `run` is heard too late to stop it.
      if (counted > work) return undefined;
      const limits = halts ? {} : stoppingLimits(tally);
      const within = (memory = LIMITS.memory): RunOptions => ({
        ...options,
        limits: { ...options.limits, ...limits, memory },
      });
      const isTight = genome.tight === true && bytes.most > bytes.atStart;
      const memory = isTight ? leastMemory(program, gasModel, within, bytes.most) : undefined;
      return {
        ...{ genome, program, input, entries, frames, halts },
        options: within(memory),
        limits: { ...limits, ...(memory !== undefined && { memory }) },
        usage: usageOf(entries),
        steps: report.steps,
        gas: report.gas,
        lead: leadOf(genome, program, tally),
        counted,
        bytes: bytes.most - bytes.atStart,
      };
    } catch {
      // An edited operand may be anything, and a plugin's own faults are for `vmloom check` to find.
      return undefined;
    }
  }

  /**
   * With as many of its copies as the bound on work allows. Most children fail at once, which two
   * copies show far sooner than a hundred.
   */
  raiseMost(genome: Genome): Specimen | undefined {
    const raise = (times: number, rest?: Partial<Genome>): Specimen | undefined =>
      this.raise({ ...genome, times, ...rest }, MAX_WORK, performance.now() + PATIENCE_MS);
    const few = Math.min(genome.times, 2);
    const { crowd, tight } = genome;
    const pair = raise(few, { crowd: crowd && { ...crowd, copies: 2 }, tight: false });
    if (!pair) return undefined;
    const once =
      pair.counted > COPIED_WORK / genome.times
        ? raise(1, { crowd: undefined, tight: false })
        : undefined;
    const each = Math.max(1, once ? workOf(pair) - workOf(once) : workOf(pair) / few);
    const times = pair.halts ? Math.min(genome.times, Math.floor(COPIED_WORK / each)) : few;
    if (times <= few && !crowd && !tight) return pair;
    return raise(Math.max(times, few)) ?? pair;
  }

  /** With a jump from the end of its body back to the start, if the ISA has one that is always taken. */
  looped(genome: Genome): Genome | undefined {
    const ring = (this.#ring ??= this.#findRing());
    return ring.length === 0 ? undefined : { ...genome, ring };
  }

  #findRing(): Draft {
    const { survey } = this.findings;
    const { head: before, tail: after } = survey.frame;
    const jumps = survey.vocabulary.instructions.filter(
      ({ flow, writes }) => (flow.kind === "jump" || flow.kind === "branch") && writes.length === 0,
    );
    const dice = Dice.seeded(0);
    const input = randomInput(this.isa, dice, this.hints);
    for (let tries = 0; tries < RING_TRIES && jumps.length > 0; tries++) {
      const [back, head] = survey.aim(
        new StatementMaker(survey.vocabulary, dice),
        dice.pick(jumps),
      );
      const ring = this.raise({ before, body: [head, back], after, times: 1, input, steps: 20 });
      if (ring?.halts === false && ring.bytes === 0) return [head, back];
    }
    return [];
  }

  /** A real program as a parent for the search, if it is short enough to edit. */
  adopt(program: Program, input: unknown): Specimen | undefined {
    if (program.bytes.length > MAX_ADOPTED_BYTES) return undefined;
    return this.raise({ before: [], body: draftOf(program), after: [], times: 1, input });
  }

  /** For each instruction, the shortest programs that the checker knows to run it. */
  recipes(): Genome[] {
    const { recipes, survey } = this.findings;
    const { head, tail } = survey.frame;
    const input = randomInput(this.isa, this.dice, this.hints);
    return [...recipes.values()].flat().flatMap((recipe) => [
      { before: head, body: recipe, after: tail, times: Infinity, input },
      {
        before: [...head, ...recipe.slice(0, -1)],
        body: recipe.slice(-1),
        after: tail,
        times: Infinity,
        input,
      },
    ]);
  }

  /** One of the checker's random programs, made by up to `size` edits. */
  random(size?: number): Specimen | undefined {
    const { draft, input } = generate(this.isa, this.hints, this.dice, { halting: true, size });
    const { head, tail } = this.findings.survey.frame;
    const whole = { before: [], body: draft, after: [], times: 1, input };
    const specimen = this.raise(withBody(whole, head.length, draft.length - tail.length));
    return specimen?.halts ? specimen : undefined;
  }
}

function leadOf({ before, crowd }: Genome, program: Program, { entries }: Tally): number {
  const ahead = statementsOf(before).filter(({ definition }) => !definition.isDeclaration).length;
  const start = program.instructions[ahead + (crowd?.side === "before" ? crowd.copies : 0)];
  const isAhead = ({ address }: Instruction): boolean => address < (start?.address ?? 0);
  const leading = entries.filter(({ unit, instruction }) => !unit && isAhead(instruction));
  return sum(leading.map(({ runs }) => runs));
}

/** The genome's input, with the program in the place of its callee. */
function inputOf({ input, callee }: Genome, program: Program): unknown {
  if (callee === undefined) return input;
  const hex = /^(0x)?(?:[\da-f]{2})+$/i.exec(callee);
  const text = hex ? `${hex[1] ?? ""}${toHex(program.bytes)}` : disassemble(program);
  return everywhere(input, (value) => (value === callee ? text : value));
}

/**
 * Limits that stop a run where its tally stopped. An instruction that costs more than all before it
 * is refused for gas, so the time that it takes to work out its price is measured too.
 */
function stoppingLimits({ report: { steps, gas }, stoppedAt = 0 }: Tally): Partial<Limits> {
  return stoppedAt > gas ? { steps: steps + 1, gas: 2 * gas } : { steps };
}

/** The lowest memory limit under which a run goes as far. An ISA that frees late needs less than its `peak`. */
function leastMemory(
  program: Program,
  gasModel: GasModel,
  within: (memory?: number) => RunOptions,
  peak: number,
): number {
  const prepared = prepare(program, { backend: "closure", gasModel });
  const fits = (memory: number): boolean =>
    prepared.run({ ...within(memory), state: false }).trap?.code !== "OutOfMemory";
  let [low, high] = [0, Math.max(peak, 1)];
  while (high < LIMITS.memory && !fits(high)) [low, high] = [high + 1, 2 * high];
  // Within a sixteenth is tight enough, and each try is a whole run.
  while (high - low > high >> 4) {
    const middle = (low + high) >> 1;
    if (fits(middle)) high = middle;
    else low = middle + 1;
  }
  return high;
}
