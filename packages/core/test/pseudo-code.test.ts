import { expect, test } from "vitest";
import { bits, branch, defineIsa, formulaOf, host, indirect, integer, label } from "#core";
import { memoryOf, nextAddress, op, record, register, registersOf, signed } from "#core";
import { stackOf, trap, unsigned, vocabularyOf } from "#core";

const [flag, byte, word] = [bits(1), bits(8), bits(32, { signed: true })];
const x = registersOf({ count: 16, type: word, names: ["zero", "ra", "sp", "a0"] });
const [cpu, flags] = [registersOf({ type: byte }), registersOf({ type: flag })];
const ram = memoryOf({ size: 2 ** 16 });
const stack = stackOf({ type: word });
const tagged = record({ isBool: flag, int: word });
const values = stackOf({ type: tagged });
const [rd, rs] = [register("rd", unsigned(4)), register("rs", unsigned(4))];
const [by, count] = [integer("by", signed(8)), integer("count", unsigned(8))];
const to = label("to", unsigned(8));
const { pop, push } = stack;

const FORMULAS = {
  "x[rd] ← x[rs] == 0 ? -1 : x[rd] /s x[rs]": {
    operands: [rd, rs],
    reads: [x.at(rd), x.at(rs)],
    writes: [x.at(rd)],
    run: (a, b) => (b.eq(0) ? word(-1) : a.divS(b)),
  },
  "x[rd] ← sext(ram8[x[rs] + by])": {
    operands: [rd, rs, by],
    reads: [ram, x.at(rs), word.of(by)],
    writes: [x.at(rd)],
    run: (ram, base, by) => ram.load(byte, base.add(by)).signExtend(32),
  },
  "ram32[sp - 4] ← next; sp ← sp - 4; pc ← ra & -2": {
    reads: [ram, x.at(2), x.at(1), word.of(nextAddress)],
    writes: [x.at(2)],
    flow: indirect,
    run: (ram, sp, to, next) => (ram.store(sp.sub(4), next), [sp.sub(4), to.and(-2)]),
  },
  "t = A + ram8[u8(X + 1)] + C; A ← t[7:0]; C ← t[8]": {
    reads: [ram, cpu.at("A"), cpu.at("X"), flags.at("C")],
    writes: [cpu.at("A"), flags.at("C")],
    run(ram, a, x, carry) {
      const sum = a
        .zeroExtend(9)
        .add(ram.load(byte, x.add(1)).zeroExtend(9))
        .add(carry.zeroExtend(9));
      return [sum.truncate(8), sum.slice(8, 1)];
    },
  },
  "pop a, b; if (a == 0) trap Zero; push (b - 1) * (b %u a)": {
    reads: [pop, pop],
    writes: [push],
    run: (a, b) => (b.eq(0) ? trap("Zero") : a.sub(1).mul(a.remU(b))),
  },
  "if (x[rd] >=s x[rs] && x[rs] != 0) pc ← to": {
    operands: [rd, rs, to],
    reads: [x.at(rd), x.at(rs)],
    flow: branch(to),
    run: (a, b) => a.geS(b) && b.ne(0),
  },
  "pop a from values; if (a.isBool) …; push {isBool: 0, int: ~a.int} on values": {
    reads: [values.pop, host],
    writes: [values.push],
    run: (a, io) => (a.isBool.eq(1) ? (io.print("!"), a) : tagged({ int: a.int.not() })),
  },
  "for op7 2: pop a, b; push b + a": {
    operands: [count],
    reads: [stack.take(count)],
    writes: [push],
    run: (all) => all.reduce((sum, each) => sum.add(each), word(0)),
  },
  "pop a; if (a <s 0) { push 0 } else …": {
    reads: [pop],
    writes: [push],
    run: (a) => (a.ltS(0) ? word(0) : Array.from({ length: 40 }).reduce((x) => x.mul(a).xor(3), a)),
  },
};

const instructions = Object.fromEntries(
  Object.values(FORMULAS).map((spec, code) => [`op${code}`, op({ code, doc: "Does.", ...spec })]),
);
const say = op({ code: 99, doc: "Says.", reads: [pop, host], run: (a, io) => io.print(`${a}`) });
const isa = defineIsa({
  id: "typed",
  storage: { x, cpu, flags, ram, stack, values },
  traps: { Zero: "A divisor is zero." },
  instructions: { ...instructions, say },
});

test.each(Object.keys(FORMULAS).map((line, i) => [line, i]))("reads %s", (line, i) => {
  expect(formulaOf(isa, isa.instructions[`op${i}`]!)).toBe(line);
});

test("an editor is given the line of each instruction that is not opaque", () => {
  const { words } = vocabularyOf(isa);
  expect(words.find(({ name }) => name === "op1")!.meaning).toBe(Object.keys(FORMULAS)[1]);
  expect(words.find(({ name }) => name === "say")).not.toHaveProperty("meaning");
});
