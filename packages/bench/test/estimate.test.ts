import { describe, expect, test } from "vitest";
import { Dice } from "#check/generate/dice";
import { admits, difference, estimate, geometricMean, ratio } from "../src/harness/estimate.ts";

/** Log-normal samples around `centre`, from a fixed seed. */
function sampler(seed: number) {
  const dice = Dice.seeded(seed);
  const uniform = () => 1 - dice.fraction();
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return (centre: number, count: number) =>
    Array.from({ length: count }, () => centre * Math.exp(0.1 * normal()));
}

const share = (holds: () => boolean) =>
  Array.from({ length: 4000 }, holds).filter(Boolean).length / 4000;

describe("a 95% interval", () => {
  test.each([2, 3, 6, 11, 12, 40])("of %i samples holds the truth 95 times in 100", (count) => {
    const draw = sampler(count);
    expect(share(() => admits(estimate(draw(7, count)), 7))).toBeCloseTo(0.95, 1.6);
  });

  test("of a ratio, a difference or a mean holds it at least as often, but not always", () => {
    const draw = sampler(1);
    const of = (centre: number) => estimate(draw(centre, 6));
    const shares = [
      share(() => admits(ratio(of(6), of(2)), 3)),
      share(() => admits(difference(of(6), of(5)), 1)),
      share(() => admits(geometricMean([of(2), of(8)]), 4)),
    ];
    for (const each of shares) expect(each > 0.95 && each < 0.99, String(each)).toBe(true);
  });

  test("needs two samples", () => {
    expect(() => estimate([1])).toThrow("two samples");
  });
});
