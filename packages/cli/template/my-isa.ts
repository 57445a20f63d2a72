// A small register machine to start from. Each instruction says what it reads and writes, and its
// meaning is a plain function; vmloom derives the assembler, the backends and the tests from that.
import { bits, branch, defineIsa, family, halt, host, integer, label, memoryOf, op } from "vmloom";
import { register, registersOf, signed, trap, unsigned, type Bits } from "vmloom";

// Typed storage gives `run` typed values, from which vmloom compiles JavaScript and WebAssembly.
const word = bits(32, { signed: true });
const r = registersOf({ count: 16, type: word });
const ram = memoryOf({ size: 65536 });

// Each of these takes a nibble, so two share a byte.
const d = register("d", unsigned(4));
const a = register("a", unsigned(4));
const b = register("b", unsigned(4));
const value = integer("value", signed(32));
const to = label("target", unsigned(16));

const OPERATORS: Record<string, (x: Bits<32>, y: Bits<32>) => Bits<32>> = {
  add: (x, y) => x.add(y),
  sub: (x, y) => x.sub(y),
  mul: (x, y) => x.mul(y),
  div: (x, y) => (y.eq(0) ? trap("DivisionByZero", "the divisor is zero") : x.divS(y)),
};

export const isa = defineIsa({
  id: "my-isa",
  doc: "Sixteen registers of 32 bits, and 64 KiB of memory.",
  storage: { r, ram },
  traps: { DivisionByZero: "A divisor is zero." },
  instructions: {
    halt: op({ code: 0x00, doc: "Stops.", flow: halt }),
    set: op({
      code: 0x01,
      doc: "Puts the value in `d`.",
      operands: [d, value],
      reads: [value],
      writes: [r.at(d)],
    }),
    print: op({
      code: 0x02,
      doc: "Prints `a`.",
      operands: [a],
      reads: [host, r.at(a)],
      run: (io, x) => {
        io.print(`${x.toNumber({ signed: true })}\n`);
      },
    }),
    jlt: op({
      code: 0x03,
      doc: "Jumps if `a` is less than `b`.",
      operands: [a, b, to],
      reads: [r.at(a), r.at(b)],
      flow: branch(to),
      run: (x, y) => x.ltS(y),
    }),
    load: op({
      code: 0x04,
      doc: "Puts the word at address `a` in `d`.",
      operands: [d, a],
      reads: [ram, r.at(a)],
      writes: [r.at(d)],
      run: (memory, at) => memory.load(word, at),
    }),
    store: op({
      code: 0x05,
      doc: "Puts `b` at address `a`.",
      operands: [a, b],
      reads: [ram, r.at(a), r.at(b)],
      run: (memory, at, x) => {
        memory.store(at, x);
      },
    }),
    ...family(OPERATORS, (run, i, name) =>
      op({
        code: 0x10 + i,
        doc: `Puts \`a\` ${name} \`b\` in \`d\`, cut to 32 bits.`,
        operands: [d, a, b],
        reads: [r.at(a), r.at(b)],
        writes: [r.at(d)],
        run,
      }),
    ),
  },
});
