/** Holds another implementation of an ISA to its description, on random programs. */
import { Rejection, type Definition, type Isa } from "#core";
import type { Divergence } from "../against/batch.ts";
import { keyOf, WHOLE_PROGRAM } from "../against/contrast.ts";
import { pluginsOf, type Checked } from "../campaign/check.ts";
import { faultOf } from "../campaign/failure.ts";
import { DEFAULT_SEED, DEFAULT_TIMEOUT, runsOf } from "../campaign/schedule.ts";
import type { CampaignOptions } from "../campaign/schedule.ts";
import { Tally } from "../campaign/tally.ts";
import { Dice } from "../generate/dice.ts";
import { statementsOf } from "../generate/draft.ts";
import { aimOf, generate, study } from "../generate/generator.ts";
import { hintsFor, type Hints } from "../generate/hints.ts";
import { loadLibrariesOf, type Sample } from "../generate/probe.ts";
import { Minimiser } from "../shrink/minimise.ts";
import { smallerSamples } from "../shrink/sample.ts";
import { watchedTask } from "../watchdog.ts";
import { CommandSession } from "./command-session.ts";
import { functionSession } from "./function-session.ts";
import { fieldsOf, type Implementation, type Response, type Session } from "./protocol.ts";
import { caseOf, culpritOf, faultIn, trialOf, type Fault, type Trial } from "./trial.ts";

export interface ImplementationReport {
  /** The version of this format. */
  readonly format: 1;
  /** Whether something was compared, and nothing was found. */
  readonly passed: boolean;
  readonly isa: string;
  readonly seed: number;
  /** How many it was asked to run, and for how many it gave a report. */
  readonly programs: number;
  readonly compared: number;
  /** For each part of a report, how often it was given. */
  readonly fields: Readonly<Record<string, number>>;
  /** For each instruction, how many of the compared programs ran it. */
  readonly instructions: Readonly<Record<string, number>>;
  /** Why it declined programs, and how often. */
  readonly declined: Readonly<Record<string, number>>;
  /** In the order of the ISA's instructions. The second outcome may be `crashed`, `hung` or `garbled`. */
  readonly divergences: readonly Divergence[];
}

const DEFAULT_RUNS = 2000;
/** A shrink ends after this many questions, or once the command has been started this many times. */
const [MAX_SHRINK_QUESTIONS, MAX_SHRINK_RESTARTS] = [1500, 24];
/** While shrinking, a hang is a wait of this many milliseconds beyond thrice the slowest answer. */
const SHRINK_PATIENCE = 250;

/**
 * Looks for programs on which an implementation differs from the ISA `id`. A string is a shell command
 * that reads a case on each line and writes a report on each line. There is one worker.
 */
export async function checkImplementation(
  given: Checked,
  id: string,
  implementation: Implementation | string,
  options: CampaignOptions = {},
): Promise<ImplementationReport> {
  const { time = Infinity, signal, onProgress } = options;
  const plugins = pluginsOf(given);
  const isa = plugins.isa(id);
  const { first, stride, count } = runsOf(options, DEFAULT_RUNS);
  await loadLibrariesOf(isa);
  const session =
    typeof implementation === "string"
      ? new CommandSession(implementation)
      : functionSession(implementation);
  const hints = hintsFor(isa, plugins.ofKind<Hints>("check-hints"));
  const search = new Search(isa, hints, session, options);
  const started = Date.now();
  try {
    for (let runs = 1; runs <= count && !signal?.aborted && !search.isHopeless; runs++) {
      await search.tryRun(first + stride * (runs - 1));
      const share = Math.max(runs / count, (Date.now() - started) / (1000 * time));
      onProgress?.({ runs, share: Math.min(share, 1), findings: search.found.size });
      if (share >= 1) break;
    }
  } finally {
    await session.close();
  }
  return search.report();
}

class Search {
  /** By `keyOf`. */
  readonly found = new Map<string, Divergence>();
  /** It fails on the least program, so every other would fail too. */
  isHopeless = false;
  readonly #isa: Isa;
  readonly #hints: Hints | undefined;
  readonly #session: Session;
  readonly #seed: number;
  /** In milliseconds. */
  readonly #timeout: number;
  readonly #signal: AbortSignal | undefined;
  readonly #tally = new Tally();
  /** The keys of the faults that have been shrunk, as they looked before and after. */
  readonly #explained = new Set<string>();
  #slowest: number | undefined;
  #questions = 0;

  constructor(isa: Isa, hints: Hints | undefined, session: Session, options: CampaignOptions) {
    this.#isa = isa;
    this.#hints = hints;
    this.#session = session;
    this.#seed = options.seed ?? DEFAULT_SEED;
    this.#timeout = 1000 * (options.timeout ?? DEFAULT_TIMEOUT);
    this.#signal = options.signal;
  }

  /** A known fault must not hide a rare one, so a run that meets one is made again without it. */
  async tryRun(run: number): Promise<void> {
    const divergences = [...this.found.values()];
    const stoppers = divergences.filter(({ outcomes }) =>
      ["hung", "crashed"].includes(outcomes[1]),
    );
    if ((await this.#try(run, stoppers)) === "known") await this.#try(run, divergences);
  }

  report(): ImplementationReport {
    const [tally, order] = [this.#tally, Object.keys(this.#isa.instructions)];
    const compared = tally.of("programs", "compared");
    return {
      format: 1,
      passed: compared > 0 && this.found.size === 0,
      isa: this.#isa.id,
      seed: this.#seed,
      programs: tally.of("programs", "all"),
      compared,
      fields: tally.table("fields"),
      instructions: tally.table("instructions", order),
      declined: tally.table("refusals"),
      divergences: [...this.found.values()].sort(
        (a, b) => order.indexOf(a.instruction) - order.indexOf(b.instruction),
      ),
    };
  }

  async #try(run: number, avoided: readonly Divergence[]): Promise<"known" | undefined> {
    const trial = this.#generate(run, new Set(avoided.map(({ instruction }) => instruction)));
    if (!trial) return undefined;
    const response = await this.#ask(trial, this.#timeout);
    this.#record(trial, response);
    const fault = faultIn(trial, response);
    if (!fault) return undefined;
    const keyFor = (instruction: string): string =>
      keyOf({ instruction, outcomes: fault.outcomes });
    if (trial.run.trace.some(({ definition }) => this.#explained.has(keyFor(definition.name)))) {
      return "known";
    }

    const [least, leastFault] = await this.#shrink(trial, fault);
    const { head, tail } = study(this.#isa, this.#hints).survey.frame;
    const frame = statementsOf([...head, ...tail]).map(({ definition }) => definition.name);
    const instruction = culpritOf(least, leastFault, frame);
    const { outcomes, message } = leastFault;
    const key = keyOf({ instruction, outcomes });
    this.#explained.add(key).add(keyFor(instruction));
    this.isHopeless = instruction === WHOLE_PROGRAM;
    if (this.found.has(key)) return "known";
    const name = `${this.#isa.id}-against-implementation/${key.replaceAll(" ", "-")}`;
    this.found.set(key, { instruction, outcomes, run, message, case: caseOf(least, name) });
    return undefined;
  }

  #generate(run: number, avoided: ReadonlySet<string>): Trial | undefined {
    const isAvoided = ({ definition }: { definition: Definition }): boolean =>
      avoided.has(definition.name);
    const screen = ({ draft }: Sample): boolean => !statementsOf(draft).some(isAvoided);
    const [isa, hints, dice] = [this.#isa, this.#hints, Dice.seeded(this.#seed, run)];
    const attempt = (halting: boolean): Trial | undefined =>
      this.#trialOf(
        generate(isa, hints, dice, { ...aimOf(isa, hints, this.#seed, run), screen, halting }),
      );
    // The timeout is the implementation's, and may be far too short for making a program.
    const patience = Math.max(this.#timeout, 1000 * DEFAULT_TIMEOUT);
    const ending = watchedTask(patience, (beat) => {
      study(isa, hints, beat);
      return attempt(false) ?? attempt(true);
    });
    if (ending.kind === "returned") return ending.value;
    if (ending.kind === "threw" && ending.error instanceof Rejection) {
      if (avoided.size > 0) return undefined;
      throw ending.error;
    }
    const message = `run ${run} of seed ${this.#seed} failed: ${faultOf(ending, patience)!}`;
    throw new Rejection([{ message, hint: `try \`vmloom check ${this.#isa.id}\` first` }]);
  }

  #trialOf(sample: Sample): Trial | undefined {
    return trialOf(this.#isa, sample, `${this.#isa.id}/${++this.#questions}`);
  }

  async #ask({ question }: Trial, milliseconds: number): Promise<Response> {
    const started = performance.now();
    const response = await this.#session.ask(question, milliseconds);
    if (response.kind !== "hung") {
      this.#slowest = Math.max(this.#slowest ?? 0, performance.now() - started);
    }
    return response;
  }

  #record({ run }: Trial, response: Response): void {
    const tally = this.#tally;
    tally.add("programs", "all");
    if (response.kind === "declined") tally.add("refusals", response.message);
    if (response.kind !== "answered") return;
    tally.add("programs", "compared");
    for (const path of fieldsOf(response.answer).keys()) tally.add("fields", path);
    for (const name of new Set(run.trace.map(({ definition }) => definition.name))) {
      tally.add("instructions", name);
    }
  }

  /** The simplest trial found that goes wrong in the same kind of way. */
  async #shrink(trial: Trial, fault: Fault): Promise<[Trial, Fault]> {
    const minimiser = new Minimiser(trial.sample, smallerSamples);
    let best: [Trial, Fault] = [trial, fault];
    let [questions, restarts] = [0, 0];
    for (let next = minimiser.next(); !next.done; next = minimiser.next()) {
      const smaller = this.#trialOf(next.value);
      if (!smaller) continue;
      const patience = Math.round(SHRINK_PATIENCE + 3 * (this.#slowest ?? Infinity));
      const response = await this.#ask(smaller, Math.min(patience, this.#timeout));
      const found = faultIn(smaller, response);
      if (found?.kind === fault.kind) {
        minimiser.accept(next.value);
        best = [smaller, found];
      }
      if (response.kind !== "answered" && response.kind !== "declined") restarts++;
      const isSpent = ++questions >= MAX_SHRINK_QUESTIONS || restarts >= MAX_SHRINK_RESTARTS;
      if (isSpent || this.#signal?.aborted) break;
    }
    if (fault.kind !== "hung" || best[0] === trial) return best;
    // On a busy machine, a candidate may only have seemed to hang.
    const confirmed = faultIn(best[0], await this.#ask(best[0], this.#timeout));
    return confirmed?.kind === "hung" ? [best[0], confirmed] : [trial, fault];
  }
}
