// What only a long run reaches: deep recursion, deep stacks, call-outs and the climb through the tiers.
import { describe, expect, it } from "vitest";
import * as vm from "#core";

const { bits, op, integer, signed, unsigned } = vm;
const word = bits(32);
const stack = vm.stackOf({ type: word });
const calls = vm.stackOf({ type: word, holdsCalls: true });
const ram = vm.memoryOf({ size: 2 ** 20, grows: true, bigEndian: true });
const { pop, push } = stack;
const [n, to, doc] = [integer("n", signed(32)), vm.label("to", unsigned(16)), ""];

const isa = vm.defineIsa({
  id: "long",
  storage: { stack, calls, ram },
  instructions: {
    push: op({ code: 1, doc, operands: [n], reads: [n], writes: [push] }),
    dup: op({ code: 2, doc, reads: [stack.at(0)], writes: [push] }),
    swap: op({ code: 3, doc, reads: [pop, pop], writes: [push, push], run: (a, b) => [b, a] }),
    add: op({ code: 4, doc, reads: [pop, pop], writes: [push], run: (a, b) => a.add(b) }),
    jnz: op({
      code: 5,
      doc,
      operands: [to],
      reads: [pop],
      flow: vm.branch(to),
      run: (a) => a.ne(0),
    }),
    call: op({
      code: 6,
      doc,
      operands: [to],
      reads: [vm.nextAddress],
      writes: [calls.push],
      flow: vm.jump(to),
    }),
    ret: op({ code: 7, doc, reads: [calls.pop], flow: vm.indirect }),
    forget: op({ code: 8, doc, reads: [calls.pop] }),
    halt: op({ code: 9, doc, flow: vm.halt }),
    say: op({ code: 10, doc, reads: [pop, vm.host], run: (a, io) => io.print(`${a} `) }),
    mark: op({
      code: 11,
      doc,
      reads: [ram, stack.at(0)],
      run: (memory, at) => {
        memory.grow(at.add(4));
        memory.store(at, at);
      },
    }),
  },
});

const PROGRAMS = {
  "recursion deeper than the host's stack": `push 30000; call down; halt
    down: dup; jnz more; ret
    more: dup; push -1; add; call down; add; ret`,
  "calls that never return": `push 20000
    top: call away
    away: forget; push -1; add; dup; jnz top`,
  "a stack that outgrows its window and shrinks again": `push 0; push 140000
    fill: dup; push -1; add; dup; jnz fill
    drain: swap; jnz drain`,
  "a call-out in every round": `push 6000
    top: dup; say; push -1; add; dup; jnz top`,
  "a memory that grows in compiled code": `push 0
    top: mark; push 7; add; dup; jnz top`,
};

describe.each(Object.entries(PROGRAMS))("%s", (_, text) => {
  const program = vm.assemble(isa, text.replaceAll(";", "\n"));
  const report = (backend, limits) => vm.prepare(program, { backend }).run({ limits });

  it.each([{}, { gas: 30_001 }, { memory: 50_000, stack: 70_000, callDepth: 9000 }])(
    "is exact on wasm and on the default, under %o",
    (limits) => {
      const expected = { ...report("closure", limits), backend: "wasm" };
      expect(report("wasm", limits)).toEqual(expected);
      expect(report(undefined, limits)).toEqual(expected);
    },
  );
});

it("drops a long trial of an ISA's own backend without a trace, and keeps a short one", () => {
  const own = vm.defineBackend({ ...vm.jitBackend, name: "own" });
  const variant = vm.variantOf(isa, { id: "with-own", backends: [own] });
  for (const [rounds, backend] of [
    [3, "closure"],
    [20_000, "own"],
  ]) {
    let written = "";
    const text = `push ${rounds}\ntop: dup\nsay\npush -1\nadd\ndup\njnz top`;
    const report = vm.run(variant, text, { io: { write: (part) => (written += part) } });
    expect(report).toMatchObject({ backend, steps: 1 + 6 * rounds, output: written });
  }
});
