// RISC-V as GNU `as` reads it, and as `gcc -S` writes it.
import { parseInteger, type Syntax } from "#core";
import { macros } from "./macros.ts";
import { operators } from "./operators.ts";

const NOP = [0x13, 0, 0, 0];

/** `0b` means binary, and any other leading 0 octal. */
function integer(word: string): bigint | undefined {
  const [, digits] = /^0(b[01]{1,64}|[0-7]{1,22})$/i.exec(word) ?? [];
  if (digits === undefined) return /^0\d/.test(word) ? undefined : parseInteger(word);
  return BigInt(/^b/i.test(digits) ? `0${digits}` : `0o${digits}`);
}

export const syntax: Syntax = {
  comments: ["#", "//"],
  integer,
  macros,
  aliases: { scall: "ecall", sbreak: "ebreak" },
  dialect: {
    operators,
    wrapsAt: 64,
    statementSeparator: ";",
    blockComments: true,
    alignsByExponent: true,
    orgIsOffset: true,
    sectionAlignment: 4096,
    padding: NOP,
  },
};
