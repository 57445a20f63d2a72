/** From times to prices in a model's own unit. */
import { didYouMean, mnemonicOf, quote, Rejection, tariffOf } from "#core";
import type { GasModel, Isa, Price } from "#core";
import { median, sum } from "./statistics.ts";
import { gasOf, type Observation } from "./usage.ts";

/** One price: an instruction's base, or its weight for a counter. */
export interface Term {
  readonly name: string;
  readonly counter: string | undefined;
}

export function termsOf(isa: Isa, counters: readonly string[]): Term[] {
  return Object.values(isa.instructions).flatMap(({ name, counters: own }) =>
    [undefined, ...counters.filter((each) => each in own)].map((counter) => ({ name, counter })),
  );
}

export function amountIn({ usage }: Observation, { name, counter }: Term): number {
  return (counter === undefined ? usage[name]?.runs : usage[name]?.counts[counter]) ?? 0;
}

export function priceIn(isa: Isa, model: GasModel, { name, counter }: Term): number {
  const { base, weights } = tariffOf(isa, model)(isa.instructions[name]!);
  return counter === undefined ? base : weights[counter]!;
}

/** The terms that `MUL`, `MUL.base`, `MUL.items` or a bare `items` name. Throws a `Rejection`. */
export function termsNamed(isa: Isa, terms: readonly Term[], choices: readonly string[]): Term[] {
  const spellings = ({ name, counter = "base" }: Term): string[] =>
    [name, mnemonicOf(isa.instructions[name]!)].flatMap((each) => [each, `${each}.${counter}`]);
  const named = choices.flatMap((choice) => {
    const isIt = (spelling: string): boolean => spelling.toLowerCase() === choice.toLowerCase();
    const instructions = terms.filter((term) => spellings(term).some(isIt));
    const found =
      instructions.length > 0 ? instructions : terms.filter(({ counter }) => counter === choice);
    if (found.length > 0) return found;
    const known = terms.flatMap((term) => [...spellings(term), term.counter ?? term.name]);
    const hint =
      didYouMean(choice, known) ?? "name an instruction, a counter, or both as NAME.counter";
    throw new Rejection([{ message: `${isa.id} has no price ${quote(choice)} to fit`, hint }]);
  });
  return [...new Set(named)];
}

export interface Rescaled {
  readonly model: GasModel;
  /** The time that one of its integer units stands for. */
  readonly nsPerUnit: number;
}

/**
 * `old` with the `chosen` prices in proportion to their times in `timed`. A unit is worth what it is
 * in the median program, going by the prices that stand, or by all of them if none do.
 */
export function rescaled(
  isa: Isa,
  old: GasModel,
  timed: GasModel,
  chosen: readonly Term[],
  observations: readonly Observation[],
  areAll: boolean,
): Rescaled {
  const rest = (model: GasModel, each: Observation): number =>
    gasOf(each.usage, isa, model) -
    (areAll ? 0 : sum(chosen.map((term) => amountIn(each, term) * priceIn(isa, model, term))));
  const rates = observations.map((each) => rest(timed, each) / rest(old, each));
  const usable = rates.filter((rate) => rate > 0 && rate < Infinity);
  if (usable.length === 0) {
    throw new Rejection(
      `under ${quote(old.name)}, no program pays for anything that is left to stand`,
    );
  }
  const rate = median(usable);

  const tariff = tariffOf(isa, old);
  const instructions: Record<string, Price> = Object.fromEntries(
    Object.values(isa.instructions).map((definition) => [definition.name, tariff(definition)]),
  );
  for (const term of chosen) {
    // What was paid for stays so: a free instruction or counter would let a program work on no gas.
    const least = term.counter === undefined ? 1 : Math.min(priceIn(isa, old, term), 1);
    const cost = Math.max(Math.round(priceIn(isa, timed, term) / rate), least);
    const { name, counter } = term;
    const price = instructions[name]!;
    instructions[name] =
      counter === undefined
        ? { ...price, base: cost }
        : { ...price, weights: { ...price.weights, [counter]: cost } };
  }
  return { model: { ...old, instructions }, nsPerUnit: rate / timed.scale! };
}
