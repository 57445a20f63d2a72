/** The arithmetic families as instructions: they promote their operands, and pass NaN on. */
import { family, op, type Op } from "#core";
import { ARITHMETIC, type Arithmetic } from "../arithmetic/family.ts";
import { resized } from "../arithmetic/operators.ts";
import { workOf } from "../gas/work.ts";
import { bitsIn, integerOf, integerTypeIn, type Tagged } from "../values/tagged.ts";
import { a, b, items } from "./machine.ts";

function apply({ results, signed }: Arithmetic, operands: readonly Tagged[]): Tagged[] {
  const given = operands.map(bitsIn);
  const width = Math.max(...given.map((value) => value.width));
  const [x, y = x] = given.map((value) => resized(value, width, signed));
  return results.map((formula) => {
    const { value, fails } = formula(x!, y!, signed);
    return integerOf(value, fails, operands);
  });
}

export const arithmetic = family(Object.fromEntries(ARITHMETIC), (member, _, name): Op => {
  const { code, doc, arity, results } = member;
  const operands = [a, b].slice(0, arity);
  const counters = Object.keys(workOf(name, [])).map((counter) => {
    const count = (...given: Tagged[]): number => workOf(name, given.map(integerTypeIn))[counter]!;
    return [counter, count] as const;
  });
  return {
    ...op({ code, doc, operands }),
    reads: operands.map((position) => items.at(position)),
    writes: results.map(() => items.push),
    counters: Object.fromEntries(counters),
    run: (...given: Tagged[]) =>
      results.length > 1 ? apply(member, given) : apply(member, given)[0],
  };
});
