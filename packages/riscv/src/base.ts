// RV32I, the base integer set. Only `ecall` is missing: it belongs to the system around the processor.
import {
  address,
  bits,
  branch,
  family,
  indirect,
  jump,
  nextAddress,
  op,
  registersOf,
  trap,
} from "#core";
import type { Bits, MemoryOf, Op, Operand } from "#core";
import { ABI_NAMES, far, immI, immS, immU, near, opcode } from "./formats.ts";
import { ordering, registerOperands, shamt, type RegisterOperands } from "./formats.ts";

export type Word = Bits<32>;
export const word = bits(32, { signed: true });
const [byte, half] = [bits(8), bits(16)];

export const x = registersOf({ count: 32, type: word, hardwired: { 0: 0 }, names: ABI_NAMES });

export type Row<Run> = [funct3: number, what: string, run: Run, funct7?: number];
export type Arithmetic = Row<(a: Word, b: Word) => Word>;

const ALU = {
  add: [0, "the sum", (a, b) => a.add(b)],
  sub: [0, "the difference", (a, b) => a.sub(b), 0x20],
  sll: [1, "the left shift", (a, b) => a.shl(b.and(31))],
  slt: [2, "1 if less, signed, or else 0", (a, b) => word(a.ltS(b))],
  sltu: [3, "1 if less, unsigned, or else 0", (a, b) => word(a.ltU(b))],
  xor: [4, "the exclusive or", (a, b) => a.xor(b)],
  srl: [5, "the logical right shift", (a, b) => a.shrU(b.and(31))],
  sra: [5, "the arithmetic right shift", (a, b) => a.shrS(b.and(31)), 0x20],
  or: [6, "the or", (a, b) => a.or(b)],
  and: [7, "the and", (a, b) => a.and(b)],
} satisfies Record<string, Arithmetic>;

const BRANCHES: Record<string, Row<(a: Word, b: Word) => boolean>> = {
  beq: [0, "equal", (a, b) => a.eq(b)],
  bne: [1, "not equal", (a, b) => a.ne(b)],
  blt: [4, "less, signed", (a, b) => a.ltS(b)],
  bge: [5, "not less, signed", (a, b) => a.geS(b)],
  bltu: [6, "less, unsigned", (a, b) => a.ltU(b)],
  bgeu: [7, "not less, unsigned", (a, b) => a.geU(b)],
};

type Access = [funct3: number, what: string, type: { readonly width: number }, isSigned?: boolean];

const LOADS: Record<string, Access> = {
  lb: [0, "a signed byte", byte, true],
  lh: [1, "a signed half", half, true],
  lw: [2, "a word", word],
  lbu: [4, "a byte", byte],
  lhu: [5, "a half", half],
};

const STORES: Record<string, Access> = {
  sb: [0, "a byte", byte],
  sh: [1, "a half", half],
  sw: [2, "a word", word],
};

/** An instruction starts at a multiple of 4, and a jump elsewhere is the jump's fault. */
function checkTarget(target: Word): void {
  if (target.bit(1)) trap("InvalidJump", `no instruction starts at address ${target.toString()}`);
}

/** Instructions that compute `rd` from two registers. */
export function ofRegisters(
  { rd, rs1, rs2 }: RegisterOperands,
  rows: Record<string, Arithmetic>,
): Record<string, Op> {
  return family(rows, ([funct3, what, run, funct7]) =>
    op({
      code: opcode(0x33, funct3, funct7),
      doc: `Of two registers, ${what}.`,
      operands: [rd, rs1, rs2],
      reads: [x.at(rs1), x.at(rs2)],
      writes: [x.at(rd)],
      run,
    }),
  );
}

/** The same operators, with the second operand in the instruction itself. */
function withImmediate(
  { rd, rs1 }: RegisterOperands,
  immediate: Operand<number>,
  rows: Record<string, Arithmetic>,
): Record<string, Op> {
  return family(rows, ([funct3, what, run, funct7]) =>
    op({
      code: opcode(0x13, funct3, funct7),
      doc: `With an immediate, ${what}.`,
      operands: [rd, rs1, immediate],
      reads: [x.at(rs1), word.of(immediate)],
      writes: [x.at(rd)],
      run,
    }),
  );
}

/**
 * The registers and instructions of RV32I, for a machine of your own with the memory `ram`. It needs
 * an `ecall`. With `numbered`, registers are disassembled as `x10` and not as `a0`.
 */
export function rv32iOn(
  ram: MemoryOf,
  { numbered = false } = {},
): { x: typeof x; instructions: Record<string, Op> } {
  const registers = registerOperands(numbered);
  const { rd, rs1, rs2 } = registers;
  const instructions = {
    lui: op({
      code: opcode(0x37),
      doc: "The immediate as the upper 20 bits.",
      operands: [rd, immU],
      reads: [word.of(immU)],
      writes: [x.at(rd)],
      run: (upper) => upper.shl(12),
    }),
    auipc: op({
      code: opcode(0x17),
      doc: "This instruction's address, plus the immediate as the upper 20 bits.",
      operands: [rd, immU],
      reads: [word.of(address), word.of(immU)],
      writes: [x.at(rd)],
      run: (here, upper) => here.add(upper.shl(12)),
    }),
    jal: op({
      code: opcode(0x6f),
      doc: "Jumps, and keeps the address to return to.",
      operands: [rd, far],
      reads: [word.of(nextAddress), word.of(far)],
      writes: [x.at(rd)],
      flow: jump(far),
      run: (back, target) => {
        checkTarget(target);
        return back;
      },
    }),
    jalr: op({
      code: opcode(0x67),
      doc: "Jumps to a register plus the immediate, and keeps the address to return to.",
      operands: [rd, rs1, immI],
      layout: [" {rd}, {imm}({rs1})", " {rd}, {rs1}, {imm}"],
      reads: [word.of(nextAddress), x.at(rs1), word.of(immI)],
      writes: [x.at(rd)],
      flow: indirect,
      run: (back, base, by) => {
        const target = base.add(by).and(~1);
        checkTarget(target);
        return [back, target];
      },
    }),
    ...family(BRANCHES, ([funct3, what, holds]) =>
      op({
        code: opcode(0x63, funct3),
        doc: `Branches if ${what}.`,
        operands: [rs1, rs2, near],
        reads: [x.at(rs1), x.at(rs2), word.of(near)],
        flow: branch(near),
        run: (a, b, target) => {
          if (!holds(a, b)) return false;
          checkTarget(target);
          return true;
        },
      }),
    ),
    ...family(LOADS, ([funct3, what, type, isSigned]) =>
      op({
        code: opcode(0x03, funct3),
        doc: `Loads ${what}.`,
        operands: [rd, rs1, immI],
        layout: " {rd}, {imm}({rs1})",
        reads: [ram, x.at(rs1), word.of(immI)],
        writes: [x.at(rd)],
        run: (ram, base, by) => {
          const value = ram.load(type, base.add(by));
          return isSigned ? value.signExtend(32) : value.zeroExtend(32);
        },
      }),
    ),
    ...family(STORES, ([funct3, what, { width }]) =>
      op({
        code: opcode(0x23, funct3),
        doc: `Stores ${what}.`,
        operands: [rs2, rs1, immS],
        layout: " {rs2}, {imm}({rs1})",
        reads: [ram, x.at(rs1), word.of(immS), x.at(rs2)],
        run: (ram, base, by, value) => {
          ram.store(base.add(by), value.truncate(width));
        },
      }),
    ),
    ...ofRegisters(registers, ALU),
    ...withImmediate(registers, immI, {
      addi: ALU.add,
      slti: ALU.slt,
      sltiu: ALU.sltu,
      xori: ALU.xor,
      ori: ALU.or,
      andi: ALU.and,
    }),
    ...withImmediate(registers, shamt, { slli: ALU.sll, srli: ALU.srl, srai: ALU.sra }),
    fence: op({
      code: opcode(0x0f),
      doc: "Orders memory; with one hart, nothing.",
      operands: [ordering],
    }),
    ebreak: op({
      code: opcode(0x73) + 2 ** 20,
      doc: "Traps `Breakpoint`.",
      run: () => trap("Breakpoint", "the program reached an ebreak"),
    }),
  };
  return { x, instructions };
}
