import {
  bigInteger,
  bits,
  branch,
  defineIsa,
  host,
  indirect,
  integer,
  label,
  memoryOf,
  op,
} from "#core";
import { registersOf, signed, stackOf, trap, unsigned, type Op } from "#core";

const [word, byte] = [bits(32), bits(8)];

/** A register machine whose constants take two instructions, and whose rare ways chance cannot find. */
export function needles(changes: (parts) => Record<string, Op> = () => ({})) {
  const x = registersOf({ count: 8, type: word, hardwired: { 0: 0 } });
  const ram = memoryOf({ size: 2 ** 16 });
  const [rd, a, b] = ["rd", "a", "b"].map((name) => integer(name, unsigned(8), { max: 7 }));
  const [low, high] = [integer("low", signed(16)), integer("high", unsigned(16))];
  const to = label("to", unsigned(16));
  const binary = (code: number, run) =>
    op({
      code,
      doc: "Compute.",
      operands: [rd, a, b],
      reads: [x.at(a), x.at(b)],
      writes: [x.at(rd)],
      run,
    });
  return defineIsa({
    id: "needles",
    storage: { x, ram },
    traps: { Magic: "The magic word was loaded.", AccessFault: "Outside the memory." },
    instructions: {
      lui: op({
        code: 1,
        doc: "Upper.",
        operands: [rd, high],
        reads: [word.of(high)],
        writes: [x.at(rd)],
        run: (n) => n.shl(16),
      }),
      addi: op({
        code: 2,
        doc: "Add.",
        operands: [rd, a, low],
        reads: [x.at(a), word.of(low)],
        writes: [x.at(rd)],
        run: (n, m) => n.add(m),
      }),
      div: binary(3, (n, m) =>
        m.eq(0) ? word(7) : n.eq(0x8000_0000) && m.eq(-1) ? word(9) : n.divS(m),
      ),
      hash: binary(4, (n, m) => (n.mul(0x9e37_79b1).xor(m).eq(0x1234_5678) ? word(1) : n.sub(m))),
      lw: op({
        code: 5,
        doc: "Load.",
        operands: [rd, a, low],
        reads: [ram, x.at(a), word.of(low)],
        writes: [x.at(rd)],
        run(ram, base, by) {
          const value = ram.load(word, base.add(by));
          return value.eq(0xfeed_face) ? trap("Magic") : value;
        },
      }),
      sb: op({
        code: 6,
        doc: "Store.",
        operands: [a, b, low],
        reads: [ram, x.at(a), x.at(b), word.of(low)],
        run: (ram, value, base, by) => ram.store(base.add(by), value.truncate(byte.width)),
      }),
      blt: op({
        code: 7,
        doc: "Branch.",
        operands: [a, b, to],
        reads: [x.at(a), x.at(b)],
        flow: branch(to),
        run: (n, m) => n.ltS(m),
      }),
      jr: op({
        code: 8,
        doc: "Jump.",
        operands: [a],
        reads: [x.at(a)],
        flow: indirect,
        run: (n) => n.xor(0x5555),
      }),
      show: op({
        code: 9,
        doc: "Print.",
        operands: [a],
        reads: [host, x.at(a)],
        run: (io, n) => void (n.eq(77) || io.print(`${n}\n`)),
      }),
      ...changes({ binary }),
    },
  });
}

/** A stack machine on wide values. */
export function wide() {
  const type = bits(128);
  const stack = stackOf({ type });
  const { pop, push } = stack;
  const value = bigInteger("value", unsigned(128));
  return defineIsa({
    id: "wide",
    storage: { stack },
    instructions: {
      push: op({ code: 1, doc: "Push.", operands: [value], reads: [value], writes: [push] }),
      pick: op({
        code: 2,
        doc: "Choose.",
        reads: [pop, pop, pop],
        writes: [push],
        run: (a, b, c) => (a.add(b).eq(c.shl(3).add(12345)) ? a : b.gtU(c) ? b : c),
      }),
    },
  });
}
