// A register machine. An instruction says what it reads
// and writes, and `run` says what it computes.
import { bits, branch, defineIsa, host } from "vmloom";
import { integer, label, op } from "vmloom";
import { register, registersOf } from "vmloom";
import { signed, unsigned } from "vmloom";

const word = bits(32, { signed: true });
const r = registersOf({ count: 16, type: word });

// How each operand is laid out in the bytecode.
const field = unsigned(8);
const constant = signed(32);

const d = register("d", field, { count: 16 });
const a = register("a", field, { count: 16 });
const b = register("b", field, { count: 16 });
const value = integer("value", constant);
const target = label("target", unsigned(16));

export const isa = defineIsa({
  id: "my-registers",
  doc: "Sixteen registers of 32 bits.",
  storage: { r },
  instructions: {
    set: op({
      code: 0x01,
      doc: "Puts the value in `d`.",
      operands: [d, value],
      reads: [word.of(value)],
      writes: [r.at(d)],
    }),
    add: op({
      code: 0x10,
      doc: "Puts `a` + `b` in `d`.",
      operands: [d, a, b],
      reads: [r.at(a), r.at(b)],
      writes: [r.at(d)],
      run: (x, y) => x.add(y),
    }),
    mul: op({
      code: 0x11,
      doc: "Puts `a` × `b` in `d`.",
      operands: [d, a, b],
      reads: [r.at(a), r.at(b)],
      writes: [r.at(d)],
      run: (x, y) => x.mul(y),
    }),
    jlt: op({
      code: 0x20,
      doc: "Jumps if `a` is less than `b`.",
      operands: [a, b, target],
      reads: [r.at(a), r.at(b)],
      flow: branch(target),
      run: (x, y) => x.ltS(y),
    }),
    print: op({
      code: 0x30,
      doc: "Prints `a`.",
      operands: [a],
      reads: [host, r.at(a)],
      run: (io, x) => {
        io.print(`${x.toNumber({ signed: true })}\n`);
      },
    }),
  },
});
