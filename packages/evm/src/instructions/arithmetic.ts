import { op, type Op } from "#core";
import { stack } from "../storage.ts";
import { powerModulo, word, type Word } from "../words.ts";

// The Yellow Paper lists operands from the top of the stack, and `reads` lists the deepest first.

function unary(code: number, doc: string, compute: (a: Word) => Word): Op {
  return op({ code, doc, reads: [stack.pop], writes: [stack.push], run: compute });
}

function binary(code: number, doc: string, compute: (a: Word, b: Word) => Word): Op {
  const reads = [stack.pop, stack.pop] as const;
  return op({ code, doc, reads, writes: [stack.push], run: (b, a) => compute(a, b) });
}

function division(code: number, doc: string, divide: (a: Word, b: Word) => Word): Op {
  return binary(code, `${doc}, or 0 if b is 0.`, (a, b) => (b.eq(0) ? word(0) : divide(a, b)));
}

/** `width` has room for the whole sum or product. */
function modular(code: number, doc: string, operator: "add" | "mul", width: number): Op {
  return op({
    code,
    doc: `${doc} modulo n, without wrapping first; 0 if n is 0.`,
    reads: [stack.pop, stack.pop, stack.pop],
    writes: [stack.push],
    run(n, b, a) {
      if (n.eq(0)) return word(0);
      const whole = a.zeroExtend(width)[operator](b.zeroExtend(width));
      return whole.remU(n.zeroExtend(width)).truncate(256);
    },
  });
}

/** How far the byte numbered `i` from one end of a word is from the other end, in bits. */
const bitsBeyond = (i: Word): Word => word(31).sub(i).shl(3);

function power(base: Word, exponent: Word): Word {
  // solc makes its masks and shifts with these two, and a shift can be compiled.
  if (base.eq(2)) return word(1).shl(exponent);
  if (base.eq(256)) return exponent.ltU(32) ? word(1).shl(exponent.shl(3)) : word(0);
  return word(powerModulo(base.toBigInt(), exponent.toBigInt(), (n) => BigInt.asUintN(256, n)));
}

export const arithmetic: Readonly<Record<string, Op>> = {
  ADD: binary(0x01, "a + b, where a is the top of the stack.", (a, b) => a.add(b)),
  MUL: binary(0x02, "a × b.", (a, b) => a.mul(b)),
  SUB: binary(0x03, "a − b.", (a, b) => a.sub(b)),
  DIV: division(0x04, "a ÷ b", (a, b) => a.divU(b)),
  SDIV: division(0x05, "a ÷ b, signed", (a, b) => a.divS(b)),
  MOD: division(0x06, "The remainder of a ÷ b", (a, b) => a.remU(b)),
  SMOD: division(0x07, "The remainder of a ÷ b, with the sign of a", (a, b) => a.remS(b)),
  ADDMOD: modular(0x08, "a + b", "add", 320),
  MULMOD: modular(0x09, "a × b", "mul", 512),
  EXP: op({
    code: 0x0a,
    doc: "a to the power b.",
    reads: [stack.pop, stack.pop],
    writes: [stack.push],
    counters: {
      exponentBytes: (b) =>
        word(256 + 7)
          .sub(b.clz())
          .truncate(16)
          .shrU(3),
    },
    run: (b, a) => power(a, b),
  }),
  SIGNEXTEND: binary(0x0b, "The low a + 1 bytes of b, as a signed number.", (a, b) =>
    a.ltU(31) ? b.shl(bitsBeyond(a)).shrS(bitsBeyond(a)) : b,
  ),
  LT: binary(0x10, "1 if a < b, or else 0.", (a, b) => word(a.ltU(b))),
  GT: binary(0x11, "1 if a > b, or else 0.", (a, b) => word(a.gtU(b))),
  SLT: binary(0x12, "1 if a < b, signed, or else 0.", (a, b) => word(a.ltS(b))),
  SGT: binary(0x13, "1 if a > b, signed, or else 0.", (a, b) => word(a.gtS(b))),
  EQ: binary(0x14, "1 if a = b, or else 0.", (a, b) => word(a.eq(b))),
  ISZERO: unary(0x15, "1 if a is 0, or else 0.", (a) => word(a.eq(0))),
  AND: binary(0x16, "Bitwise and.", (a, b) => a.and(b)),
  OR: binary(0x17, "Bitwise or.", (a, b) => a.or(b)),
  XOR: binary(0x18, "Bitwise exclusive or.", (a, b) => a.xor(b)),
  NOT: unary(0x19, "Bitwise not.", (a) => a.not()),
  BYTE: binary(0x1a, "Byte a of b, where the highest is byte 0.", (a, b) =>
    a.ltU(32) ? b.shrU(bitsBeyond(a)).and(0xff) : word(0),
  ),
  SHL: binary(0x1b, "b shifted left by a bits.", (a, b) => b.shl(a)),
  SHR: binary(0x1c, "b shifted right by a bits.", (a, b) => b.shrU(a)),
  SAR: binary(0x1d, "b shifted right by a bits, keeping its sign.", (a, b) => b.shrS(a)),
};
