import { quote, Rejection } from "../text/diagnostic.ts";
import { didYouMean } from "../text/suggest.ts";

/** What a run may use. Passing any of these is a trap. */
export interface Limits {
  /** In the gas model's own integer units, before its scale. */
  readonly gas: number;
  readonly steps: number;
  /** In logical bytes, by the rule that the ISA states. */
  readonly memory: number;
  /** Values on one stack, over all frames. */
  readonly stack: number;
  readonly callDepth: number;
  /** In UTF-16 code units. */
  readonly output: number;
}

/** Gas and steps are unlimited: they stop only where a number could no longer count them. */
export const DEFAULT_LIMITS: Limits = {
  gas: Number.MAX_SAFE_INTEGER,
  steps: Number.MAX_SAFE_INTEGER,
  memory: 2 ** 30,
  stack: 2 ** 22,
  callDepth: 2 ** 16,
  output: 2 ** 28,
};

/** Beyond these the host itself would give out. */
const CEILINGS: Limits = {
  ...DEFAULT_LIMITS,
  memory: Number.MAX_SAFE_INTEGER,
  stack: 2 ** 24,
  callDepth: 2 ** 20,
};

/** How a limit might be spelled by someone who has not met `limits`. */
const STRAYS = new Map<string, string>(
  Object.keys(DEFAULT_LIMITS).flatMap((name) => [
    [name, name],
    [`${name.replace(/^steps$/, "step")}Limit`, name],
  ]),
);

/** An option such as `gasLimit` would be ignored, and leave the run without its limit. */
export function refuseStrayLimits(options: object): void {
  for (const key in options) {
    const name = STRAYS.get(key);
    if (name === undefined) continue;
    const hint = `write limits: { ${name}: … }`;
    throw new Rejection([{ message: `there is no option ${quote(key)}`, hint }]);
  }
}

export function limitsOf(given: Partial<Limits> = {}): Limits {
  const limits = { ...DEFAULT_LIMITS };
  for (const name in given) {
    const value = given[name as keyof Limits];
    if (!Object.hasOwn(limits, name)) {
      const hint = didYouMean(name, Object.keys(limits));
      throw new Rejection([{ message: `there is no limit ${quote(name)}`, hint }]);
    }
    if (value === undefined) continue;
    const ceiling = CEILINGS[name as keyof Limits];
    const limit = value === Infinity ? ceiling : value;
    if (!Number.isInteger(limit) || limit < 0 || limit > ceiling) {
      throw new Rejection(
        `the ${name} limit must be a whole number up to ${ceiling}, not ${value}`,
      );
    }
    limits[name as keyof Limits] = limit;
  }
  return limits;
}
