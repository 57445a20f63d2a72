import { meaningOf } from "#core";
import { study } from "../generate/generator.ts";
import { LIMITS } from "../generate/probe.ts";
import type { Chart } from "../ways/chart.ts";
import { isTypedIsa } from "../ways/coverage.ts";
import type { Take } from "../ways/stage.ts";
import { exhibitOf, type Law } from "./law.ts";

export const meanings: Law = {
  doc: "Every way through every typed instruction can be traced: `run` is pure, and does not throw.",
  appliesTo: ({ isa }) => isTypedIsa(isa),
  *claims({ isa, hints }) {
    const chart = study(isa, hints).chart();
    const mistakes = [...mistakesIn(chart)];
    const [first] = mistakes;
    if (!first) return;
    const sample = { draft: chart.stage.survey.framed(first[1].body), input: chart.stage.input };
    yield {
      test: () => [...new Set(mistakes.map(([message]) => message))].join("\n"),
      smaller: () => [],
      exhibit: () => ({ ...exhibitOf(isa, sample), limits: LIMITS }),
    };
  },
};

function* mistakesIn({ takes, routes, stage }: Chart): Generator<[message: string, take: Take]> {
  for (const take of takes.values()) {
    try {
      if (!take.meaning) meaningOf(stage.isa, take.operation);
    } catch (error) {
      yield [error instanceof Error ? error.message : String(error), take];
    }
  }
  for (const { way, take } of routes.values()) {
    if (way.ending.kind !== "opaque" || !way.ending.isMistake) continue;
    const where = way.conditions.length > 0 ? "on one of its ways, " : "";
    yield [
      `instruction ${take.scene.statement.definition.name}: ${where}it throws: ${way.ending.why}`,
      take,
    ];
  }
}
