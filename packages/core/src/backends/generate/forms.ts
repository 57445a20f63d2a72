/** The ways in which JavaScript holds a term's value, and the conversions between them. */
import type { Field } from "../../values/type.ts";

export type Form =
  | "boolean" // one bit
  | "int" // up to 32 bits as an int32, so only a value of all 32 can be negative
  | "number" // a wider value that is known to be below 2^53
  | "bigint" // a wider value, unsigned
  | "signed" // a wider value, as a signed BigInt
  | "other"; // a float, or a boxed value

/** A JavaScript expression for a value of `width` bits; for the form `other`, of no width. */
export interface Js {
  readonly text: string;
  readonly form: Form;
  readonly width: number;
  /** The unsigned value, if it is a constant. */
  readonly known?: bigint;
  /** Whether its top bit is known to be zero, so that signed and unsigned agree. */
  readonly isPositive?: boolean;
}

/** A double holds every integer of this many bits. */
export const EXACT_BITS = 53;

/** The form in which a field waits between instructions. */
export function formOf({ sort, signed }: Pick<Field, "sort" | "signed">): Form {
  if (typeof sort !== "number") return "other";
  return sort <= 32 ? "int" : signed ? "signed" : "bigint";
}

export const isName = (text: string): boolean => /^[\w$]+$/.test(text);

/** Puts brackets round an expression, unless it is a name, a literal or a call. */
export function grouped(text: string): string {
  let depth = 0;
  for (const char of text) {
    if (char === "(" || char === "[") depth++;
    else if (char === ")" || char === "]") depth--;
    else if (depth === 0 && " -+~".includes(char)) return `(${text})`;
  }
  return text;
}

export function infix(left: string, operator: string, right: string | number): string {
  return `${grouped(left)} ${operator} ${grouped(String(right))}`;
}

export function literal(value: bigint, suffix: "" | "n" = ""): string {
  const isRound = value >= 255n && /^(1+0*)$/.test(value.toString(2));
  return (isRound || value >= 2n ** 32n ? `0x${value.toString(16)}` : `${value}`) + suffix;
}

/** The low `width` bits of any JavaScript integer, in the form `int`. */
export function cut(text: string, width: number): string {
  return width === 32 ? infix(text, "|", 0) : infix(text, "&", literal(2n ** BigInt(width) - 1n));
}

export function isBig({ form }: Js): boolean {
  return form === "bigint" || form === "signed";
}

export function asBoolean(js: Js): string {
  if (js.known !== undefined) return String(js.known !== 0n);
  return js.form === "boolean" ? js.text : infix(js.text, "!==", 0);
}

export function negated(condition: string): string {
  if (condition.startsWith("!") && grouped(condition) === condition) return condition.slice(1);
  const [, left, test, right] = /^([\w$.]+) ([=!])== ([\w$.]+)$/.exec(condition) ?? [];
  return test ? `${left!} ${test === "=" ? "!" : "="}== ${right!}` : `!${grouped(condition)}`;
}

/** For at most 32 bits. */
export function asInt(js: Js): string {
  if (js.known !== undefined) return literal(BigInt.asIntN(32, js.known));
  return js.form === "boolean" ? `${grouped(js.text)} ? 1 : 0` : js.text;
}

/** The unsigned value as a number, which is exact below 2^53. */
export function asNumber(js: Js): string {
  if (js.known !== undefined) return literal(js.known);
  if (isBig(js)) return `Number(${asBigInt(js)})`;
  return js.form === "int" && js.width === 32 && !js.isPositive
    ? infix(js.text, ">>>", 0)
    : asInt(js);
}

/** The signed value of at most 32 bits. */
export function asSignedInt(js: Js): string {
  if (js.known !== undefined) return literal(BigInt.asIntN(js.width, js.known));
  const spare = 32 - js.width;
  return spare === 0 || js.isPositive
    ? asInt(js)
    : infix(infix(asInt(js), "<<", spare), ">>", spare);
}

export function asBigInt(js: Js): string {
  if (js.known !== undefined) return literal(js.known, "n");
  if (!isBig(js)) return `BigInt(${asNumber(js)})`;
  return js.form === "bigint" || js.isPositive
    ? js.text
    : `BigInt.asUintN(${js.width}, ${js.text})`;
}

export function asSignedBigInt(js: Js): string {
  if (js.known !== undefined) return literal(BigInt.asIntN(js.width, js.known), "n");
  if (js.form === "signed") return js.text;
  if (js.width <= 32) return `BigInt(${asSignedInt(js)})`;
  return js.isPositive ? asBigInt(js) : `BigInt.asIntN(${js.width}, ${asBigInt(js)})`;
}

export function asForm(js: Js, form: Form): string {
  if (form === "other") return js.text;
  const convert = {
    boolean: asBoolean,
    int: asInt,
    number: asNumber,
    bigint: asBigInt,
    signed: asSignedBigInt,
  };
  return convert[form](js);
}
