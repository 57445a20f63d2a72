// GNU's way of writing RISC-V: its numbers, its pseudo-instructions and `.word`.
import { parseInteger, pseudo } from "vmloom";
import type { Assembler, Macro, Operand, Syntax, Words } from "vmloom";
import { base } from "./system.ts";

const [rd, far] = base.jal!.operands as [Operand<number>, Operand<number>];

/** A leading 0 means octal. */
function integer(word: string): bigint | undefined {
  const [, sign, digits] = /^(-?)0(b[01]{1,64}|[0-7]{1,22})$/i.exec(word) ?? [];
  if (digits === undefined) return /^-?0\d/.test(word) ? undefined : parseInteger(word);
  return BigInt(/^b/i.test(digits) ? `0${digits}` : `0o${digits}`) * (sign ? -1n : 1n);
}

function word32(words: Words): number {
  return words.take("an integer of 32 bits", (word) => {
    const value = Number(words.integer(word));
    return value >= -(2 ** 31) && value < 2 ** 32 ? value | 0 : undefined;
  });
}

/** The lower 12 bits are signed, so the upper 20 are rounded to make up for a negative part. */
function split(value: number): [upper: number, lower: number] {
  const lower = (value << 20) >> 20;
  return [(value - lower) >>> 12, lower];
}

/** Reaches any label in two instructions, by way of register `to`. */
function reaching(second: string, to: number, words: Words, { emit }: Assembler): void {
  const [upper, lower] = split(far.parse(words) - words.address);
  emit("auipc", [to, upper]);
  emit(second, [to, to, lower]);
}

const li: Macro = (words, { emit }) => {
  const [to, [upper, lower]] = [rd.parse(words), split(word32(words))];
  if (upper !== 0) emit("lui", [to, upper]);
  if (upper === 0 || lower !== 0) emit("addi", [to, upper === 0 ? 0 : to, lower]);
};

// prettier-ignore
const PSEUDO = {
  nop: "addi x0, x0, 0", mv: "addi $1, $2, 0", not: "xori $1, $2, -1", neg: "sub $1, x0, $2",
  seqz: "sltiu $1, $2, 1", snez: "sltu $1, x0, $2", sltz: "slt $1, $2, x0", sgtz: "slt $1, x0, $2",
  beqz: "beq $1, x0, $2", bnez: "bne $1, x0, $2", bltz: "blt $1, x0, $2", bgez: "bge $1, x0, $2",
  bgtz: "blt x0, $1, $2", blez: "bge x0, $1, $2", bgt: "blt $2, $1, $3", ble: "bge $2, $1, $3",
  bgtu: "bltu $2, $1, $3", bleu: "bgeu $2, $1, $3",
  j: "jal x0, $1", jr: "jalr x0, 0($1)", ret: "jalr x0, 0(ra)",
};

export const syntax: Syntax = {
  comments: ["#"],
  punctuation: "()",
  integer,
  macros: {
    ...Object.fromEntries(Object.entries(PSEUDO).map(([name, text]) => [name, pseudo(text)])),
    li,
    la: (words, assembler) => {
      reaching("addi", rd.parse(words), words, assembler);
    },
    call: (words, assembler) => {
      reaching("jalr", 1, words, assembler);
    },
    // Without a register to link in, these two use `ra`.
    jal: (words, { emit }) => {
      emit("jal", words.peek(1) ? undefined : [1, far.parse(words)]);
    },
    jalr: (words, { emit }) => {
      emit("jalr", words.peek(1) ? undefined : [1, rd.parse(words), 0]);
    },
    ".word": (words, { data }) => {
      const values = [word32(words)];
      while (!words.done) values.push(word32(words));
      data(values.flatMap((value) => [value, value >> 8, value >> 16, value >> 24]));
    },
  },
};
