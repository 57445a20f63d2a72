import fc from "fast-check";
import { expect, test } from "vitest";
import { assemble, prepare, run, variantOf, verify, verifyFlow } from "#core";
import { hopper, randomProgram, stacker } from "./toys.ts";

const lines = (text) => text.replaceAll("|", "\n");
const find = (text, isa = stacker) => verifyFlow(assemble(isa, lines(text)));
const faultsOf = (text, isa = stacker) =>
  find(text, isa).faults.map(({ kind, line, hint }) => [kind, line, hint]);
const depthsOf = (text) => find(text).stacks.map(({ depth }) => depth);

test("gives each instruction's height, and the greatest depth", () => {
  const { faults, stacks } = find("push 3|top: one|sub|pick 0|jnz top|drop");
  expect(faults).toEqual([]);
  expect(stacks[0].heights.map(({ low }) => low)).toEqual([0, 1, 2, 1, 2, 1]);
  expect(stacks[0]).toMatchObject({ name: "stack", depth: 2, isPartial: false });
});

test("shows the paths that disagree at a join, and the one that then underflows", () => {
  expect(faultsOf("one|jnz over|one|over: drop")).toEqual([
    ["underflow", 4, "the path: lines 1-2 -> 4"],
    ["disagreement", 4, "the path with 0: lines 1-2 -> 4; the path with 1: lines 1-4"],
  ]);
});

test("a loop that leaves a value each round has no greatest depth", () => {
  const { faults, stacks } = find("top: one|one|jnz top");
  expect(faults.map(({ kind }) => kind)).toEqual(["disagreement"]);
  expect(stacks[0].depth).toBe(Infinity);
});

test("reports dead code once for each run of it, but not a stray jump or halt", () => {
  expect(faultsOf("jump end|one|drop|end: halt|halt")).toEqual([
    ["unreachable", 2, "the path that stops before it: line 1"],
  ]);
});

test("a routine may be called at any height", () => {
  const source = "one|call twice|one|call twice|halt|twice: pick 0|add|ret";
  expect(faultsOf(source)).toEqual([]);
  expect(depthsOf(source)).toEqual([3, 1]);
});

test("an underflow inside a routine is shown from the call that causes it", () => {
  expect(faultsOf("one|one|call f|call f|halt|f: call g|ret|g: add|ret")).toEqual([
    ["underflow", 8, "the path: lines 1-4 -> 6 -> 8"],
  ]);
  expect(find("one|ret").faults[0].message).toContain("`calls` holds 0");
});

test("a routine's returns must agree", () => {
  const [fault] = find("one|call f|halt|f: jnz out|one|ret|out: ret").faults;
  expect(fault.message).toContain("between two returns");
});

test("recursion is followed", () => {
  const factorial = "push 5|call f|halt|f: pick 0|jnz more|ret|more: pick 0|one|sub|call f|mul|ret";
  expect([faultsOf(factorial), depthsOf(factorial)]).toEqual([[], [Infinity, Infinity]]);
  const countdown = "push 5|call f|halt|f: one|sub|pick 0|jnz more|ret|more: call f|ret";
  expect([faultsOf(countdown), depthsOf(countdown)]).toEqual([[], [2, Infinity]]);
});

test("says what it cannot follow, and does not guess", () => {
  expect(find("one|spread|add")).toMatchObject({
    faults: [],
    notes: [expect.stringContaining("`spread` at line 2")],
  });
  expect(find("push 4|one|add|goto|one")).toMatchObject({
    faults: [],
    stacks: [{ isPartial: true }, {}],
  });
  expect(faultsOf("push 1|top: dup|dup|push top|goif", hopper)[0][0]).toBe("disagreement");
});

test("starts from what boot has pushed", () => {
  const booted = variantOf(stacker, {
    id: "booted",
    boot: (m) => m.of(stacker.storage.stack).push(1),
  });
  expect(faultsOf("drop|drop", booted)).toEqual([["underflow", 2, "the path: lines 1-2"]]);
});

test("rejects nothing unless the ISA asks", () => {
  const strict = variantOf(stacker, { id: "strict", rejects: ["underflow"] });
  const source = lines("one|jnz end|drop|end: halt|one");
  expect(run(stacker, source).status).toBe("halted");
  expect(run(strict, source)).toMatchObject({ status: "rejected", diagnostics: [{ line: 3 }] });
  expect(() => verify(assemble(strict, source))).toThrow("stack underflow");
  expect(run(strict, lines("halt|one")).status).toBe("halted");
});

test("a program that passes never underflows, nor passes its greatest depth", () => {
  const opaque = ["spread", "depth", "goto", "factorial", "sum", "pick", "swap"];
  const instructions = Object.fromEntries(
    Object.entries(stacker.instructions).filter(([name]) => !opaque.includes(name)),
  );
  let passed = 0;
  fc.assert(
    fc.property(fc.gen(), (draw) => {
      const random = { int: (min, max) => draw(fc.noBias, fc.integer({ min, max })) };
      const program = randomProgram({ ...stacker, instructions }, random, 8);
      const { faults, stacks } = verifyFlow(program);
      if (faults.some(({ kind }) => kind !== "unreachable")) return;
      passed++;
      const limits = { steps: 200, stack: Math.min(40, stacks[0].depth) };
      const { trap } = prepare(program, { backend: "reference" }).run({ limits });
      expect(trap?.code).not.toBe("StackUnderflow");
      if (stacks[0].depth < 40) expect(trap?.code).not.toBe("StackLimit");
    }),
    { numRuns: 1000 },
  );
  expect(passed).toBeGreaterThan(30);
});
