/** The ways through an ISA's instructions, and how to write a program that takes each. */
import type { Definition, Way } from "#core";
import { Dice } from "../generate/dice.ts";
import { Mark, type Statement } from "../generate/draft.ts";
import type { Recipe } from "../generate/recipes.ts";
import { StatementMaker } from "../generate/statements.ts";
import { classOf } from "./classes.ts";
import { Director, type Direction } from "./director.ts";
import { rangeOf } from "./operands.ts";
import { inputsOf, withOperand, type Scene } from "./scene.ts";
import { nameOfWay } from "./sighting.ts";
import { equalTo, unknownsIn } from "./solve.ts";
import type { Stage, Take } from "./stage.ts";

/** One way, and a take of its instruction that has the meaning that it is part of. */
export interface Route {
  /** From `nameOfWay`. */
  readonly name: string;
  readonly way: Way;
  readonly take: Take;
}

/** An instruction is tried until this many takes in a row show nothing new, or this many in all. */
const [PATIENCE, MOST_TAKES] = [4, 40];
const REACH_TRIES = 6;
/** The address that a jump must land on moves with the code that computes it. */
const LANDING_ROUNDS = 4;

export class Chart {
  readonly stage: Stage;
  readonly director: Director;
  /** By name, in the order of the instructions. */
  readonly routes = new Map<string, Route>();
  /** A take of each instruction that has been seen to run, without a trap if that has been seen. */
  readonly takes = new Map<Definition, Take>();
  readonly #recipes: ReadonlyMap<Definition, readonly Recipe[]>;

  /** It depends on no seed. */
  constructor(stage: Stage, recipes: ReadonlyMap<Definition, readonly Recipe[]>) {
    this.stage = stage;
    this.#recipes = recipes;
    const dice = Dice.seeded(0);
    const { instructions, feeders } = stage.survey.vocabulary;
    for (const definition of feeders)
      for (const scene of this.atEdges(definition, dice)) this.note(stage.run(scene));
    for (const definition of instructions) {
      for (let [takes, idle] = [0, 0]; takes < MOST_TAKES && idle < PATIENCE; takes++) {
        const isNew = this.note(stage.run(this.improvised(definition, dice)));
        idle = isNew || !this.takes.has(definition) ? 0 : idle + 1;
      }
    }
    this.director = new Director(stage, [...this.takes.values()]);
  }

  /** A scene with values from the stage's store, or else one that the generator found to run. */
  improvised(definition: Definition, dice: Dice): Scene {
    const scene = this.stage.bare(definition, dice);
    const recipes = this.#recipes.get(definition);
    if (!recipes || !dice.oneIn(4)) return this.stage.furnished(scene, dice);
    const recipe = dice.pick(recipes);
    return {
      ...scene,
      prelude: recipe.slice(0, -1),
      statement: dice.oneIn(2) ? recipe.at(-1)! : scene.statement,
    };
  }

  /** Scenes that have each boundary of each of an instruction's numbers. */
  *atEdges(definition: Definition, dice: Dice): Generator<Scene> {
    const { stage } = this;
    for (const operand of definition.operands) {
      const range = rangeOf(stage.isa, definition, operand);
      if (!range) continue;
      const isPlace = stage.survey.vocabulary.pointers.has(operand);
      const others = isPlace
        ? []
        : dice.list(6, 6, () => range.wrap(dice.bigInt(range.min, range.max)));
      for (const number of [...range.edges, ...others]) {
        const scene = stage.bare(definition, dice);
        yield stage.furnished(
          { ...scene, statement: withOperand(scene.statement, operand, range.make(number)) },
          dice,
        );
      }
    }
  }

  /** Learns from a take. True if it shows a way that was not known. */
  note(take: Take | undefined): boolean {
    if (!take) return false;
    const { definition } = take.scene.statement;
    const [known, { size }] = [this.takes.get(definition), this.routes];
    const rank = ({ trap, scene }: Take): number =>
      (trap ? 2 : 0) + Number(scene.prelude.length > 0);
    if (!known || rank(take) < rank(known)) this.takes.set(definition, take);
    this.stage.learn(take, classOf);
    for (const way of take.meaning?.ways ?? []) {
      const name = nameOfWay(take.operation, take.meaning!, way);
      const old = this.routes.get(name)?.take;
      if (!old || rank(take) < rank(old)) this.routes.set(name, { name, way, take });
    }
    return this.routes.size > size;
  }

  /** A take that goes this way, with other registers and values for other dice. */
  reach(route: Route, dice: Dice, tries = REACH_TRIES): Take | undefined {
    let flawed: Take | undefined;
    for (let i = 0; i < tries; i++) {
      const take = this.attempt(route, { way: route.way }, dice) ?? route.take;
      if (!take.way || nameOfWay(take.operation, take.meaning!, take.way) !== route.name) continue;
      const isClean = route.way.ending.kind === "trap" ? take.trap : !take.run.report.trap;
      if (isClean && take !== route.take) return take;
      if (take.run.report.trap?.code !== "StepLimit" && (isClean || !flawed)) flawed = take;
    }
    return flawed;
  }

  /** One try at a direction that is about the meaning of `route`. It may go another way. */
  attempt(route: Route, direction: Direction, dice: Dice): Take | undefined {
    return this.#directed(this.#recast(route, dice) ?? route.take, direction, dice);
  }

  /** Another take with the same meaning. */
  #recast({ take }: Route, dice: Dice): Take | undefined {
    const { definition, operands } = take.scene.statement;
    const fresh = this.stage.bare(definition, dice);
    // A count, and an operand that is read with no type, are a part of the meaning, and so must stay.
    const stays = (i: number): boolean =>
      definition.reads.some(
        (read, at) =>
          (read === definition.operands[i] && !take.meaning!.readTypes[at]) ||
          (read.place.kind === "take" && read.place.index === definition.operands[i]),
      ) && !(operands[i] instanceof Mark);
    const statement: Statement = {
      definition,
      operands: fresh.statement.operands.map((value, i) => (stays(i) ? operands[i] : value)),
    };
    const scene = this.stage.furnished({ ...fresh, statement }, dice);
    const sources = inputsOf(statement).map(({ storage }, i) =>
      storage.kind === "registers" ? undefined : scene.sources[i],
    );
    const recast = this.stage.run({ ...scene, sources });
    return recast?.meaning === take.meaning ? recast : undefined;
  }

  #directed(base: Take, direction: Direction, dice: Dice): Take | undefined {
    const { stage, director } = this;
    const { way, goals = [] } = direction;
    const { flow, writes } = base.operation;
    const dressed = {
      ...base,
      scene: flow === "next" ? base.scene : this.withLanding(base.scene, dice),
    };
    const target =
      way.ending.kind === "done" && flow === "indirect"
        ? way.ending.results[writes.length]![0]!
        : undefined;
    const isSteered =
      target && unknownsIn([target]).length > 0 && !goals.some(({ term }) => term === target);
    let landing = (isSteered ? stage.run(dressed.scene) : undefined)?.landing ?? base.landing;
    let take: Take | undefined;
    const seed = dice.int(0, 2 ** 30);
    for (let round = 0; round < (isSteered ? LANDING_ROUNDS : 1); round++) {
      const aimed = isSteered
        ? { ...direction, goals: [...goals, equalTo(target, BigInt(landing))] }
        : direction;
      const scene =
        director.direct(dressed, aimed, Dice.seeded(seed)) ??
        (isSteered ? director.direct(dressed, direction, Dice.seeded(seed)) : undefined);
      take = scene && stage.run(scene);
      if (!take || take.landing === landing) break;
      landing = take.landing;
    }
    return take;
  }

  /** The scene with something for a jump to skip, so that the state shows whether it was taken. */
  withLanding(scene: Scene, dice: Dice): Scene {
    const { vocabulary } = this.stage.survey;
    const maker = new StatementMaker(vocabulary, dice);
    const isComputed = scene.statement.definition.flow.kind === "indirect";
    const needsPad = isComputed && vocabulary.landings.length > 0;
    return {
      ...scene,
      skipped: maker.feeders(1, 1),
      coda: needsPad ? [maker.make(dice.pick(vocabulary.landings))] : [],
    };
  }
}
