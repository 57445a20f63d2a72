/** Programs of any ISAs, or in Weft, that take inputs and give results by Weft's convention. */
import { laidOver, loaded, type MachineProgram } from "#check/equiv/contender";
import {
  didYouMean,
  prepare,
  Problem,
  quote,
  Rejection,
  toHex,
  type Report,
  type Term,
} from "#core";
import {
  evaluate,
  isVector,
  lengthOf,
  machineInput,
  machineResults,
  MAX_INT,
  parseWeft,
  valuesToJson,
} from "#weft";
import type { MachineInput, Signature, Value, Values, WeftProgram, WeftTarget } from "#weft";
import { explore } from "./explore.ts";
import { Outcome } from "./outcome.ts";
import { endingOf, parseGiven, REPLAY_LIMITS, unknownFor } from "./question.ts";
import type { Observed, Question, Setting } from "./question.ts";
import { RESULT_BITS } from "./step.ts";
import { exploreWeft, UNDEFINED } from "./weft.ts";

const isWeft = (side: Signature | MachineProgram): side is WeftProgram => "body" in side;

export function byConvention(setting: Setting): Question {
  const { logic, unroll, deadline } = setting;
  if (setting.compare?.length)
    throw new Rejection("with a signature, it is the results that are compared");
  const sides = setting.programs.map((each) =>
    "weft" in each ? parseWeft(each.weft, each.file) : each,
  );
  const [signature, ...others] = [
    ...(setting.signature ? [setting.signature] : []),
    ...sides.filter(isWeft),
  ] as [Signature, ...Signature[]];
  if (others.some((other) => shapeOf(other) !== shapeOf(signature))) {
    throw new Rejection("the programs do not have the same inputs and results");
  }
  const inputs = inputsOf(signature, setting);
  const words = inputs.map(({ word }) => word);
  const valuesOf = (numberOf: (word: Term) => bigint): Values => {
    const rest = words.map(numberOf);
    const take = (type: Signature["inputs"][number]["type"]): Value =>
      isVector(type)
        ? rest.splice(0, lengthOf(type))
        : type === "bool"
          ? rest.shift() === 1n
          : rest.shift()!;
    return Object.fromEntries(signature.inputs.map(({ name, type }) => [name, take(type)]));
  };
  const inputFor = (side: MachineProgram, values: Values): MachineInput =>
    laidOver(
      (side.input ?? {}) as MachineInput,
      machineInput(targetOf(side, setting), signature, values),
    );
  const outcomeOf = (side: WeftProgram | MachineProgram): Outcome => {
    if (isWeft(side)) return new Outcome(logic, exploreWeft(logic, side, words, setting));
    const convention = { ports: targetOf(side, setting).ports!, inputs };
    const input = inputFor(
      side,
      valuesOf(() => 0n),
    );
    return new Outcome(
      logic,
      explore(logic, loaded(side), { input, given: [], wanted: [], unroll, deadline, convention }),
    );
  };
  const judges = setting.signature && isWeft(setting.signature) ? [setting.signature] : [];
  const outcomes = [...sides, ...judges].map(outcomeOf);
  const defined = outcomes.map((outcome) => logic.not(outcome.traps(UNDEFINED)));
  const count = signature.results.reduce((sum, { type }) => sum + lengthOf(type), 0);

  return {
    unknowns: inputs.flatMap(({ unknown }) => (unknown.known === undefined ? unknown : [])),
    assumed: logic.all([...inputs.map(({ within }) => within), ...defined]),
    outcomes,
    answers: () => outcomes[0]!.valueOf("results", count - 1, RESULT_BITS).has,
    differ(): Term {
      const [a, b] = outcomes.map((outcome) => {
        const results = Array.from({ length: count }, (_, i) =>
          outcome.valueOf("results", i, RESULT_BITS),
        );
        const isInRange = results.map(({ has, value }) =>
          logic.all([has, logic.compare("ltU", value, MAX_INT + 1n)]),
        );
        return { answers: logic.all(isInRange), values: results.map(({ value }) => value) };
      });
      const disagree = logic.any(a!.values.map((value, i) => logic.differ(value, b!.values[i]!)));
      return logic.any([logic.differ(a!.answers, b!.answers), logic.all([a!.answers, disagree])]);
    },
    replay(found) {
      const known = new Map(
        inputs.map(({ word, unknown }) => [word, unknown.known ?? found.get(unknown)!]),
      );
      const values = valuesOf((word) => known.get(word)!);
      const runs = sides.map((side) => {
        if (isWeft(side)) {
          const run = evaluate(side, values);
          return observe(
            run.status === "defined" ? "halted" : run.status,
            run.status === "defined" ? run.results : undefined,
          );
        }
        const report = prepare(loaded(side), { backend: "reference" }).run({
          input: inputFor(side, values),
          limits: REPLAY_LIMITS,
        });
        return observe(endingOf(report), resultsIn(report, targetOf(side, setting), signature));
      });
      const machine = sides.findLast((side): side is MachineProgram => !isWeft(side));
      const expect = sides.length === 1 ? ({ status: "halted" } as const) : undefined;
      return {
        given: valuesToJson(values),
        observed: runs.map(({ observed }) => observed),
        differs: runs[0]!.answer !== runs[1]?.answer,
        case: machine && {
          name: "counterexample",
          isa: machine.isa.id,
          bytecode: toHex(loaded(machine).bytes),
          input: inputFor(machine, values),
          expect,
        },
      };
    },
  };
}

const shapeOf = ({ inputs, results }: Signature): string =>
  [inputs, results]
    .map((list) => list.map(({ name, type }) => `${name}: ${type}`).join())
    .join(" -> ");

function targetOf({ isa }: MachineProgram, { plugins }: Setting): WeftTarget {
  const target = plugins?.weftTarget(isa.id);
  if (target?.ports && target.isa === isa.id) return target;
  const lack = target ? "its Weft generator has no `ports`" : "it has no Weft generator";
  throw new Rejection(`the prover cannot see the inputs and results of ${isa.id}: ${lack}`);
}

function inputsOf(
  { inputs }: Signature,
  { logic, given = [] }: Setting,
): { word: Term; isBool: boolean; unknown: Term; within: Term }[] {
  const [ranges, names] = [given.map(parseGiven), inputs.map(({ name }) => name)];
  const stray = ranges.find(({ name }) => !names.includes(name));
  if (stray)
    throw new Rejection([
      { message: `there is no input ${quote(stray.name)}`, hint: didYouMean(stray.name, names) },
    ]);
  return inputs.flatMap(({ name, type }) =>
    Array.from({ length: lengthOf(type) }, (_, k) => {
      const { range } = ranges.find((each) => each.name === name) ?? {};
      const isBool = type === "bool";
      const { term, within } = unknownFor(
        logic,
        { name: isVector(type) ? `${name}[${k}]` : name, range },
        isBool ? 1 : 63,
      );
      return { word: logic.resize(term, 64), isBool, unknown: term, within };
    }),
  );
}

function resultsIn(report: Report, target: WeftTarget, signature: Signature): Values | undefined {
  try {
    return report.status === "halted" ? machineResults(target, signature, report) : undefined;
  } catch (error) {
    if (error instanceof Problem) return undefined;
    throw error;
  }
}

/** Each ISA has its own names for faults, and its own way past Weft's range, so none of those is an `answer`. */
function observe(
  ending: string,
  results: Values = {},
): { observed: Observed; answer: string | undefined } {
  const numbers = Object.values(results).flat().map(BigInt);
  const shown = Object.entries(results).map(([name, value]) => [name, String(value)] as const);
  const answers = numbers.length > 0 && numbers.every((each) => each >= 0n && each <= MAX_INT);
  return {
    observed: { ...Object.fromEntries(shown), ending },
    answer: answers ? numbers.join() : undefined,
  };
}
