// `.insn` writes an instruction from its format and its fields, whether or not the assembler knows it.
import type { Macro, Words } from "#core";
import { immI, immU, isRegister, registerOperands, word32 } from "../formats.ts";

// prettier-ignore
const MAJORS: Readonly<Record<string, number>> = {
  LOAD: 0x03, CUSTOM_0: 0x0b, MISC_MEM: 0x0f, OP_IMM: 0x13, AUIPC: 0x17, STORE: 0x23, CUSTOM_1: 0x2b,
  OP: 0x33, LUI: 0x37, CUSTOM_2: 0x5b, BRANCH: 0x63, JALR: 0x67, JAL: 0x6f, SYSTEM: 0x73, CUSTOM_3: 0x7b,
};

const { rd } = registerOperands(false);

/** Each reads one field, and gives its bits in their places. */
type Field = (words: Words) => number;

const bitsOf = (value: number, high: number, low: number, to: number): number =>
  ((value >> low) & ((1 << (high - low + 1)) - 1)) << to;

const number =
  (bits: number, at: number): Field =>
  (words) =>
    Number(
      words.expression(`an integer of ${bits} bits`, (value) => value >= 0 && value < 2 ** bits),
    ) << at;

const register =
  (at: number): Field =>
  (words) =>
    rd.parse(words) << at;
const [RD, RS1, RS2, FUNCT3] = [register(7), register(15), register(20), number(3, 12)];

const major: Field = (words) => {
  const name = words.peek()?.text ?? "";
  return Object.hasOwn(MAJORS, name) && words.accept(name) ? MAJORS[name]! : number(7, 0)(words);
};

function based(place: (offset: number) => number): Field {
  return (words) => {
    const offset = immI.parse(words);
    words.expect("(");
    const base = RS1(words);
    words.expect(")");
    return place(offset) | base;
  };
}

/** `rs1, imm` or `imm(rs1)`. */
const source: Field = (words) => {
  if (!isRegister(words)) return based((offset) => offset << 20)(words);
  const base = RS1(words);
  words.expect(",");
  return base | (immI.parse(words) << 20);
};

function distance(reach: number, place: (distance: number) => number): Field {
  return (words) => {
    const here = BigInt(words.address);
    const fits = (to: bigint): boolean =>
      to - here >= -reach && to - here < reach && (to - here) % 2n === 0n;
    return place(Number(words.expression(`a label within ${reach} bytes`, fits) - here));
  };
}

const B = [
  major,
  FUNCT3,
  RS1,
  RS2,
  distance(
    2 ** 12,
    (by) =>
      bitsOf(by, 12, 12, 31) | bitsOf(by, 10, 5, 25) | bitsOf(by, 4, 1, 8) | bitsOf(by, 11, 11, 7),
  ),
];
const J = [
  major,
  RD,
  distance(
    2 ** 20,
    (by) =>
      bitsOf(by, 20, 20, 31) |
      bitsOf(by, 10, 1, 21) |
      bitsOf(by, 11, 11, 20) |
      bitsOf(by, 19, 12, 12),
  ),
];

const FORMATS: Readonly<Record<string, readonly Field[]>> = {
  r: [major, FUNCT3, number(7, 25), RD, RS1, RS2],
  i: [major, FUNCT3, RD, source],
  s: [major, FUNCT3, RS2, based((offset) => bitsOf(offset, 11, 5, 25) | bitsOf(offset, 4, 0, 7))],
  u: [major, RD, (words) => immU.parse(words) << 12],
  b: B,
  sb: B,
  j: J,
  uj: J,
};

export const insn: Macro = (words, { data }) => {
  const name = words.peek()?.text ?? "";
  let word = 0;
  if (Object.hasOwn(FORMATS, name) && words.accept(name)) {
    FORMATS[name]!.forEach((field, i) => {
      if (i > 0) words.expect(",");
      word |= field(words);
    });
  } else {
    // A length may come first, and here it can only be 4.
    if (words.peek(1)?.text === "," && words.accept("4")) words.expect(",");
    word = word32(words);
  }
  data([word, word >> 8, word >> 16, word >> 24]);
};
