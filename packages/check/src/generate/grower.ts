import type { Definition } from "#core";
import { atEdgesOfMemory } from "../ways/boundaries.ts";
import type { Chart } from "../ways/chart.ts";
import { scriptOf } from "../ways/scene.ts";
import { accessesOf } from "../ways/sighting.ts";
import type { Take } from "../ways/stage.ts";
import type { Dice } from "./dice.ts";
import { copyOf, Mark, statementsOf, type Draft, type Statement } from "./draft.ts";
import { draftFrom, type Hints } from "./hints.ts";
import type { Idiom } from "./idioms.ts";
import { withCodeRewritten } from "./rewriting.ts";
import type { Probe, Sample } from "./probe.ts";
import type { Recipe } from "./recipes.ts";
import { StatementMaker } from "./statements.ts";
import type { Survey } from "./survey.ts";

/** A sample, and how it ran. */
export interface Grown extends Sample {
  readonly run: Probe;
}

/** What a grower works from. */
export interface Soil {
  readonly survey: Survey;
  readonly idioms: readonly (readonly Idiom[])[];
  readonly recipes: ReadonlyMap<Definition, readonly Recipe[]>;
  readonly hints: Hints | undefined;
  /** For a typed ISA. */
  readonly chart: Chart | undefined;
  /** Runs a candidate. Undefined rules it out. */
  readonly attempt: (sample: Sample) => Probe | undefined;
}

/** An edited draft, what is new in it, and where the next edit had best go. */
interface Edit {
  readonly draft: Draft;
  readonly added: Draft;
  readonly cursor: number;
}

const TRIES = 3;
const GOAL_TRIES = 8;
const MAX_BURST = 4;
/** How many statements a jump or a construct may span. */
const REACH = 5;

/** Makes one program by edits, and keeps each edit after which it still verifies and halts. */
export class Grower {
  grown: Grown;
  /** The edits that were dropped because they trapped. */
  readonly rejects: Grown[] = [];
  readonly #soil: Soil;
  readonly #dice: Dice;
  readonly #maker: StatementMaker;
  /** A program that favours a few instructions makes them meet. */
  readonly #favourites: readonly Definition[];
  #cursor: number;
  /** Instructions to add at once. It rises while edits succeed, which saves runs. */
  #burst = 1;

  constructor(soil: Soil, dice: Dice, start: Grown) {
    const { vocabulary } = soil.survey;
    this.grown = start;
    this.#soil = soil;
    this.#dice = dice;
    this.#maker = new StatementMaker(vocabulary, dice);
    this.#maker.remember(statementsOf(start.draft));
    this.#favourites = dice.list(2, 6, () => dice.pick(vocabulary.instructions));
    this.#cursor = endOf(start.draft);
  }

  /** Tries to add something. */
  extend(): void {
    const [dice, { idioms, hints, survey, chart }] = [this.#dice, this.#soil];
    if (idioms.length > 0 && dice.oneIn(8)) {
      const { before, after } = dice.pick(dice.pick(idioms));
      const edit = this.#insert(copyOf([...before, ...after]));
      this.#try({ ...edit, cursor: edit.cursor - after.length });
    } else if (hints?.phrase && dice.oneIn(3)) {
      this.#try(this.#insert(draftFrom(survey.isa, hints.phrase(dice), this.grown.input)));
    } else if (chart && dice.oneIn(4)) {
      this.#addScene(chart);
    } else {
      const goal = dice.pick(dice.oneIn(2) ? this.#favourites : survey.vocabulary.instructions);
      if (goal.flow.kind !== "halt") this.reach(goal, TRIES);
    }
  }

  /** Tries to add a scene so that it runs: anywhere, or else before all the rest. */
  addTake({ body, scene }: Take): void {
    const { definition } = scene.statement;
    if (this.#try(this.#insert(copyOf(body)), definition)) return;
    const [{ draft }, added] = [this.grown, copyOf(body)];
    const at = this.#inside(draft, 0);
    this.#try({ draft: draft.toSpliced(at, 0, ...added), added, cursor: at + added.length });
  }

  /** Tries to make the program store over one of its own instructions. No edit may come after it. */
  rewriteCode(): void {
    const { chart } = this.#soil;
    for (let i = 0; chart && i < TRIES; i++) {
      const draft = withCodeRewritten(this.grown, chart, this.#maker, this.#dice);
      if (draft && this.#try({ draft, added: [], cursor: this.#cursor })) return;
    }
  }

  /** Chance seldom gives an address that hits, or the values that a rare way needs. A scene does. */
  #addScene(chart: Chart): void {
    const dice = this.#dice;
    const all = [...chart.routes.values()];
    const withMemory = all.filter(({ way }) => accessesOf(way).length > 0);
    const pool = withMemory.length > 0 && dice.oneIn(2) ? withMemory : all;
    // An instruction that has many ways is to be no likelier than another.
    const definitionOf = ({ take }: (typeof all)[number]): Definition =>
      take.scene.statement.definition;
    const definition = dice.pick([...new Set(pool.map(definitionOf))]);
    const routes = pool.filter((each) => definitionOf(each) === definition);
    if (routes.length === 0) return;
    const route = dice.pick(routes);
    const edges = dice.oneIn(4) ? [...atEdgesOfMemory(route)] : [];
    const take = chart.attempt(
      route,
      edges.length > 0 ? dice.pick(edges) : { way: route.way },
      dice,
    );
    if (!take) return;
    // Without its prelude, it loads whatever the rest of the program has stored there.
    const body = dice.oneIn(2) ? scriptOf({ ...take.scene, prelude: [] }).draft : take.body;
    this.#try(this.#insert(copyOf(body)), definition);
  }

  /** Tries to add an instruction so that it runs. */
  reach(goal: Definition, tries = GOAL_TRIES): boolean {
    for (let i = 0; i < tries; i++) {
      if (this.#try(this.#withInstruction(goal, i), goal)) return true;
    }
    return false;
  }

  #withInstruction(goal: Definition, failures: number): Edit {
    const [dice, maker, { survey, recipes }] = [this.#dice, this.#maker, this.#soil];
    const ways = recipes.get(goal);
    const recipe = ways && failures > 0 ? dice.pick(ways) : undefined;
    if (recipe && failures % 2 === 0) return this.#insert(recipe);
    const fed =
      recipe?.slice(0, -1) ?? maker.feeders(Math.min(failures, 1), Math.min(failures + 1, 3));
    maker.remember(fed);
    if (goal.flow.kind === "indirect" && survey.vocabulary.carriers.length > 0 && !dice.oneIn(4)) {
      const [from, to] = maker.computed(goal);
      const edit = this.#insert([...fed, ...from]);
      const at = this.#inside(edit.draft, edit.cursor + dice.int(0, REACH));
      return { ...edit, draft: edit.draft.toSpliced(at, 0, ...to) };
    }
    const [statement, partner] = survey.aim(maker, goal);
    let added = [...fed, statement];
    if (goal.flow.kind === "indirect" && partner instanceof Mark) {
      added = withAddress(added, partner, dice);
    }
    if (partner instanceof Mark && !added.some(({ operands }) => operands.includes(partner))) {
      const { straight } = survey.vocabulary;
      const count = straight.length > 0 ? this.#burst - 1 : 0;
      const more = dice.list(count, count, () => maker.make(dice.pick(straight)));
      return this.#insert([...added, ...more]);
    }
    const { draft, cursor } = this.#insert(added);
    const backward = goal.flow.kind === "branch" && dice.oneIn(4);
    const place = backward ? cursor - 1 - dice.int(1, REACH) : cursor + dice.int(0, REACH);
    const at = this.#inside(draft, place);
    return { draft: draft.toSpliced(at, 0, partner), added, cursor };
  }

  #insert(added: Draft): Edit {
    const { draft } = this.grown;
    const anywhere = this.#dice.int(0, draft.length);
    const at = this.#inside(
      draft,
      this.#dice.pick([this.#cursor, this.#cursor, endOf(draft), anywhere]),
    );
    return { draft: draft.toSpliced(at, 0, ...added), added, cursor: at + added.length };
  }

  #inside(draft: Draft, place: number): number {
    const { head, tail } = this.#soil.survey.frame;
    return Math.max(head.length, Math.min(place, draft.length - tail.length));
  }

  #try({ draft, added, cursor }: Edit, goal?: Definition): boolean {
    const { input, run: before } = this.grown;
    const run = this.#soil.attempt({ draft, input });
    const burst = this.#burst;
    this.#burst = 1;
    if (!run || (goal && !run.trace.some(({ definition }) => definition === goal))) return false;
    if (run.report.status !== "halted") {
      // A run that is too costly for the probe might be far too costly under another gas model.
      if (run.report.trap?.code !== "OutOfGas") this.rejects.push({ draft, input, run });
      return false;
    }
    const skipped = new Set(before.trace).size - new Set(run.trace).size;
    if (skipped >= (goal?.flow.kind === "next" ? 0 : REACH / 2)) return false;
    this.grown = { draft, input, run };
    this.#cursor = cursor;
    this.#burst = Math.min(burst + 1, MAX_BURST);
    this.#maker.remember(statementsOf(added));
    return true;
  }
}

/** The last place that is likely to run. */
export function endOf(draft: Draft): number {
  const last = draft.findLastIndex((item) => !(item instanceof Mark));
  return draft[last]?.definition?.flow.kind === "halt" ? last : draft.length;
}

/** Puts the address of `mark` in place of some number, in the hope that a computed jump takes it. */
function withAddress(statements: Statement[], mark: Mark, dice: Dice): Statement[] {
  const index = dice.int(Math.max(0, statements.length - 2), statements.length - 1);
  const { definition, operands } = statements[index]!;
  const at = operands.findLastIndex((value) => typeof value === "number");
  return at < 0
    ? statements
    : statements.with(index, { definition, operands: operands.with(at, mark) });
}
