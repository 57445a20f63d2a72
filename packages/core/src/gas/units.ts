/** Amounts of gas as people read and write them. A model counts in integers, and may show a larger unit. */
import type { GasModel } from "../interfaces/gas.ts";
import { quote, Rejection } from "../text/diagnostic.ts";

type Units = Pick<GasModel, "unit" | "scale" | "baseUnit">;

/** The names of the unit that is shown and of the one that is counted. Without a scale they are one. */
export function gasUnitsOf({ unit = "gas", scale = 1, baseUnit }: Units = {}): {
  shown: string;
  counted: string;
} {
  return { shown: unit, counted: scale === 1 ? unit : (baseUnit ?? "units") };
}

/** `40 gas`, or with a scale `0.1 gas (1000 ink)`. */
export function formatGas(amount: number, model: Units = {}): string {
  const { shown, counted } = gasUnitsOf(model);
  const { scale = 1 } = model;
  return scale === 1 ? `${amount} ${shown}` : `${amount / scale} ${shown} (${amount} ${counted})`;
}

/**
 * Reads `1000`, `1e3`, `1000 ink` or `0.1gas`, and gives it in the unit that the model counts in,
 * which is also that of a bare number. Throws a `Rejection`.
 */
export function parseGas(text: string, model: Units = {}): number {
  const { shown, counted } = gasUnitsOf(model);
  const refuse = (fault: string): never => {
    const larger = shown === counted ? "" : `, or an amount with its unit, such as 2.5${shown}`;
    const hint = `give a whole number of ${counted}${larger}`;
    throw new Rejection([{ message: `the amount of gas ${quote(text)} ${fault}`, hint }]);
  };
  const parts = /^(\d[\d_]{0,40})(?:\.(\d{1,40}))?(?:e(\d{1,2}))?\s*(\p{L}.*)?$/iu.exec(
    text.trim(),
  );
  const [, whole = "", fraction = "", exponent = "0", unit = counted] =
    parts ?? refuse("is not a number of 0 or more");
  const isIn = (name: string): boolean => unit.toLowerCase() === name.toLowerCase();
  if (!isIn(shown) && !isIn(counted)) refuse("is not in a unit of this gas model");

  // In integers, since 0.07 * 10000 is not 700 in floating point.
  const scale = BigInt(isIn(counted) ? 1 : (model.scale ?? 1));
  const digits = BigInt(whole.replaceAll("_", "") + fraction) * 10n ** BigInt(exponent) * scale;
  const divisor = 10n ** BigInt(fraction.length);
  if (digits % divisor !== 0n) refuse(`is not a whole number of ${counted}`);
  const amount = Number(digits / divisor);
  return Number.isSafeInteger(amount) ? amount : refuse(`is not below 2^53 ${counted}`);
}
