// RISC-V's operands: where each one's bits lie in the 32-bit word, and how it is spelled.
import {
  bitField,
  choice,
  didYouMean,
  integer,
  label,
  operand,
  type Operand,
  type Words,
} from "#core";

export const ABI_NAMES = `zero ra sp gp tp t0 t1 t2 s0 s1 a0 a1 a2 a3 a4 a5 a6 a7
  s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5 t6`.split(/\s+/);

const BY_NAME = { ...Object.fromEntries(ABI_NAMES.map((name, i) => [name, i])), fp: 8 };
const BY_NUMBER = Object.fromEntries(ABI_NAMES.map((_, i) => [`x${i}`, i]));
const NUMBERS = new Map(Object.entries({ ...BY_NAME, ...BY_NUMBER }));

export type RegisterOperands = Record<"rd" | "rs1" | "rs2", Operand<number>>;

/** Either spelling is read. With `numbered`, `x10` is printed, and otherwise `a0`. */
export function registerOperands(numbered: boolean): RegisterOperands {
  const spellings = numbered ? { ...BY_NUMBER, ...BY_NAME } : { ...BY_NAME, ...BY_NUMBER };
  const form = "a register";
  const parse = (words: Words): number =>
    words.take(
      form,
      (word) => NUMBERS.get(word.toLowerCase()),
      (word) => didYouMean(word, NUMBERS.keys()),
    );
  const at = (name: string, low: number): Operand<number> =>
    operand({ ...choice(name, bitField([[low + 4, low]]), spellings), form, parse });
  return { rd: at("rd", 7), rs1: at("rs1", 15), rs2: at("rs2", 20) };
}

/** Whether the word `ahead` of the next is a register's name. */
export function isRegister(words: Words, ahead = 0): boolean {
  return NUMBERS.has(words.peek(ahead)?.text.toLowerCase() ?? "");
}

/** A value of 32 bits, written as signed or as unsigned. It is given as signed. */
export function word32(words: Words, form = "an integer of 32 bits", limit = 2 ** 31): number {
  const signed = (value: bigint): number => Number(BigInt.asIntN(32, value));
  const fits = (value: bigint): boolean =>
    value >= -(2 ** 32) && value < 2 ** 32 && signed(value) >= -limit && signed(value) < limit;
  return signed(words.expression(form, fits));
}

/** Twelve signed bits. Before a register in brackets they may be left out, as in `lw a0, (sp)`. */
function twelveBits(ranges: [number, number][]): Operand<number> {
  const plain = integer("imm", bitField(ranges, { signed: true }));
  return operand({
    ...plain,
    parse: (words) => {
      if (words.peek()?.text === "(" && isRegister(words, 1)) return 0;
      return words.hasExpressions ? word32(words, plain.form, 2048) : plain.parse(words);
    },
  });
}

export const immI = twelveBits([[31, 20]]);
// prettier-ignore
export const immS = twelveBits([[31, 25], [11, 7]]);
export const immU = integer("imm", bitField([[31, 12]]));
export const shamt = integer("shamt", bitField([[24, 20]]));

// The bits of a jump's distance are shuffled so that the sign is always bit 31.
const even = { signed: true, step: 2 };
const relative = { relative: true };

// prettier-ignore
export const near = label("target", bitField([[31, 31], [7, 7], [30, 25], [11, 8]], even), relative);
// prettier-ignore
export const far = label("target", bitField([[31, 31], [19, 12], [20, 20], [30, 21]], even), relative);

/** The sets that a fence orders: each choice of input, output, reads and writes. */
const ACCESSES = Array.from(
  { length: 16 },
  (_, set) => "iorw".replace(/./g, (letter, at: number) => (set & (8 >> at) ? letter : "")) || "0",
);
const accesses = choice(
  "set",
  bitField([[3, 0]]),
  Object.fromEntries(ACCESSES.map((name, i) => [name, i])),
);

/** A fence's mode and its two register fields. The standard has a processor ignore what it does not know. */
// prettier-ignore
const fenceRest = integer("rest", bitField([[31, 28], [19, 15], [11, 7]]));

/** `pred, succ`, then `fenceRest` if that is not zero. A bare `fence` orders everything. */
export const ordering = operand<number>({
  // prettier-ignore
  ...integer("order", bitField([[31, 28], [19, 15], [11, 7], [27, 20]])),
  form: "two sets of the letters iorw, such as `rw, w`",
  spellings: ACCESSES.slice(1),
  parse: (words) => {
    if (words.done) return 0xff;
    const before = accesses.parse(words);
    words.accept(",");
    const after = accesses.parse(words);
    const rest = words.accept(",") || words.peek() ? fenceRest.parse(words) : 0;
    return rest * 256 + before * 16 + after;
  },
  print: (value) => {
    const sets = `${ACCESSES[(value >> 4) & 15]!}, ${ACCESSES[value & 15]!}`;
    return value < 256 ? sets : `${sets}, ${value >> 8}`;
  },
});

// prettier-ignore
const unusedBits = integer("unused", bitField([[31, 15], [11, 7]]));

/** The fields of `fence.i` that the standard keeps for later use. */
export const unused = operand<number>({
  ...unusedBits,
  form: "nothing, or the unused fields as one number",
  parse: (words) => (words.done ? 0 : unusedBits.parse(words)),
  print: (value) => (value === 0 ? "" : String(value)),
});

/** The fixed bits of an instruction. */
export function opcode(major: number, funct3 = 0, funct7 = 0): number {
  return major + funct3 * 2 ** 12 + funct7 * 2 ** 25;
}
