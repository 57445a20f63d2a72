/** Programs of one ISA and its variants, with unknowns in named places. */
import { loaded, type MachineProgram } from "#check/equiv/contender";
import { hexOf, placeNamed, runWithPlaces } from "#check/places";
import { prepare, quote, Rejection, toHex, type Term } from "#core";
import { explore } from "./explore.ts";
import { Outcome } from "./outcome.ts";
import { endingOf, expectationOf, parseGiven, REPLAY_LIMITS, unknownFor } from "./question.ts";
import type { Question, Setting } from "./question.ts";

export function byPlaces(machines: readonly MachineProgram[], setting: Setting): Question {
  const { logic, compare = [], unroll, deadline } = setting;
  const [{ isa }] = machines as [MachineProgram];
  if (machines.length > 1 && compare.length === 0) {
    const hint = "name them with --compare, such as a0 or stack[0], or give a --signature";
    throw new Rejection([{ message: "nothing says which places must agree", hint }]);
  }
  const given = (setting.given ?? []).map(parseGiven).map((each) => {
    return { name: each.name, ...unknownFor(logic, each, placeNamed(isa, each.name).width) };
  });
  const twice = given.find(({ name }, i) => given.findIndex((other) => other.name === name) < i);
  if (twice) throw new Rejection(`the place ${quote(twice.name)} is given twice`);
  const programs = machines.map(loaded);
  const outcomes = programs.map((program, side) => {
    const unknowns = given.map(({ name, term }) => [placeNamed(program.isa, name), term] as const);
    const wanted = compare.map((name) => placeNamed(program.isa, name));
    const { input } = machines[side]!;
    return new Outcome(
      logic,
      explore(logic, program, { input, given: unknowns, wanted, unroll, deadline }),
    );
  });

  return {
    unknowns: given.flatMap(({ term }) => (term.known === undefined ? term : [])),
    assumed: logic.all(given.map(({ within }) => within)),
    outcomes,
    answers: () => outcomes[0]!.halts,
    differ(): Term {
      const [a, b] = outcomes as [Outcome, Outcome];
      const traps = [...new Set([...a.trapCodes, ...b.trapCodes])].map((code) =>
        logic.differ(a.traps(code), b.traps(code)),
      );
      const values = compare.map((name, i) => {
        const { width } = placeNamed(isa, name);
        const [x, y] = [a.valueOf("places", i, width), b.valueOf("places", i, width)];
        if (x.has === logic.no && y.has === logic.no && a.halts !== logic.no) {
          throw new Rejection(`neither program leaves anything in ${quote(name)}`);
        }
        return logic.any([
          logic.differ(x.has, y.has),
          logic.all([x.has, logic.differ(x.value, y.value)]),
        ]);
      });
      return logic.any([...traps, ...values]);
    },
    replay(values) {
      const places = Object.fromEntries(
        given.map(({ name, term }) => [name, hexOf(term.known ?? values.get(term))]),
      );
      const runs = programs.map((program, side) => {
        const options = { input: machines[side]!.input, limits: REPLAY_LIMITS };
        return runWithPlaces(prepare(program, { backend: "reference" }), options, places, compare);
      });
      const observed = runs.map(({ report, places: found }) => ({
        ending: endingOf(report),
        ...found,
      }));
      const expect =
        runs.length > 1
          ? {
              ...expectationOf(observed[0]!.ending),
              places: Object.fromEntries(
                Object.entries(runs[0]!.places).filter(([, value]) => value !== hexOf(undefined)),
              ),
            }
          : expectationOf("halted");
      const { isa: last, bytes } = programs.at(-1)!;
      const { input } = machines.at(-1)!;
      return {
        given: places,
        observed,
        differs: JSON.stringify(observed[0]) !== JSON.stringify(observed[1]),
        case: {
          name: "counterexample",
          isa: last.id,
          bytecode: toHex(bytes),
          input,
          given: places,
          expect,
        },
      };
    },
  };
}
