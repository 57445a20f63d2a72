// A stack machine. An instruction says what it reads
// and writes, and `run` says what it computes.
import { bits, branch, defineIsa, host } from "vmloom";
import { integer, label, op, signed } from "vmloom";
import { stackOf, trap, unsigned } from "vmloom";

const word = bits(32, { signed: true });
const stack = stackOf({ type: word });

const value = integer("value", signed(32));
const depth = integer("depth", unsigned(8));
const target = label("target", unsigned(16));

export const isa = defineIsa({
  id: "my-stack",
  doc: "A stack of 32-bit words.",
  storage: { stack },
  traps: { DivisionByZero: "A divisor is zero." },
  instructions: {
    push: op({
      code: 0x01,
      doc: "Pushes the value.",
      operands: [value],
      reads: [word.of(value)],
      writes: [stack.push],
    }),
    add: op({
      code: 0x10,
      doc: "Pops two words, and pushes their sum.",
      reads: [stack.pop, stack.pop],
      writes: [stack.push],
      run: (a, b) => a.add(b),
    }),
    div: op({
      code: 0x11,
      doc: "Pops b and then a, and pushes a / b.",
      reads: [stack.pop, stack.pop],
      writes: [stack.push],
      run: (a, b) =>
        b.eq(0) ? trap("DivisionByZero") : a.divS(b),
    }),
    pick: op({
      code: 0x02,
      doc: "Copies a word to the top, which is depth 0.",
      operands: [depth],
      reads: [stack.at(depth)],
      writes: [stack.push],
    }),
    swap: op({
      code: 0x03,
      doc: "Swaps the top two words.",
      reads: [stack.pop, stack.pop],
      writes: [stack.push, stack.push],
      run: (a, b) => [b, a],
    }),
    jnz: op({
      code: 0x20,
      doc: "Pops a word, and jumps unless it is zero.",
      operands: [target],
      reads: [stack.pop],
      flow: branch(target),
      run: (a) => a.ne(0),
    }),
    print: op({
      code: 0x30,
      doc: "Pops a word, and prints it.",
      reads: [host, stack.pop],
      run: (io, a) => {
        io.print(`${a.toNumber({ signed: true })}\n`);
      },
    }),
  },
});
