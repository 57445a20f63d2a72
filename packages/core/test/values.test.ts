import fc from "fast-check";
import { describe, expect, it } from "vitest";
import * as vm from "#core";
import { codeOf } from "../src/program/code.ts";

const { bits, boxed, record, op, defineIsa, integer, signed, trap } = vm;
const [byte, word] = [bits(8), bits(32)];
const stack = vm.stackOf({ type: word });
const ram = vm.memoryOf({ size: 256 });
const { pop, push } = stack;
const n = integer("n", signed(32));

function isaWith(instructions, storage = { stack, ram }) {
  const rows = Object.entries(instructions).map(([name, spec], code) => [
    name,
    op({ code, doc: "", ...spec }),
  ]);
  return defineIsa({ id: "toy", storage, instructions: Object.fromEntries(rows) });
}

function meaningOf(spec, source = "it") {
  const isa = isaWith({ it: spec });
  const code = codeOf(vm.assemble(isa, source), true, vm.tariffOf(isa, vm.gasModelFor(isa)));
  return vm.meaningOf(isa, code.operations[0]);
}

const endings = ({ ways }) => ways.map(({ ending }) => ending.code ?? ending.why ?? ending.kind);

describe("typed values", () => {
  const isa = isaWith({
    push: { operands: [n], reads: [n], writes: [push] },
    div: {
      reads: [pop, pop],
      writes: [push],
      run: (a, b) => (b.eq(0) ? trap("Zero", `${a} / 0`) : a.divS(b)),
    },
    sb: { reads: [ram, pop, pop], run: (m, at, value) => m.store(at, value.truncate(8)) },
    lb: { reads: [ram, pop], writes: [push], run: (m, at) => m.load(byte, at).signExtend(32) },
    bad: { reads: [pop], writes: [push], run: (a) => a.add(byte(1)) },
  });

  it.each(vm.backendsOf(isa).map(({ name }) => name))("run on %s", (backend) => {
    const run = (source) => vm.run(isa, source.replaceAll(";", "\n"), { backend });
    expect(run("push 9;push -7;push 2;div;sb;push 9;lb").state).toEqual({
      stack: [2 ** 32 - 3],
      ram: { "0x9": "fd" },
    });
    expect(run("push 7;push 0;div").trap).toMatchObject({ code: "Zero", message: "7 / 0" });
    expect(run("push 256;lb").trap).toMatchObject({ code: "AccessFault", pc: 5 });
    expect(() => run("push 1;bad")).toThrow(
      /instruction bad .*widths differ: expected 32 bits, but got 8/,
    );
  });

  it("refuses JavaScript's operators, which would silently compute on text", () => {
    expect(() => word(1) + word(2)).toThrow(/use its methods/);
    expect(() => word(1) < word(2)).toThrow(/use its methods/);
  });

  it("keeps a machine's own values in storage, and shows them to `run` as a record", () => {
    const value = record(
      { isText: bits(1), int: bits(32, { signed: true }), text: boxed() },
      {
        unpack: (plain) =>
          typeof plain === "string" ? { isText: 1, text: plain } : { int: plain },
        pack: ({ isText, int, text }) => (isText ? text : int),
      },
    );
    const values = vm.stackOf();
    const typed = values.as(value);
    const tagged = isaWith(
      {
        two: { writes: [values.push, values.push], run: () => ["a", 5] },
        neg: {
          reads: [typed.pop],
          writes: [typed.push],
          run: (a) => (a.isText.eq(1) ? a : value({ int: a.int.neg() })),
        },
        swap: {
          reads: [values.pop, values.pop],
          writes: [values.push, values.push],
          run: (a, b) => [b, a],
        },
      },
      { values },
    );
    for (const { name: backend } of vm.backendsOf(tagged)) {
      expect(vm.run(tagged, "two\nneg\nswap\nneg", { backend }).state).toEqual({
        values: [-5, "a"],
      });
    }
  });
});

describe("tracing", () => {
  it("finds traps, and keeps opaque only the way that needs JavaScript", () => {
    const run = (a, io) => {
      if (a.eq(0)) trap("Zero", `it is ${a}`);
      if (a.eq(1)) io.print("one");
      if (a.eq(2)) return word(`${a}`.length);
      return a.eq(3) ? word(a.toNumber()) : a;
    };
    expect(endings(meaningOf({ reads: [pop, vm.host], writes: [push], run }))).toEqual([
      "Zero",
      "it uses the host",
      "it makes text of a value",
      "it asks for a JavaScript number",
      "done",
    ]);
  });

  it("needs no choice for a result that the ways agree on", () => {
    const run = (a, b) => [a.add(b), word(a.bit(0) && b.bit(0))];
    const { ways, effects } = meaningOf({ reads: [pop, pop], writes: [push, push], run });
    expect(ways).toHaveLength(3);
    expect(effects.results.map(([term]) => term.op)).toEqual(["add", "choose"]);
  });

  it("does not ask what an earlier answer settles", () => {
    const run = (a) => word(Number(a.eq(1)) + Number(a.eq(2)) + Number(a.ne(1)));
    expect(meaningOf({ reads: [pop], writes: [push], run }).ways).toHaveLength(3);
  });

  it("gives up on a loop that a value bounds, and on too many ways", () => {
    const count = (a) => (a.eq(0) ? a : count(a.sub(1)));
    expect(endings(meaningOf({ reads: [pop], writes: [push], run: count })).at(-1)).toMatch(
      /64 questions/,
    );
    const ones = (a) => word(Array.from({ length: 32 }, (_, i) => a.bit(i)).filter(Boolean).length);
    expect(endings(meaningOf({ reads: [pop], writes: [push], run: ones }))).toEqual([
      "it has more than 512 ways",
    ]);
  });

  it("names an instruction that is not pure", () => {
    let calls = 0;
    const impure = { reads: [pop], writes: [push], run: (a) => a.add(calls++) };
    expect(() => meaningOf(impure)).toThrow(/instruction it: it is not pure/);
  });

  it.each(["jit", "wasm"])("blames only the impure instruction on %s", (backend) => {
    let calls = 0;
    const isa = isaWith({
      push: { operands: [n], reads: [n], writes: [push] },
      fickle: { reads: [pop], writes: [push], run: (a) => a.add(calls++) },
    });
    expect(() => vm.run(isa, "push 1\nfickle", { backend })).toThrow(
      /^ISA toy, instruction fickle: it is not pure/,
    );
  });

  it.each(["reference", "jit", "wasm"])("says why a value lacks a method on %s", (backend) => {
    const isa = isaWith({
      plain: { operands: [n], reads: [n], writes: [push], run: (k) => k.add(1) },
      signless: { operands: [n], reads: [word.of(n)], writes: [push], run: (a) => a.div(2) },
      unknown: { operands: [n], reads: [n], writes: [push], run: (k) => k.frob() },
    });
    const run = (source) => () => vm.run(isa, source, { backend });
    expect(run("plain 1")).toThrow(/add is not a function; .*\.of\(operand\)/);
    expect(run("signless 1")).toThrow(/div is not a function; .*divU or divS/);
    expect(run("unknown 1")).toThrow(/frob is not a function$/);
  });

  it("never calls a run that has no types", () => {
    const run = () => expect.unreachable();
    expect(endings(meaningOf({ run }))).toEqual(["it has no typed values"]);
  });
});

describe("terms", () => {
  const binary = [
    "add",
    "sub",
    "mul",
    "divU",
    "remU",
    "and",
    "or",
    "xor",
    "shl",
    "shrU",
    "shrS",
    "rotl",
  ];

  it("keep their value when they are simplified", () => {
    const choices = fc.array(fc.nat(2 ** 16), { minLength: 120, maxLength: 120 });
    fc.assert(
      fc.property(choices, fc.bigInt(0n, 2n ** 16n), (draws, x) => {
        const terms = new vm.Terms();
        const draw = (below) => (draws.pop() ?? 0) % below;
        const pick = (list) => list[draw(list.length)];
        // Builds a term, and beside it the value that the rules must not change.
        const build = (width, depth) => {
          const made = (op, args, value) => ({
            term: terms.make(
              op,
              width,
              args.map(({ term }) => term),
              value,
            ),
            value: vm.evaluate(
              { op, sort: width, args: args.map(({ term }) => term), value },
              args.map((arg) => arg.value),
            ),
          });
          const sub = (of = width) => build(of, depth - 1);
          const kind = depth === 0 ? draw(2) : draw(9);
          const constant = BigInt.asUintN(width, BigInt(pick([0, 1, 2, 4, -1, 7, draw(999)])));
          if (kind === 0) return { term: terms.constant(width, constant), value: constant };
          if (kind === 1)
            return { term: terms.unknown(width, "x"), value: BigInt.asUintN(width, x) };
          if (kind === 2) return made("choose", [sub(1), sub(), sub()]);
          if (kind === 3) return made("slice", [sub(width + 4)], draw(5));
          if (kind === 4) return made("not", [sub()]);
          if (kind < 7 && width === 1) return made(pick(["eq", "ltU", "ltS"]), [sub(4), sub(4)]);
          if (kind === 5) return made(pick(["zeroExtend", "signExtend"]), [sub(1 + draw(width))]);
          if (kind === 6) return made("concat", [sub(1), sub(width - 1)]);
          return made(pick(binary), [sub(), sub()]);
        };
        const { term, value } = build(pick([1, 4, 8]), 4);
        const fixed = terms.substitution(({ width }) => terms.constant(width, x))(term);
        expect(fixed.known).toBe(value);
        expect(value >> BigInt(term.significant)).toBe(0n);
      }),
      { numRuns: 4000 },
    );
  });
});
