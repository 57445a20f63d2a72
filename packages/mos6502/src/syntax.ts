// What the common assemblers for the 6502 agree on.
import { parseInteger, type Macro, type Syntax } from "#core";

function integer(word: string): bigint | undefined {
  if (/^%[01]{1,64}$/.test(word)) return BigInt(`0b${word.slice(1)}`);
  return parseInteger(word.replace(/^\$/, "0x"));
}

const ignored: Macro = Object.assign<Macro, object>((words) => void words.rest(), {
  doc: "Ignored.",
});

export const syntax: Syntax = {
  integer,
  // prettier-ignore
  aliases: {
    org: ".org", ".db": ".byte", ".byt": ".byte", db: ".byte", dcb: ".byte", ".dw": ".word",
    ".addr": ".word", dw: ".word", ".res": ".space", ".ds": ".space", ds: ".space",
    ".asciiz": ".asciz",
  },
  macros: { ".setcpu": ignored, processor: ignored },
  dialect: {
    operators: {
      "<": { apply: (value) => value & 255n },
      ">": { apply: (value) => (value >> 8n) & 255n },
    },
    here: "*",
    bareLabels: true,
    localPrefix: "@",
    wordBytes: 2,
  },
};
