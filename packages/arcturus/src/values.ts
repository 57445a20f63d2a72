import { parseInteger, type Shown } from "#core";

/** An int of 64 bits: a `number` wherever that is exact, since a `bigint` is far slower. */
export type Int = number | bigint;

/** A finite float, wrapped to tell it from an int. */
export interface Float {
  readonly float: number;
}

export type Value = Int | Float | string | boolean;

export type TypeName = "int" | "float" | "string" | "bool";

export function typeOf(value: Value): TypeName {
  if (typeof value === "object") return "float";
  if (typeof value === "string") return "string";
  return typeof value === "boolean" ? "bool" : "int";
}

/** Undefined if it does not fit 64 bits. */
export function intOf(value: bigint): Int | undefined {
  if (Number.isSafeInteger(Number(value))) return Number(value);
  return BigInt.asIntN(64, value) === value ? value : undefined;
}

/** Undefined if it is not finite. */
export function floatOf(value: number): Float | undefined {
  return Number.isFinite(value) ? { float: value } : undefined;
}

export function toDouble(value: Int | Float): number {
  return typeof value === "object" ? value.float : Number(value);
}

/** As `PRINT` writes it. */
export function textOf(value: Value): string {
  return String(typeof value === "object" ? value.float : value);
}

/** As the state gives it: `{"int": "5"}`, `{"bool": true}`. */
export function toJson(value: Value): Record<string, string | boolean> {
  return { [typeOf(value)]: typeof value === "boolean" ? value : textOf(value) };
}

export function show(value: Value | undefined): Shown {
  if (value === undefined) return { text: "unset" };
  const text = typeof value === "string" ? JSON.stringify(value) : textOf(value);
  return { text, type: typeOf(value) };
}

export const FLOAT = /\d+(?:\.\d+(?:[eE][+-]?\d+)?|[eE][+-]?\d+)/;
const SIGNED_FLOAT = new RegExp(`^-?${FLOAT.source}$`);

/** The int, float or bool that `text` spells, if it spells one that is in range. */
export function parseScalar(text: string): Value | undefined {
  if (text === "true" || text === "false") return text === "true";
  if (SIGNED_FLOAT.test(text)) return floatOf(Number(text));
  const int = parseWhole(text);
  return int === undefined ? undefined : intOf(int);
}

/** `0X1F` is no int here: `INPUT` gives it as a string. */
export function parseWhole(text: string): bigint | undefined {
  return text.includes("X") ? undefined : parseInteger(text);
}

export function isName(text: string): boolean {
  return /^[A-Za-z_]\w*$/.test(text) && text !== "true" && text !== "false";
}
