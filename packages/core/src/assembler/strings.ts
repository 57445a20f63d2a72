import { Problem, quote } from "../text/diagnostic.ts";

// prettier-ignore
const ESCAPES: Readonly<Record<string, number>> = {
  a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27, '"': 34, "'": 39, "\\": 92,
};

/** The bytes of a quoted string or character, with C's escapes. Other text is UTF-8. */
export function bytesOfLiteral(literal: string): number[] {
  const isClosed = literal.length > 2 ? literal.endsWith(literal[0]!) : literal === '""';
  const pieces = literal.slice(1, isClosed ? -1 : undefined).split(/\\([0-7]{1,3}|x[\da-f]+|.)/isu);
  return pieces.flatMap((piece, i) => {
    if (i % 2 === 0) return [...new TextEncoder().encode(piece)];
    if (/^[0-7]/.test(piece)) return parseInt(piece, 8) & 255;
    if (/^x./i.test(piece)) return parseInt(piece.slice(1).slice(-2), 16);
    if (Object.hasOwn(ESCAPES, piece)) return ESCAPES[piece]!;
    const hint = `the escapes are \\${Object.keys(ESCAPES).join(" \\")}, octal, and \\x with hex`;
    throw new Problem(`unknown escape ${quote(`\\${piece}`)}`, { hint });
  });
}
