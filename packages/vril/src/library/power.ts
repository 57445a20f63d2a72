/**
 * `pow`. V8's own is often one unit off in the last place, which shows most with whole exponents: it
 * gives 0.000009999999999999999 for 10^-5. So those are worked out here in twice the precision.
 */

/** The sum of two floats, of which `low` is what rounding `high` left out. */
interface Pair {
  readonly high: number;
  readonly low: number;
}

const MAX_EXPONENT = 1024;
/** Within these sizes no step overflows, and no low part underflows. */
const [LEAST, MOST] = [1e-280, 1e280];
/** Multiplying by this cuts a float into two halves whose products are exact (Dekker, 1971). */
const SPLITTER = 2 ** 27 + 1;

export function power(base: number, exponent: number): number {
  const rough = base ** exponent;
  const size = Math.abs(rough);
  const isSmallWhole = Number.isInteger(exponent) && Math.abs(exponent) <= MAX_EXPONENT;
  if (!isSmallWhole || exponent === 0 || !(size > LEAST && size < MOST)) return rough;

  const factor = { high: base, low: 0 };
  const whole = Math.abs(exponent);
  let result = factor;
  for (let bit = 30 - Math.clz32(whole); bit >= 0; bit--) {
    result = product(result, result);
    if ((whole >> bit) & 1) result = product(result, factor);
  }
  if (exponent > 0) return result.high;
  const guess = 1 / result.high;
  const one = product(result, { high: guess, low: 0 });
  return guess + guess * (1 - one.high - one.low);
}

function product(a: Pair, b: Pair): Pair {
  const [aUpper, bUpper] = [upperHalf(a.high), upperHalf(b.high)];
  const [aLower, bLower] = [a.high - aUpper, b.high - bUpper];
  const rounded = a.high * b.high;
  const lost = aUpper * bUpper - rounded + aUpper * bLower + aLower * bUpper + aLower * bLower;
  const rest = lost + (a.high * b.low + a.low * b.high);
  const high = rounded + rest;
  return { high, low: rest - (high - rounded) };
}

function upperHalf(x: number): number {
  const scaled = SPLITTER * x;
  return scaled - (scaled - x);
}
