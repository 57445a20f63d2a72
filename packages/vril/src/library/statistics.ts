/** Sums, means and spreads, each of an array and of any number of floats. */
import type { Callee } from "../host/call.ts";
import { signatureOf } from "../host/signature.ts";

/** From left to right, so that it rounds as Vnano's does. */
function sum(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i]!;
  return total;
}

function mean(values: Float64Array): number {
  return sum(values) / values.length;
}

/** The variance: the squared distances from the mean, over `lost` fewer than there are values. */
function variance(values: Float64Array, lost: number): number {
  const centre = mean(values);
  let total = 0;
  for (let i = 0; i < values.length; i++) total += (values[i]! - centre) * (values[i]! - centre);
  return total / (values.length - lost);
}

/** Each with its passes over the values. */
const FUNCTIONS: Readonly<Record<string, readonly [(values: Float64Array) => number, number]>> = {
  sum: [sum, 1],
  mean: [mean, 1],
  van: [(values) => variance(values, 0), 2],
  van1: [(values) => variance(values, 1), 2],
  sdn: [(values) => Math.sqrt(variance(values, 0)), 2],
  sdn1: [(values) => Math.sqrt(variance(values, 1)), 2],
};

export const statistics = Object.entries(FUNCTIONS).flatMap(
  ([name, [statistic, passes]]): Callee[] => [
    {
      ...signatureOf(name, ["float[]"], "float"),
      work: { operations: (_m, [array]) => passes * (array?.target.count ?? 0) },
      run({ memory }, [array]) {
        const { address, count } = array!.target;
        return statistic(memory.heap.f64.subarray(address / 8, address / 8 + count));
      },
    },
    {
      ...signatureOf(name, ["...float[]"], "float"),
      work: { listed: (_m, args) => args.length },
      run: (m, args) => statistic(new Float64Array(args.map((arg) => m.scalar(arg, "float")))),
    },
  ],
);
