/** Constants and locals. */
import { bits, op, type Op } from "#core";
import { integerOf, tagged } from "../values/tagged.ts";
import { BITS, INTEGER_TYPES } from "../values/types.ts";
import { belt, items, literal, local, locals } from "./machine.ts";

const constants = INTEGER_TYPES.map((type, t): [string, Op] => {
  const n = literal(type);
  return [
    `const.${type}`,
    op({
      code: 0x10 + t,
      doc: `Push n as an \`${type}\`.`,
      operands: [n],
      reads: [bits<number>(BITS[type]).of(n)],
      writes: [items.push],
      run: (value) => integerOf(value),
    }),
  ];
});

export const moves: Record<string, Op> = {
  "local.get": op({
    code: 0x0b,
    doc: "Push local n.",
    operands: [local],
    reads: [locals.as(tagged).at(local)],
    writes: [items.push],
  }),
  "local.set": op({
    code: 0x0c,
    doc: "Copy position 0 into local n.",
    operands: [local],
    reads: [belt.at(0)],
    writes: [locals.at(local)],
  }),
  ...Object.fromEntries(constants),
};
