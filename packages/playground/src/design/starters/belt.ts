// A belt machine. Each result lands at position 0, and
// the older ones slide along until they fall off.
import { beltOf, bits, branch, defineIsa } from "vmloom";
import { host, integer, label, op } from "vmloom";
import { signed, unsigned } from "vmloom";

const word = bits(32, { signed: true });
const belt = beltOf({ length: 8, type: word });

// Each takes four bits, so the two share a byte.
const a = integer("a", unsigned(4), { max: 7 });
const b = integer("b", unsigned(4), { max: 7 });
const value = integer("value", signed(32));
const target = label("target", unsigned(16));

export const isa = defineIsa({
  id: "my-belt",
  doc: "A belt of eight 32-bit words.",
  storage: { belt },
  instructions: {
    const: op({
      code: 0x01,
      doc: "Drops the value on the belt.",
      operands: [value],
      reads: [word.of(value)],
      writes: [belt.push],
    }),
    copy: op({
      code: 0x02,
      doc: "Drops a copy of the word at `a`.",
      operands: [a],
      reads: [belt.at(a)],
      writes: [belt.push],
    }),
    add: op({
      code: 0x10,
      doc: "Drops the sum of the words at `a` and `b`.",
      operands: [a, b],
      reads: [belt.at(a), belt.at(b)],
      writes: [belt.push],
      run: (x, y) => x.add(y),
    }),
    jnz: op({
      code: 0x20,
      doc: "Jumps unless the word at `a` is zero.",
      operands: [a, target],
      reads: [belt.at(a)],
      flow: branch(target),
      run: (x) => x.ne(0),
    }),
    print: op({
      code: 0x30,
      doc: "Prints the word at `a`.",
      operands: [a],
      reads: [host, belt.at(a)],
      run: (io, x) => {
        io.print(`${x.toNumber({ signed: true })}\n`);
      },
    }),
  },
});
