import { Dice } from "#check/generate/dice";

/** A seeded source of amounts, spread evenly over the orders of magnitude between two bounds. */
export function amountSource(seed: number): (count: number, low: number, high: number) => bigint[] {
  const dice = Dice.seeded(seed);
  const next = (): number => dice.fraction();
  // A float has too few digits for an amount, so the last nine are drawn apart.
  const draw = (low: number, high: number): bigint =>
    BigInt(Math.floor(low * (high / low) ** next() * 1e9)) * 10n ** 9n +
    BigInt(Math.floor(next() * 1e9));
  return (count, low, high) => Array.from({ length: count }, () => draw(low, high));
}
