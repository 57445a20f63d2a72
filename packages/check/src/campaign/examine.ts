/** One batch of a campaign: runs in which the laws are tried on one ISA. */
import { gasModelsOf, Rejection, type Isa } from "#core";
import { Dice } from "../generate/dice.ts";
import { aimOf, generate, study } from "../generate/generator.ts";
import type { Generated } from "../generate/generator.ts";
import { hintsFor, type Hints } from "../generate/hints.ts";
import type { Probe, Sample } from "../generate/probe.ts";
import { LAW_NAMES, LAWS, type LawName } from "../laws/index.ts";
import type { Claim, Subject } from "../laws/law.ts";
import { runsToReport } from "../laws/robust.ts";
import { TIERS, type Plugins } from "../plugins.ts";
import { caught, watchedLoop, watchedTask, type Ending } from "../watchdog.ts";
import { isTypedIsa, opaqueIn, waysTaken } from "../ways/coverage.ts";
import { counterexampleOf, type Counterexample } from "./failure.ts";
import type { Batch } from "./schedule.ts";
import { Tally, type Counts } from "./tally.ts";

export interface Failure extends Counterexample {
  readonly isa: string;
  readonly law: LawName;
  /** With the seed, this replays it. */
  readonly run: number;
}

export interface LawsJob extends Batch {
  readonly isa: string;
  readonly laws: readonly LawName[];
  /** By name; all of them if absent. */
  readonly backends: readonly string[] | undefined;
}

export interface LawsResult {
  readonly runs: number;
  readonly counts: Counts;
  readonly failures: readonly Failure[];
  /** The plugin hung, or threw as a program was made. More runs would only do so again. */
  readonly broken: boolean;
}

export function subjectOf(plugins: Plugins, isa: Isa, backends?: readonly string[]): Subject {
  const all = plugins.backends(isa);
  return {
    isa,
    hints: hintsFor(isa, plugins.ofKind<Hints>("check-hints")),
    backends: backends ? all.filter(({ name }) => backends.includes(name)) : all,
    tiers: (backends?.includes(TIERS) ?? true) ? plugins.backend(isa, TIERS) : undefined,
    gasModels: gasModelsOf(isa),
    target: plugins.weftTarget(isa.id),
  };
}

export function examineBatch(plugins: Plugins, job: LawsJob): LawsResult {
  const examiner = new Examiner(subjectOf(plugins, plugins.isa(job.isa), job.backends), job);
  const failures = examiner.examine();
  const { runs, tally, broken } = examiner;
  return { runs, counts: tally.counts, failures, broken };
}

interface Attempt {
  readonly law: LawName;
  readonly claim: Claim;
}

/** An attempt that went wrong, and how. */
interface Finding extends Attempt {
  readonly run: number;
  readonly ending: Ending<string | undefined>;
}

class Examiner {
  readonly tally = new Tally();
  /** How many have begun. */
  runs = 0;
  broken = false;
  readonly #subject: Subject;
  readonly #job: LawsJob;
  readonly #findings: Finding[] = [];
  /** Those that have not failed yet. */
  readonly #laws: Set<LawName>;
  /** What is running now, and so is to blame for a hang or an exception. */
  #current: Attempt | undefined;

  constructor(subject: Subject, job: LawsJob) {
    this.#subject = subject;
    this.#job = job;
    this.#laws = new Set(job.laws);
  }

  examine(): Failure[] {
    const { isa, hints } = this.#subject;
    const { seed, runs, laws, deadline, timeout } = this.#job;
    const needsPrograms = laws.some((law) => law !== "weft");
    let ending: Ending<unknown> = watchedTask(timeout, (beat) => {
      const watch = (sample: Sample): void => {
        beat();
        this.#screen(sample);
      };
      return needsPrograms && study(isa, hints, watch);
    });
    if (ending.kind === "returned") {
      ending = watchedLoop(timeout, () => {
        this.#current = undefined;
        this.#tryLaws(runs[this.runs++]!);
        return this.runs < runs.length && this.#laws.size > 0 && Date.now() < deadline;
      });
    }
    if (ending.kind !== "returned") {
      this.#findings.push({
        ...this.#blame(ending),
        ending,
        run: runs[Math.max(0, this.runs - 1)]!,
      });
    }
    return this.#findings.map(({ law, claim, run, ending }) => {
      const name = `check/${isa.id}/${law}/seed-${seed}-run-${run}`;
      const example = counterexampleOf(claim, ending, { name, isa: isa.id }, timeout);
      return { isa: isa.id, law, run, ...example };
    });
  }

  #tryLaws(run: number): void {
    const { seed } = this.#job;
    let generated: Generated | undefined;
    const grown = (): Generated => (generated ??= this.#generate(run));
    const count = this.tally.add.bind(this.tally);
    for (const law of this.#laws) {
      const dice = Dice.seeded(seed, run, LAW_NAMES.indexOf(law));
      this.tally.add("laws", law);
      for (const claim of LAWS[law].claims({ ...this.#subject, dice, grown, count })) {
        const attempt = (this.#current = { law, claim });
        const ending = caught(() => claim.test());
        this.#current = undefined;
        if (ending.kind === "returned" && ending.value === undefined) continue;
        this.#findings.push({ ...attempt, run, ending });
        this.#laws.delete(law);
        break;
      }
    }
  }

  #generate(run: number): Generated {
    const { isa, hints } = this.#subject;
    const aim = aimOf(isa, hints, this.#job.seed, run);
    const dice = Dice.seeded(this.#job.seed, run);
    const generated = generate(isa, hints, dice, { ...aim, screen: this.#screen });
    this.#current = undefined;
    this.#record(generated.run);
    if (isTypedIsa(isa)) this.#recordWays(generated);
    return generated;
  }

  readonly #screen = (sample: Sample): boolean => {
    this.#current = { law: "robust", claim: runsToReport(this.#subject.isa, sample) };
    return true;
  };

  #record({ program, report, trace }: Probe): void {
    const { tally } = this;
    tally.add("programs", "all");
    tally.add("programs", "instructions", program.instructions.length);
    if (report.trap) tally.add("traps", report.trap.code);
    else tally.add("programs", "halted");
    const distinct = new Set(trace);
    if (!report.trap && distinct.size < trace.length) tally.add("programs", "looping");
    for (const name of new Set([...distinct].map(({ definition }) => definition.name))) {
      tally.add("instructions", name);
    }
  }

  #recordWays({ run, input }: Generated): void {
    const { isa, hints } = this.#subject;
    const chart = study(isa, hints).chart();
    if (!this.tally.counts.has("ways")) {
      for (const name of chart.routes.keys()) this.tally.add("ways", name, 0);
      for (const reason of opaqueIn(chart)) this.tally.add("opaque", JSON.stringify(reason), 0);
    }
    for (const name of waysTaken(run.program, input)) {
      if (chart.routes.has(name)) this.tally.add("ways", name);
    }
  }

  /** What the hints or the generator threw is no claim's fault, and ends the campaign. */
  #blame(ending: Exclude<Ending<unknown>, { kind: "returned" }>): Attempt {
    const attempt = this.#current;
    this.broken = true;
    if (ending.kind === "threw") {
      if (attempt && caught(() => attempt.claim.test()).kind === "threw") return attempt;
      throw ending.error;
    }
    if (attempt) return attempt;
    throw new Rejection(`making a program for ${this.#subject.isa.id} hangs, perhaps in its hints`);
  }
}
