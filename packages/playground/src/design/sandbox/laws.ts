import { describeFailure } from "#check/campaign/describe";
import { examineBatch, subjectOf, type Failure } from "#check/campaign/examine";
import { GOAL_ROUNDS } from "#check/generate/generator";
import { LAW_NAMES, LAWS } from "#check/laws/index";
import type { LawsReport } from "../../protocol.ts";
import type { Target } from "../../worker/open.ts";

const SEED = 1;
const MIN_RUNS = 150;
const BUDGET_MS = 8000;

/** A short campaign of `vmloom check`. */
export function tryLaws({ plugins, isa }: Target): LawsReport {
  const subject = subjectOf(plugins, isa);
  const laws = LAW_NAMES.filter((name) => LAWS[name].appliesTo?.(subject) ?? true);
  const length = Math.max(MIN_RUNS, GOAL_ROUNDS * Object.keys(isa.instructions).length);
  const { runs, failures, broken } = examineBatch(plugins, {
    isa: isa.id,
    laws,
    backends: undefined,
    seed: SEED,
    runs: Array.from({ length }, (_, run) => run),
    deadline: Date.now() + BUDGET_MS,
    timeout: BUDGET_MS,
  });
  return {
    programs: runs,
    isCutShort: broken,
    laws: laws.map((name) => {
      const failure = failures.find(({ law }) => law === name);
      return { name, doc: LAWS[name].doc, failure: failure && exhibitOf(failure) };
    }),
  };
}

function exhibitOf(failure: Failure): LawsReport["laws"][number]["failure"] {
  const { source, input = {}, gasModel, limits } = failure.case;
  const work = {
    source,
    input: JSON.stringify(input),
    gasModel: typeof gasModel === "string" ? gasModel : undefined,
    gasLimit: limits?.gas,
  };
  return { text: describeFailure(failure), work: source === undefined ? undefined : work };
}
