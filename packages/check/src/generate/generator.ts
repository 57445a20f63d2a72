import { Rejection, type Definition, type Isa, type Program } from "#core";
import { Chart, type Route } from "../ways/chart.ts";
import { goesOn, groupsOf, isTypedIsa } from "../ways/coverage.ts";
import { Stage, type Take } from "../ways/stage.ts";
import { Dice } from "./dice.ts";
import { Grower, type Grown, type Soil } from "./grower.ts";
import { draftFrom, type Hints } from "./hints.ts";
import { findIdioms, type Attempt } from "./idioms.ts";
import { randomInput } from "./inputs.ts";
import { LIMITS, probe, type Probe, type Sample } from "./probe.ts";
import { revealed } from "./reveal.ts";
import { findRecipes } from "./recipes.ts";
import { Survey } from "./survey.ts";

export interface GenerateOptions {
  /** The most edits that make a program. Each adds a few instructions. */
  readonly size?: number;
  /** Whether the program must halt. Otherwise some end in a trap. */
  readonly halting?: boolean;
  /** An instruction that the program should run, even if all that it can do is trap. */
  readonly goal?: Definition;
  /** Ways through instructions that the program should take. */
  readonly ways?: readonly Route[];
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

/** What one run of a campaign aims at. In a typed ISA, every other run takes some of its ways. */
export function aimOf(
  isa: Isa,
  hints: Hints | undefined,
  seed: number,
  run: number,
): Pick<GenerateOptions, "goal" | "ways"> {
  const groups = isTypedIsa(isa) ? groupsOf(study(isa, hints).chart()) : [];
  const turn = groups.length > 0 ? run >> 1 : run;
  if (groups.length > 0 && run % 2 === 1) return { ways: groups[(turn + seed) % groups.length] };
  const definitions = Object.values(isa.instructions);
  return turn < GOAL_ROUNDS * definitions.length
    ? { goal: definitions[turn % definitions.length] }
    : {};
}

/** What has been learnt about an ISA. It depends on no seed, so any one run can be replayed. */
interface Findings extends Omit<Soil, "attempt" | "chart"> {
  /** It is made when it is first asked for, and kept. */
  chart(): Chart;
  readonly newChart: () => Chart;
}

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
  const input = (hints?.input ? inputs : [undefined, ...inputs]).find(halts);
  const attempt = attemptOn(input);
  // Programs that hints write have loops and calls of their own.
  const idioms = hints?.program ? [] : findIdioms(survey, attempt);
  const recipes = findRecipes(survey, attempt);
  const newChart = (): Chart =>
    new Chart(new Stage(survey, input, (draft) => watch?.({ draft, input })), recipes);
  let chart = isTypedIsa(isa) ? newChart() : undefined;
  findings.set(isa, {
    survey,
    idioms,
    recipes,
    hints,
    newChart,
    chart: () => (chart ??= newChart()),
  });
  // Whoever asked first is not told of the programs that are tried for others later.
  watch = undefined;
  return findings.get(isa)!;
}

/** A program that verifies, with its input. What the plugin throws passes through. */
export function generate(
  isa: Isa,
  hints: Hints | undefined,
  dice: Dice,
  { size = SIZE, halting = false, goal, ways = [], screen }: GenerateOptions = {},
): Generated {
  const attempt = (sample: Sample): Probe | undefined =>
    screen?.(sample) === false ? undefined : probe(isa, sample);
  const known = study(isa, hints);
  const chart = isTypedIsa(isa) ? known.chart() : undefined;
  const soil: Soil = { ...known, chart, attempt };
  const takes = ways.flatMap((route) => chart?.reach(route, dice) ?? []);
  const lone = ways.every(goesOn) ? undefined : takes.pop();
  const staged = lone && stagedStart(soil, lone, halting);
  const isAimed = goal !== undefined || ways.length > 0;
  const { start, written } = staged ?? startOf(soil, dice, halting || isAimed);
  if (start.run.report.status !== "halted") return { ...start, rejects: [] };

  const grower = new Grower(soil, dice, start);
  for (let edits = written ? dice.int(-3, 2) : dice.int(1, size); edits > 0; edits--) {
    grower.extend();
  }
  for (const take of takes) grower.addTake(take);
  const ending = goal ?? (written ? undefined : dice.pick(soil.survey.vocabulary.instructions));
  const reached = !ending || grower.reach(ending);
  if (isa.fetchesFrom && !isAimed && dice.oneIn(2)) grower.rewriteCode();
  const traps = !halting && ways.length === 0 && (goal ? !reached : dice.oneIn(6));
  const { grown, rejects } = grower;
  const chosen = (traps ? rejects.at(-1) : undefined) ?? revealed(soil, grown);
  return { ...chosen, rejects };
}

/** A scene that may end the program comes first in it, as it may hold addresses of its own code. */
function stagedStart(
  soil: Soil,
  { body }: Take,
  halting: boolean,
): { start: Grown; written: boolean } | undefined {
  const sample = { draft: soil.survey.framed(body), input: soil.chart!.stage.input };
  const run = soil.attempt(sample);
  const trap = run?.report.trap?.code;
  if (!run || (halting ? trap !== undefined : trap === "OutOfGas")) return undefined;
  return { start: { ...sample, run }, written: true };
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
