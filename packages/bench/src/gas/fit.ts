import type { GasModel, Isa, Price } from "#core";
import { amountIn, termsOf, type Term } from "./prices.ts";
import { median } from "./statistics.ts";
import type { Observation } from "./usage.ts";

/** The amount of each term that a program has, by the term's index. */
type Row = ReadonlyMap<number, number>;

const PICOSECONDS = 1000;
const SWEEPS = 300;
const REWEIGHINGS = 5;
/** How hard a price is drawn to the pooled one: doubling it weighs as one program that is 25% off. */
const PULL = 0.06;
/** An instruction shares a counter's weight with others if its counts are this many times smaller than theirs. */
const NARROW = 64;

/**
 * A base for each instruction and a weight for each of its `counters`, none negative, in picoseconds.
 * One price for all instructions is fitted first, then a base for each, and then weights for each.
 * Each fit settles what the programs leave open in the next, such as an instruction that never ran,
 * or two that always run together.
 */
export function fitPrices(
  isa: Isa,
  counters: readonly string[],
  observations: readonly Observation[],
): Required<Pick<GasModel, "instructions" | "scale" | "unit" | "baseUnit">> {
  const terms = termsOf(isa, counters);
  const times = observations.map(({ ns }) => ns);
  const amounts = observations.map((each) => terms.map((term) => amountIn(each, term)));
  /** One price for all the terms that have the same key, drawn toward the `prior` of any of them. */
  const fitBy = (keyOf: (term: Term, index: number) => string, prior: number[]): number[] => {
    const keys = terms.map(keyOf);
    const distinct = [...new Set(keys)];
    const places = keys.map((key) => distinct.indexOf(key));
    const rows = amounts.map((all) => {
      const row = new Map<number, number>();
      all.forEach((amount, term) => {
        if (amount > 0) row.set(places[term]!, (row.get(places[term]!) ?? 0) + amount);
      });
      return row;
    });
    const costs = fitRelative(
      rows,
      times,
      distinct.map((key) => prior[keys.indexOf(key)]!),
    );
    return places.map((place) => costs[place]!);
  };
  const largest = terms.map((term, i) =>
    observations.reduce(
      (most, { usage }, r) => Math.max(most, amounts[r]![i]! / (usage[term.name]?.runs ?? 1)),
      0,
    ),
  );
  // A weight that was seen only on small counts would be wild on large ones.
  const isWellSeen = ({ counter }: Term, i: number): boolean =>
    terms.every((other, j) => other.counter !== counter || largest[j]! <= NARROW * largest[i]!);
  const own = ({ name, counter = "" }: Term): string => `${name} ${counter}`;
  const pooled = fitBy(
    ({ counter = "" }) => counter,
    terms.map(() => 0),
  );
  const shared = fitBy((term) => term.counter ?? own(term), pooled);
  const fitted = fitBy(
    (term, i) => (isWellSeen(term, i) ? own(term) : (term.counter ?? own(term))),
    shared,
  );

  const instructions: Record<string, Price> = {};
  terms.forEach(({ name, counter }, term) => {
    const cost = Math.round(fitted[term]! * PICOSECONDS);
    const price = instructions[name];
    // An instruction that was free would let a loop run for ever on no gas.
    instructions[name] =
      counter === undefined
        ? { base: Math.max(cost, 1) }
        : { ...price, weights: { ...price?.weights, [counter]: cost } };
  });
  return { unit: "ns", baseUnit: "ps", scale: PICOSECONDS, instructions };
}

/**
 * Least squares, where an error's square is divided by the program's time. Short programs then count
 * too, but less, or the fixed cost of a short vector would pass for a price of its items.
 */
function fitRelative(rows: readonly Row[], times: readonly number[], prior: number[]): number[] {
  const usual = median(times);
  let [costs, sizes] = [prior, times];
  for (let round = 0; round < REWEIGHINGS; round++) {
    const gram = prior.map(() => new Float64Array(prior.length));
    const moments = new Float64Array(prior.length);
    rows.forEach((row, r) => {
      const weight = 1 / (usual * sizes[r]!);
      for (const [i, a] of row) {
        moments[i]! += weight * a * times[r]!;
        for (const [j, b] of row) gram[i]![j]! += weight * a * b;
      }
    });
    prior.forEach((cost, i) => {
      if (cost === 0) return;
      // The pull slackens on a price that proves far dearer than the rest.
      const pull = PULL / Math.max(cost, costs[i]!) ** 2;
      gram[i]![i]! += pull;
      moments[i]! += pull * cost;
    });
    costs = solveNonNegative(gram, moments, costs);
    // Weighing by measured time alone would favour the programs that happened to be quick.
    sizes = rows.map((row, r) => {
      const predicted = [...row].reduce((sum, [i, amount]) => sum + amount * costs[i]!, 0);
      return (predicted + times[r]!) / 2;
    });
  }
  return costs;
}

/** Coordinate descent on the normal equations: each cost in turn moves to its best value from 0 up. */
function solveNonNegative(gram: Float64Array[], moments: Float64Array, start: number[]): number[] {
  const costs = Float64Array.from(start);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    gram.forEach((row, i) => {
      if (row[i] === 0) return;
      let slope = moments[i]!;
      for (let j = 0; j < row.length; j++) slope -= row[j]! * costs[j]!;
      costs[i] = Math.max(0, costs[i]! + slope / row[i]!);
    });
  }
  return [...costs];
}
