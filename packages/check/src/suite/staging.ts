/** The candidates of one instruction that are made as scenes. */
import type { Definition, Unknown } from "#core";
import type { Dice } from "../generate/dice.ts";
import { atBoundaries, atEdgesOfMemory } from "../ways/boundaries.ts";
import type { Chart, Route } from "../ways/chart.ts";
import { classOf, kindOf, relationOf } from "../ways/classes.ts";
import { inputsOf } from "../ways/scene.ts";
import { nameOfWay } from "../ways/sighting.ts";
import type { Take } from "../ways/stage.ts";
import { outcomesOf, type Candidate } from "./selection.ts";

/** Random scenes: always a few, and more as long as they show something new. */
const [PATIENCE, MOST_IMPROVISED] = [12, 300];
const REACH_TRIES = 12;

export function stagedCandidates(chart: Chart, definition: Definition, dice: Dice): Candidate[] {
  const { stage } = chart;
  const candidates: Candidate[] = [];
  const shown = new Set<string>();
  const offer = (take: Take | undefined): boolean => {
    chart.note(take);
    const trap = take?.run.report.trap?.code;
    if (!take || (trap && ["StepLimit", "OutOfGas", "OutOfMemory"].includes(trap))) return false;
    const sample = { draft: stage.survey.framed(take.body), input: stage.input };
    const [facts, details] = [factsOf(take), trap ? [] : detailsOf(take)];
    candidates.push({ instruction: definition.name, sample, facts, details });
    const { size } = shown;
    for (const each of [...facts, ...details]) shown.add(each);
    return shown.size > size;
  };
  const routesOf = (): Route[] =>
    [...chart.routes.values()].filter(({ take }) => take.scene.statement.definition === definition);

  offer(stage.run(stage.bare(definition, dice)));
  for (const scene of chart.atEdges(definition, dice)) offer(stage.run(scene));
  for (let [count, idle] = [0, 0]; count < MOST_IMPROVISED && idle < PATIENCE; count++) {
    const scene = chart.improvised(definition, dice);
    const twin =
      inputsOf(scene.statement).length > 1 && dice.oneIn(8) ? scene.sources[0] : undefined;
    const varied = twin ? { ...scene, sources: scene.sources.map(() => twin) } : scene;
    const take = stage.run(
      definition.flow.kind === "next" ? varied : chart.withLanding(varied, dice),
    );
    idle = offer(take) ? 0 : idle + (take ? 1 : 1 / 4);
  }

  const usual = routesOf().find(({ way }) => way.ending.kind === "done") ?? routesOf()[0];
  for (const direction of usual ? [...atBoundaries(usual, dice), ...atEdgesOfMemory(usual)] : []) {
    offer(chart.attempt(usual!, direction, dice));
  }
  for (const route of routesOf()) {
    // Several takes of each way, as one may hide a wrong operator behind a lucky value.
    const wanted = Math.ceil(4 / Math.sqrt(routesOf().length));
    for (let i = 0; i < wanted; i++) {
      const take = chart.reach(route, dice, REACH_TRIES);
      offer(take);
      if (!take) break;
    }
  }
  return candidates;
}

function factsOf({ operation, meaning, way, run, trap, step }: Take): string[] {
  const { name } = operation.instruction.definition;
  const outcome = outcomesOf(run)[step];
  // A way is shown by its results, which a later trap would hide.
  const isShown =
    way &&
    (way.ending.kind === "trap"
      ? trap === way.ending.code
      : way.ending.kind === "opaque" || !run.report.trap);
  const facts = isShown ? [`way ${nameOfWay(operation, meaning!, way)}`] : [];
  if (!run.report.trap || trap) return outcome ? [...facts, outcome] : facts;
  return operation.flow === "next" ? facts : [...facts, `${name} leads to ${run.report.trap.code}`];
}

function detailsOf({ given, values, written, run, operation, step }: Take): string[] {
  const loads = [...values].filter(([term]) => (term.value as Unknown).kind === "load");
  const { reads } = operation.behaviour;
  const read = given.filter(
    (value, i) => value !== undefined && !/ddress|constant/.test(reads[i]!.place.kind),
  );
  const inputs = [...read.flat(), ...loads.map(([, value]) => value)].slice(0, 8);
  const [first, second] = inputs.filter((value) => typeof value !== "boolean").slice(-2);
  const result = `${written.map(kindOf).join()} ${outcomesOf(run)[step]!}`;
  return [
    ...inputs.map((value, i) => `input ${i} ${classOf(value)}`),
    ...written.map((value, i) => `result ${i} ${classOf(value)}`),
    `kinds ${inputs.map(kindOf).join()} ${result}`,
    `order ${kindOf(first)} ${relationOf(first, second)} ${kindOf(second)} ${result}`,
    ...(kindOf(first) === kindOf(second) ? [`pair ${classOf(first)} ${classOf(second)}`] : []),
  ];
}
