import { fromHex, toHex } from "../bytes/hex.ts";
import type { Operand } from "../interfaces/operand.ts";
import { Problem, quote } from "../text/diagnostic.ts";
import { operand } from "./operand.ts";

/** Reading a longer number would take more than linear time, and no operand needs one. */
const MAX_DIGITS = 1000;

/** An optional `-`, then decimal digits or `0x` and hex digits. Anything else gives undefined. */
export function parseInteger(text: string): bigint | undefined {
  const [, sign, prefix = "", digits] =
    /^(-?)(?:(0x)(?=[\da-f]+$)|(?=\d+$))0*(.+)$/i.exec(text) ?? [];
  if (digits === undefined || digits.length > MAX_DIGITS) return undefined;
  return sign ? -BigInt(prefix + digits) : BigInt(prefix + digits);
}

/** What each letter after a backslash stands for. */
export type Escapes = Readonly<Record<string, string>>;

const ESCAPES: Escapes = { '"': '"', "\\": "\\", n: "\n", r: "\r", t: "\t" };

/** The value of a string in double quotes, or undefined if `text` is not one. */
export function parseString(text: string, escapes = ESCAPES): string | undefined {
  if (!/^"[^"\\]*(?:\\.[^"\\]*)*"$/s.test(text)) return undefined;
  return text.slice(1, -1).replace(/\\(.)/gsu, (escape, letter: string) => {
    const known = Object.keys(escapes).map((key) => `\\${key}`);
    const hint = `the escapes are ${known.join(" ")}`;
    if (!Object.hasOwn(escapes, letter))
      throw new Problem(`unknown escape ${quote(escape)}`, { hint });
    return escapes[letter]!;
  });
}

export function printString(value: string, escapes = ESCAPES): string {
  const letters = new Map(
    Object.entries(escapes).map(([letter, meaning]) => [meaning, `\\${letter}`]),
  );
  return `"${value.replace(/["\\\p{Cc}]/gu, (char) => letters.get(char) ?? char)}"`;
}

/** Every assembler takes `.bytes 0a0b0c`, which puts those bytes in the code as they are. */
export const DATA_DIRECTIVE = ".bytes";

export const rawBytes: Operand<Uint8Array> = operand<Uint8Array>({
  name: "bytes",
  form: "pairs of hex digits",
  encoding: "as they are",
  parse: (words) => words.take("pairs of hex digits", fromHex),
  print: toHex,
  write: (out, bytes) => {
    out.bytes(bytes);
  },
  read: (from) => from.bytes(from.remaining),
  sample: (random) => Uint8Array.of(random.int(0, 255)),
});
