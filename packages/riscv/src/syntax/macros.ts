// GNU's pseudo-instructions, and its other ways to write the real ones.
import { Problem, pseudo, type Assembler, type Macro, type Words } from "#core";
import { immI, isRegister, registerOperands, word32 } from "../formats.ts";
import { insn } from "./insn.ts";
import { split } from "./operators.ts";

const [ZERO, RA, T1] = [0, 1, 6];
const { rd } = registerOperands(false);

const register = (words: Words): number => rd.parse(words);

/** A register and the comma after it. */
function leading(words: Words): number {
  const number = register(words);
  words.expect(",");
  return number;
}

/** A register and its comma if they are there, or else `usual`. A label may have a register's name. */
function optional(words: Words, usual: number): number {
  return isRegister(words) && words.peek(1)?.text === "," ? leading(words) : usual;
}

function target(words: Words): number {
  const address = Number(
    words.expression("a label", (value) => value > -(2 ** 32) && value < 2 ** 32),
  );
  words.accept("@plt");
  return address;
}

/** Reaches any address in two instructions: `auipc` into `via`, then `second` on `via`. */
function reach(
  { emit }: Assembler,
  distance: number,
  via: number,
  second: string,
  first: number,
): void {
  const [upper, lower] = split(distance);
  emit("auipc", [via, upper]);
  emit(second, [first, via, lower]);
}

const distanceTo = (words: Words): number => target(words) - words.address;

function documented(doc: string, macro: Macro): Macro {
  return Object.assign(macro, { doc });
}

function each<Row>(
  rows: Record<string, Row>,
  make: (row: Row, name: string) => Macro,
): Record<string, Macro> {
  return Object.fromEntries(Object.entries(rows).map(([name, row]) => [name, make(row, name)]));
}

// prettier-ignore
const TEMPLATES = {
  nop: "addi x0, x0, 0", mv: "addi $1, $2, 0", move: "addi $1, $2, 0", not: "xori $1, $2, -1",
  neg: "sub $1, x0, $2", seqz: "sltiu $1, $2, 1", snez: "sltu $1, x0, $2", sltz: "slt $1, $2, x0",
  sgtz: "slt $1, x0, $2", sgt: "slt $1, $3, $2", sgtu: "sltu $1, $3, $2", "zext.b": "andi $1, $2, 255",
  "zext.h": "slli $1, $2, 16; srli $1, $1, 16", "sext.b": "slli $1, $2, 24; srai $1, $1, 24",
  "sext.h": "slli $1, $2, 16; srai $1, $1, 16",
  beqz: "beq $1, x0, $2", bnez: "bne $1, x0, $2", bltz: "blt $1, x0, $2", bgez: "bge $1, x0, $2",
  bgtz: "blt x0, $1, $2", blez: "bge x0, $1, $2", bgt: "blt $2, $1, $3", ble: "bge $2, $1, $3",
  bgtu: "bltu $2, $1, $3", bleu: "bgeu $2, $1, $3", j: "jal x0, $1", ret: "jalr x0, 0(ra)",
  "fence.tso": "fence rw, rw, 0x2000", pause: "fence w, 0", unimp: ".word 0xc0001073",
};

/** With a number for its last operand, each stands for the instruction beside it. */
// prettier-ignore
const IMMEDIATES = {
  add: "addi", and: "andi", or: "ori", xor: "xori", slt: "slti", sltu: "sltiu",
  sll: "slli", srl: "srli", sra: "srai",
};

function orImmediate(immediate: string, name: string): Macro {
  return (words, { emit }) => {
    if (!isRegister(words, 4)) {
      emit(immediate);
      return;
    }
    if (words.peek(6)?.text !== "%") {
      emit(name);
      return;
    }
    // `add a0, a0, tp, %tprel_add(x)` marks the instruction for a linker.
    emit(name, [leading(words), leading(words), leading(words)]);
    words.expression("`%tprel_add`");
  };
}

const OPPOSITES = { beq: "bne", bne: "beq", blt: "bge", bge: "blt", bltu: "bgeu", bgeu: "bltu" };

/** A branch reaches 4 KiB. To go further, its opposite skips a jump. */
function farBranch(opposite: string, name: string): Macro {
  return (words, { emit, fits }) => {
    const [a, b, to] = [leading(words), leading(words), target(words)];
    if (fits(name, [a, b, to])) {
      emit(name, [a, b, to]);
      return;
    }
    emit(opposite, [a, b, words.address + 8]);
    emit("jal", [ZERO, to]);
  };
}

/** Whether the statement ends with a register in brackets. */
function hasBase(words: Words): boolean {
  let count = 0;
  while (words.peek(count)) count++;
  return count > 2 && words.peek(count - 1)!.text === ")" && isRegister(words, count - 2);
}

/** `lw a0, symbol` goes by way of `a0`, and `sw a0, symbol, t0` by way of `t0`. */
function ofSymbol(isStore: boolean, name: string): Macro {
  return (words, assembler) => {
    if (hasBase(words) || !words.peek(2)) {
      assembler.emit(name);
      return;
    }
    const data = leading(words);
    if (isRegister(words)) {
      const base = words.peek()!;
      const hint = `write \`0(${base.text})\``;
      throw new Problem("the register that holds the address goes in brackets", { at: base, hint });
    }
    const distance = distanceTo(words);
    if (isStore) words.expect(",");
    reach(assembler, distance, isStore ? register(words) : data, name, data);
  };
}

/** `rs`, `rs, offset` or `offset(rs)`. */
function indirectTo(link: number, words: Words, { emit }: Assembler): void {
  if (isRegister(words)) {
    emit("jalr", [link, register(words), words.accept(",") ? immI.parse(words) : 0]);
    return;
  }
  const offset = immI.parse(words);
  words.expect("(");
  emit("jalr", [link, register(words), offset]);
  words.expect(")");
}

const loadAddress = documented("Loads an address, with `auipc` and `addi`.", (words, assembler) => {
  const to = leading(words);
  reach(assembler, distanceTo(words), to, "addi", to);
});

const ignored = documented("Ignored.", (words) => void words.rest());

export const macros: Readonly<Record<string, Macro>> = {
  ...each(TEMPLATES, (template) => pseudo(template)),
  ...each(IMMEDIATES, orImmediate),
  ...each(OPPOSITES, farBranch),
  ...each(
    { lb: false, lh: false, lw: false, lbu: false, lhu: false, sb: true, sh: true, sw: true },
    ofSymbol,
  ),
  li: documented("Loads any 32-bit value, with `lui`, `addi` or both.", (words, { emit }) => {
    const [to, [upper, lower]] = [leading(words), split(word32(words))];
    if (upper !== 0) emit("lui", [to, upper]);
    if (upper === 0 || lower !== 0 || to === ZERO)
      emit("addi", [to, upper === 0 ? ZERO : to, lower]);
  }),
  la: loadAddress,
  lla: loadAddress,
  call: documented("Calls any address, with `auipc` and `jalr`.", (words, assembler) => {
    const isPlain = words.peek(1)?.text !== ",";
    const link = optional(words, RA);
    reach(assembler, distanceTo(words), isPlain ? RA : T1, "jalr", link);
  }),
  tail: documented("Jumps to any address, by way of `t1`.", (words, assembler) => {
    reach(assembler, distanceTo(words), T1, "jalr", ZERO);
  }),
  jump: documented(
    "Jumps to any address, by way of the register given last.",
    (words, assembler) => {
      const distance = distanceTo(words);
      words.expect(",");
      reach(assembler, distance, register(words), "jalr", ZERO);
    },
  ),
  jal: (words, { emit }) => {
    emit("jal", [optional(words, RA), target(words)]);
  },
  jalr: (words, assembler) => {
    const hasLink = words.peek(1)?.text === "," && (isRegister(words, 2) || hasBase(words));
    indirectTo(hasLink ? leading(words) : RA, words, assembler);
  },
  jr: documented("Jumps to a register, plus any offset.", (words, assembler) => {
    indirectTo(ZERO, words, assembler);
  }),
  ".insn": documented(
    "An instruction from its format and fields: `.insn r OP, 0, 0, a0, a1, a2`.",
    insn,
  ),
  ".option": ignored,
  ".attribute": ignored,
};
