/** Exact decimal numbers. The digits stay text, so all the work on them is linear in their number. */

/** The number `digits` / 10^`scale`. */
export interface Decimal {
  readonly negative: boolean;
  /** Without leading zeros; zero is `0`. */
  readonly digits: string;
  readonly scale: number;
}

/** What is cut off, beside half a unit of the last place that stays. */
export type Remainder = "none" | "below" | "half" | "above";

/** Whether the size goes up to the next unit. */
export type RoundsUp = (remainder: Remainder, isOdd: boolean) => boolean;

export const MAX_SCALE = 2 ** 31 - 1;

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;

export function parseDecimal(text: string): Decimal | undefined {
  const [, sign, whole, fraction = "", exponent = "0"] = DECIMAL.exec(text) ?? [];
  const scale = fraction.length - Number(exponent);
  if (whole === undefined || Math.abs(scale) > MAX_SCALE) return undefined;
  return { negative: sign === "-", digits: (whole + fraction).replace(/^0+/, "") || "0", scale };
}

const bytes = new DataView(new ArrayBuffer(8));

/** The power of two that the last bit of a float stands for. */
export function lastBitOf(x: number): number {
  bytes.setFloat64(0, x);
  return x === 0 ? 0 : Math.max((bytes.getUint16(0) >>> 4) & 0x7ff, 1) - 1075;
}

/** The exact value of a finite float: 0.1 has 55 digits. */
export function decimalOf(x: number): Decimal {
  const exponent = lastBitOf(x);
  const fraction = bytes.getBigUint64(0) & (2n ** 52n - 1n);
  const significand = Math.abs(x) < 2 ** -1022 ? fraction : fraction + 2n ** 52n;
  // m / 2^n is m * 5^n / 10^n.
  const digits =
    exponent < 0 ? significand * 5n ** BigInt(-exponent) : significand << BigInt(exponent);
  return { negative: x < 0, digits: String(digits), scale: Math.max(0, -exponent) };
}

/** `value` with `scale` places after the point: rounded if it had more, and padded if it had fewer. */
export function withScale(value: Decimal, scale: number, roundsUp: RoundsUp): Decimal {
  const { digits } = value;
  if (digits === "0") return { ...value, scale };
  if (scale >= value.scale)
    return { ...value, digits: digits + "0".repeat(scale - value.scale), scale };
  const staying = digits.length - (value.scale - scale);
  const kept = staying > 0 ? digits.slice(0, staying) : "0";
  const remainder = staying < 0 ? "below" : remainderOf(digits.slice(staying));
  const up = roundsUp(remainder, Number(kept.at(-1)) % 2 === 1);
  return { ...value, digits: up ? plusOne(kept) : kept, scale };
}

/** `value` with at most `precision` digits. A precision of 0 keeps them all. */
export function withPrecision(value: Decimal, precision: number, roundsUp: RoundsUp): Decimal {
  const excess = value.digits.length - precision;
  if (precision === 0 || excess <= 0) return value;
  // Rounding 999 up gives one digit too many, which is a zero.
  return withPrecision(withScale(value, value.scale - excess, roundsUp), precision, roundsUp);
}

function remainderOf(cut: string): Remainder {
  const [first, hasMore] = [Number(cut[0]), /[1-9]/.test(cut.slice(1))];
  if (first === 5) return hasMore ? "above" : "half";
  return first > 5 ? "above" : first > 0 || hasMore ? "below" : "none";
}

function plusOne(digits: string): string {
  let last = digits.length - 1;
  while (digits[last] === "9") last--;
  const raised = last < 0 ? "1" : digits.slice(0, last) + String(Number(digits[last]) + 1);
  return raised + "0".repeat(digits.length - 1 - last);
}

/** Plain as in `0.001250`, unless it has a negative scale or is below 10^-6: `1.24E3`, `1.2E-7`. */
export function printDecimal({ negative, digits, scale }: Decimal): string {
  const sign = negative && digits !== "0" ? "-" : "";
  const exponent = digits.length - 1 - scale;
  const pointed = (text: string, places: number): string =>
    places === 0 ? text : `${text.slice(0, -places)}.${text.slice(-places)}`;
  if (scale >= 0 && exponent >= -6) return sign + pointed(digits.padStart(scale + 1, "0"), scale);
  return `${sign}${pointed(digits, digits.length - 1)}E${exponent}`;
}
