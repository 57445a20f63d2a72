import { Rejection, type Definition, type Isa, type Program } from "#core";
import { Dice } from "./dice.ts";
import { Grower, type Grown, type Soil } from "./grower.ts";
import { draftFrom, type Hints } from "./hints.ts";
import { findIdioms, type Attempt } from "./idioms.ts";
import { randomInput } from "./inputs.ts";
import { LIMITS, probe, type Probe, type Sample } from "./probe.ts";
import { findRecipes } from "./recipes.ts";
import { Survey } from "./survey.ts";

export interface GenerateOptions {
  /** The most edits that make a program. Each adds a few instructions. */
  readonly size?: number;
  /** Whether the program must halt. Otherwise some end in a trap. */
  readonly halting?: boolean;
  /** An instruction that the program should run, even if all that it can do is trap. */
  readonly goal?: Definition;
  /** Sees each candidate before it runs, and may rule it out with false. */
  readonly screen?: (sample: Sample) => boolean;
}

export interface Generated extends Grown {
  /** Candidates on the way to it that verified, but trapped. */
  readonly rejects: readonly Grown[];
}

const SIZE = 12;
const START_TRIES = 20;

/** How many of the first runs aim at each instruction, so that a short campaign covers them all. */
export const GOAL_ROUNDS = 3;

/** What a campaign's run aims at, if anything. */
export function goalOf(isa: Isa, run: number): Definition | undefined {
  const definitions = Object.values(isa.instructions);
  return run < GOAL_ROUNDS * definitions.length ? definitions[run % definitions.length] : undefined;
}

/** What has been learnt about an ISA. It depends on no seed, so any one run can be replayed. */
type Findings = Omit<Soil, "attempt">;

const findings = new WeakMap<Isa, Findings>();

/** Takes up to a second, the first time. `watch` sees each candidate before it runs. */
export function study(isa: Isa, hints?: Hints, watch?: (sample: Sample) => unknown): Findings {
  const known = findings.get(isa);
  if (known && known.hints === hints) return known;
  const survey = new Survey(isa, (draft) => watch?.({ draft, input: undefined }));
  const attemptOn =
    (input: unknown): Attempt =>
    (draft, steps) => {
      watch?.({ draft, input });
      return quietly(() => probe(isa, { draft, input }, steps));
    };
  const dice = Dice.seeded(0);
  const inputs = dice.list(START_TRIES, START_TRIES, () => randomInput(isa, dice, hints));
  const halts = (input: unknown): boolean =>
    attemptOn(input)(survey.framed([]), LIMITS.steps)?.report.status === "halted";
  const attempt = attemptOn((hints?.input ? inputs : [undefined, ...inputs]).find(halts));
  // Programs that hints write have loops and calls of their own.
  const idioms = hints?.program ? [] : findIdioms(survey, attempt);
  const recipes = findRecipes(survey, attempt);
  findings.set(isa, { survey, idioms, recipes, hints });
  return findings.get(isa)!;
}

/** A program that verifies, with its input. What the plugin throws passes through. */
export function generate(
  isa: Isa,
  hints: Hints | undefined,
  dice: Dice,
  { size = SIZE, halting = false, goal, screen }: GenerateOptions = {},
): Generated {
  const attempt = (sample: Sample): Probe | undefined =>
    screen?.(sample) === false ? undefined : probe(isa, sample);
  const soil: Soil = { ...study(isa, hints), attempt };
  const { start, written } = startOf(soil, dice, halting || goal !== undefined);
  if (start.run.report.status !== "halted") return { ...start, rejects: [] };

  const grower = new Grower(soil, dice, start);
  for (let edits = written ? dice.int(-3, 2) : dice.int(1, size); edits > 0; edits--) {
    grower.extend();
  }
  const ending = goal ?? (written ? undefined : dice.pick(soil.survey.vocabulary.instructions));
  const reached = !ending || grower.reach(ending);
  const traps = !halting && (goal ? !reached : dice.oneIn(6));
  const { grown, rejects } = grower;
  return { ...((traps ? rejects.at(-1) : undefined) ?? grown), rejects };
}

/** A program that the hints wrote, most of the time; otherwise the least that the ISA takes. */
function startOf(soil: Soil, dice: Dice, halting: boolean): { start: Grown; written: boolean } {
  const { hints, survey } = soil;
  const { isa } = survey;
  for (let tries = 0; tries < START_TRIES; tries++) {
    const input = randomInput(isa, dice, hints);
    const source = hints?.program && !dice.oneIn(3) ? hints.program(dice) : undefined;
    const written = source !== undefined;
    const draft = written ? draftFrom(isa, source, input) : survey.framed([]);
    const run = soil.attempt({ draft, input });
    const mayTrap = written && !halting && run?.report.trap?.code !== "OutOfGas";
    if (run && (run.report.status === "halted" || mayTrap)) {
      return { start: { draft, input, run }, written };
    }
  }
  const hint = "give it hints with an `input` or a `program` that it takes; see docs/testing.md";
  throw new Rejection([{ message: `no program for ${isa.id} was found that halts`, hint }]);
}

/** The laws report a plugin that throws. To a search, it is one more candidate that fails. */
function quietly<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export interface RandomProgram {
  readonly program: Program;
  /** As JSON; undefined for an ISA that takes none. */
  readonly input: unknown;
}

/** A program that verifies and halts within 2,000 steps, and its input. The seed decides both. */
export function randomProgram(
  isa: Isa,
  seed: number,
  { hints, size }: { readonly hints?: Hints; readonly size?: number } = {},
): RandomProgram {
  const { run, input } = generate(isa, hints, Dice.seeded(seed), { size, halting: true });
  return { program: run.program, input };
}
