/** Immediates, such as `~int:0x1F` and `~string:"a\n"`, to and from their text. */
import { didYouMean, Problem, quote } from "#core";
import { parseBoolText, parseFloatText, parseIntText, toText } from "../values/text.ts";
import { MAX_INT, type Scalar, type ValueType } from "../values/types.ts";

export interface Immediate {
  readonly type: ValueType;
  readonly value: Scalar;
}

const TYPE_NAMES = new Map<string, ValueType>([
  ["int", "int"],
  ["long", "int"],
  ["float", "float"],
  ["double", "float"],
  ["bool", "bool"],
  ["string", "string"],
]);

export function parseType(name: string): ValueType {
  const type = TYPE_NAMES.get(name);
  if (type) return type;
  const hint = didYouMean(name, [...TYPE_NAMES.keys(), "void"]);
  throw new Problem(`unknown type ${quote(name)}`, { hint });
}

const ESCAPES = { t: "\t", n: "\n", r: "\r", '"': '"', "\\": "\\" };
const UNESCAPED = new Map(Object.entries(ESCAPES));
const ESCAPED = new Map(Object.entries(ESCAPES).map(([letter, text]) => [text, `\\${letter}`]));

export function parseString(text: string): string | undefined {
  if (text.length < 2 || !text.startsWith('"') || !text.endsWith('"')) return undefined;
  return text.slice(1, -1).replace(/\\.?|"/gsu, (escape) => {
    const meaning = UNESCAPED.get(escape.slice(1));
    if (meaning !== undefined) return meaning;
    const hint = String.raw`the escapes are \t \n \r \" and \\`;
    if (escape.length === 1) throw new Problem("a string must be one pair of quotes", { hint });
    throw new Problem(`unknown escape ${quote(escape)}`, { hint });
  });
}

export function printString(text: string): string {
  return `"${text.replace(/[\t\n\r"\\]/g, (special) => ESCAPED.get(special)!)}"`;
}

const MAX_EXCERPT = 200;

/** The start of a guest's text, on one line and without control characters, for a message. */
export function excerpt(text: string): string {
  const escaped = printString(text.slice(0, MAX_EXCERPT)).slice(1, -1);
  return escaped.replace(/[\p{Cc}\p{Bidi_Control}]/gu, (char) => quote(char).slice(1, -1));
}

function parseInt64(text: string): bigint | undefined {
  if (!/^0(?:x[\da-fA-F]+|o[0-7]+|b[01]+)$/.test(text)) return parseIntText(text);
  return BigInt(text) <= MAX_INT ? BigInt(text) : undefined;
}

const FORMS = {
  int: [parseInt64, "a signed 64-bit integer: 42, -7, 0x1F, 0o17 or 0b101"],
  float: [parseFloatText, "a float: 1.5, -2E-3, NaN or Infinity"],
  bool: [parseBoolText, "true or false"],
  string: [parseString, "text in double quotes"],
} as const;

export function parseImmediate(word: string): Immediate {
  const colon = word.indexOf(":");
  if (colon < 0) {
    throw new Problem(`malformed immediate ${quote(word)}`, {
      hint: "write ~type:value, as in ~int:5",
    });
  }
  const type = parseType(word.slice(1, colon));
  const text = word.slice(colon + 1);
  const [parse, form] = FORMS[type];
  const value = parse(text);
  if (value !== undefined) return { type, value };
  throw new Problem(`${quote(text)} is not a valid ${type}`, { hint: `expected ${form}` });
}

export function printImmediate({ type, value }: Immediate): string {
  return `~${type}:${typeof value === "string" ? printString(value) : toText(value)}`;
}
