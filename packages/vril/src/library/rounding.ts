/** `round`, to a number of decimal places or of significant digits. */
import { quote } from "#core";
import { fault } from "../faults.ts";
import type { Callee } from "../host/call.ts";
import { signatureOf } from "../host/signature.ts";
import type { Cell } from "../machine/cell.ts";
import type { Machine } from "../machine/machine.ts";
import { chars, peek } from "../semantics/counters.ts";
import { checkLength, MAX_STRING_LENGTH } from "../values/operators.ts";
import { toText } from "../values/text.ts";
import { decimalOf, lastBitOf, MAX_SCALE, parseDecimal, printDecimal } from "./decimal.ts";
import { withPrecision, withScale, type Decimal, type RoundsUp } from "./decimal.ts";

const DIRECTIONS: Readonly<Record<string, RoundsUp>> = {
  UP: (cut) => cut !== "none",
  DOWN: () => false,
  HALF_UP: (cut) => cut === "above" || cut === "half",
  HALF_DOWN: (cut) => cut === "above",
  HALF_TO_EVEN: (cut, isOdd) => cut === "above" || (cut === "half" && isOdd),
};

/** They have the numbers that Vnano gives them: from 21 for places, and from 1 for significant digits. */
const MODES = Object.entries(DIRECTIONS).flatMap(([name, roundsUp], i) => [
  { name, number: BigInt(21 + i), roundsUp, inPlaces: true },
  { name: `${name}_SIGNIF`, number: BigInt(1 + i), roundsUp, inPlaces: false },
]);

export const ROUNDING_MODES = Object.fromEntries(MODES.map(({ name, number }) => [name, number]));

const modeOf = (number: bigint | undefined): (typeof MODES)[number] | undefined =>
  MODES.find((mode) => mode.number === number);

/** With `pads` false, a value that has no more places than are asked for stays as it is. */
function round(
  m: Machine,
  value: Decimal,
  [, count, how]: readonly Cell[],
  pads: boolean,
): Decimal {
  const [wanted, number] = [m.scalar(count!, "int"), m.scalar(how!, "int")];
  const { roundsUp, inPlaces } =
    modeOf(number) ?? fault("InvalidArgument", `${number} is no rounding mode`);
  const digits = Number(wanted);
  if (digits > MAX_SCALE || digits < (inPlaces ? -MAX_SCALE : 0)) {
    fault("InvalidArgument", `a value cannot be rounded to ${wanted} digits`);
  }
  if (!inPlaces) return withPrecision(value, digits, roundsUp);
  if (pads) checkLength(paddingOf(value, digits) + value.digits.length + "-0.00000".length);
  return withScale(value, pads ? digits : Math.min(digits, value.scale), roundsUp);
}

function paddingOf({ digits, scale }: Decimal, places: number): number {
  return digits === "0" ? 0 : Math.max(0, places - scale);
}

/** The characters that rounding a string reads, and the zeros that it adds. */
function charsRounded(m: Machine, [text, count, how]: readonly Cell[]): number {
  if (!text) return 0;
  const value = parseDecimal(peek(m, text, "string") ?? "");
  const pads = value && modeOf(peek(m, how, "int"))?.inPlaces;
  const padding = pads ? paddingOf(value, Number(peek(m, count, "int") ?? 0)) : 0;
  return chars(m, text, 1) + Math.min(padding, MAX_STRING_LENGTH);
}

const LEAST_OPERATIONS = 256;

export const rounding: readonly Callee[] = [
  {
    ...signatureOf("round", ["float", "int", "int"], "float"),
    // The exact value has about one digit for each power of two that its last bit is away from 1.
    work: {
      operations: (m, [x]) => LEAST_OPERATIONS + 4 * Math.abs(lastBitOf(peek(m, x, "float") ?? 0)),
    },
    run(m, args) {
      const x = m.scalar(args[0]!, "float");
      if (!Number.isFinite(x)) fault("InvalidArgument", `${toText(x)} cannot be rounded`);
      return Number(printDecimal(round(m, decimalOf(x), args, false)));
    },
  },
  {
    ...signatureOf("round", ["string", "int", "int"], "string"),
    work: { operations: LEAST_OPERATIONS, chars: charsRounded },
    run(m, args) {
      const text = m.scalar(args[0]!, "string");
      const value =
        parseDecimal(text) ??
        fault("InvalidArgument", `the string ${quote(text)} is not a decimal number`);
      return printDecimal(round(m, value, args, true));
    },
  },
];
