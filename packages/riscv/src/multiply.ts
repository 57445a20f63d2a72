// The M extension. Nothing traps: dividing by zero and overflowing have results of their own.
import type { Bits } from "#core";
import { ofRegisters, word, type Arithmetic, type Word } from "./base.ts";
import { registerOperands } from "./formats.ts";

const upper = (a: Bits<64>, b: Bits<64>): Word => a.mul(b).slice(32, 32);

// prettier-ignore
const ROWS: Record<string, Arithmetic> = {
  mul: [0, "the product's lower half", (a, b) => a.mul(b), 1],
  mulh: [1, "the product's upper half, signed", (a, b) => upper(a.signExtend(64), b.signExtend(64)), 1],
  mulhsu: [2, "the upper half of signed times unsigned", (a, b) => upper(a.signExtend(64), b.zeroExtend(64)), 1],
  mulhu: [3, "the product's upper half, unsigned", (a, b) => upper(a.zeroExtend(64), b.zeroExtend(64)), 1],
  div: [4, "the quotient, signed; by zero, -1", (a, b) => (b.eq(0) ? word(-1) : a.divS(b)), 1],
  divu: [5, "the quotient, unsigned; by zero, all ones", (a, b) => a.divU(b), 1],
  rem: [6, "the remainder, signed; by zero, the first", (a, b) => a.remS(b), 1],
  remu: [7, "the remainder, unsigned; by zero, the first", (a, b) => a.remU(b), 1],
};

export const multiply = ofRegisters(registerOperands(false), ROWS);
