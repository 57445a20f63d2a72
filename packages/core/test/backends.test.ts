import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  assemble,
  backendsOf,
  decode,
  disassemble,
  prepare,
  run,
  superBackend,
  variantOf,
} from "#core";
import { Dice } from "#check/generate/dice";
import { belter, hopper, randomProgram, stacker, worder } from "./toys.ts";
import { eagerClosure, loader, tagger } from "./typed-toys.ts";

const randomOf = (draw) => ({ int: (min, max) => draw(fc.integer, { min, max }) });
const seeded = (seed) => Dice.seeded(seed);
const backends = backendsOf(stacker).map(({ name }) => name);

describe.each([stacker, worder, belter, hopper, loader, tagger])("$id", (isa) => {
  test("every backend gives the report of reference, at any limit", () => {
    const outcomes = new Set();
    const isTyped = isa === loader || isa === tagger;
    fc.assert(
      fc.property(fc.nat(), fc.integer({ min: 1, max: 40 }), fc.nat(), (seed, length, cut) => {
        const program = randomProgram(isa, seeded(seed), length);
        const prepared = [...(isTyped ? [eagerClosure] : []), ...backends].map((backend) =>
          prepare(program, { backend }),
        );
        const base = { steps: 300, callDepth: 9, memory: isa === loader ? 300 : 12 };
        const { gas, steps } = prepared.at(-1).run({ limits: base });
        const cuts = [
          {},
          { gas },
          { gas: Math.max(0, gas - 1) },
          { gas: cut % (gas + 1) },
          { steps: cut % (steps + 1) },
          { stack: cut % 12 },
        ];
        for (const limits of cuts.map((more) => ({ ...base, ...more }))) {
          const reports = prepared.map((each) => ({ ...each.run({ limits }), backend: "" }));
          for (const report of reports)
            expect(report, disassemble(program)).toEqual(reports.at(-1));
          outcomes.add(reports[0].trap?.code ?? "halted");
        }
      }),
      { numRuns: Number(process.env.RUNS ?? (isTyped ? 30 : 50)) },
    );
    expect([...outcomes]).toEqual(expect.arrayContaining(["halted", "OutOfGas", "StepLimit"]));
  });

  test("disassembly assembles to the same bytes", () => {
    fc.assert(
      fc.property(fc.gen(), (draw) => {
        const program = randomProgram(isa, randomOf(draw), 12);
        expect(assemble(isa, disassemble(program)).bytes).toEqual(program.bytes);
      }),
    );
  });
});

test("any bytes of a machine that mixes code and data round-trip", () => {
  fc.assert(
    fc.property(fc.uint8Array({ max: 6 }), (bytes) => {
      expect(assemble(worder, disassemble(decode(worder, bytes))).bytes).toEqual(bytes);
    }),
  );
});

describe("computed jumps", () => {
  const lines = (text) => assemble(hopper, text.replaceAll("|", "\n"));

  test("the JIT makes a loop of one whose label is pushed just before it", () => {
    const prepared = prepare(lines("push 99|top: add -1|dup|push top|goif"), { backend: "jit" });
    expect(prepared.listing()).toContain("continue loop");
    expect(prepared.run()).toMatchObject({ steps: 1 + 99 * 4, state: { stack: [0] } });
  });

  test("one that lands often in the middle of a block is exact at every step", () => {
    const program = lines("push 99|top: add -1|dup|push top|add 0|goif");
    const [jit, reference] = ["jit", "reference"].map((backend) => prepare(program, { backend }));
    for (let steps = 0; steps < 500; steps++) {
      const limits = { steps };
      expect(jit.run({ limits })).toEqual({ ...reference.run({ limits }), backend: "jit" });
    }
  });
});

test("an option that belongs to the other call is refused, not ignored", () => {
  const program = assemble(stacker, "one");
  expect(() => prepare(program, { limits: { gas: 0 } })).toThrow("`limits` goes to");
  expect(() => prepare(program, { gasLimit: 0 })).toThrow("no option `gasLimit`");
  expect(prepare(program).run({ gasModel: "unit" }).diagnostics[0].message).toContain("`prepare`");
});

describe.each(backends)("%s", (backend) => {
  test.each([0.5, -1, NaN])("a counter of %d is the plugin's mistake", (amount) => {
    const one = { ...stacker.instructions.one, counters: { items: () => amount } };
    const faulty = variantOf(stacker, { id: "faulty", instructions: { one } });
    expect(() => run(faulty, "one", { backend })).toThrow(`counter items is ${amount}`);
  });

  const go = (source, options = {}) =>
    run(stacker, source.replaceAll("|", "\n"), { backend, ...options });

  test("runs a loop, and counts its steps and gas", () => {
    // The sum of i * 3^(i - 1) for i up to 10 is (19 * 3^10 + 1) / 4.
    const report = go(
      'push 10|top: pick 0|get "sum"|sum 1|set "sum"|one|sub|pick 0|jnz top|show "sum"',
    );
    const expected = { status: "halted", output: "280483\n", steps: 82, gas: 92, backend };
    expect(report).toEqual({
      ...expected,
      state: { stack: [0], calls: [], variables: { sum: 280483 } },
    });
  });

  test("charges and counts an instruction that faults, and none after it", () => {
    const report = go("one|push 0|divmod|one|one");
    expect(report).toMatchObject({ steps: 3, gas: 3, state: {} });
    expect(report.trap).toMatchObject({ code: "DivisionByZero", pc: 3, line: 3 });
  });

  test("neither charges nor counts an instruction that cannot be paid for", () => {
    const report = go("push 7|burn", { limits: { gas: 8 } });
    expect(report).toMatchObject({ steps: 1, gas: 1, trap: { code: "OutOfGas", line: 2 } });
    expect(go("push 7|burn", { limits: { gas: 9 } })).toMatchObject({ status: "halted", gas: 9 });
  });

  test("calls units on one meter, and names the one that traps", () => {
    expect(go("push 5|factorial").state.stack).toEqual([120]);
    const { trap } = go("push -1|factorial", { limits: { callDepth: 20_000 } });
    expect(trap).toMatchObject({ code: "CallDepth", unit: "depth 20000", line: 8 });
  });

  test("ends each kind of excess in its own trap", () => {
    expect(go("top: one|jump top").trap.code).toBe("StackLimit");
    expect(go("top: call top").trap.code).toBe("CallDepth");
    expect(go("top: push 7|burn|jump top", { limits: { memory: 700 } })).toMatchObject({
      steps: 302,
      trap: { code: "OutOfMemory" },
    });
    expect(go("top: show|jump top", { limits: { output: 3 } })).toMatchObject({
      output: "\n\n\n",
      trap: { code: "OutOfMemory" },
    });
    expect(go("one|pick 1").trap.code).toBe("TooDeep");
    expect(go("pick 0").trap.code).toBe("StackUnderflow");
    expect(go("push 1|goto").trap.code).toBe("InvalidJump");
  });

  test("runs a program that is larger than one region or one switch pass", () => {
    const body = Array.from(
      { length: 900 },
      (_, i) => `pick 0|jnz l${i}|l${i}: get "n"|one|add|set "n"`,
    );
    const report = go(`push 3|top: ${body.join("|")}|one|sub|pick 0|jnz top|show "n"`);
    expect(report.output).toBe("2700\n");
  });

  test("runs loops nested deeper than they are structured", () => {
    const depths = Array.from({ length: 40 }, (_, i) => i);
    const heads = depths.map((i) => `l${i}: get "n"|one|add|set "n"`);
    const tails = depths.map((i) => `one|get "f${i}"|sub|one|set "f${i}"|jnz l${i}`).reverse();
    expect(go([...heads, ...tails, 'show "n"'].join("|")).output).toBe(`${40 + 820}\n`);
  });

  test("counts nothing when it is not metered", () => {
    expect(go("push 5|factorial", { metered: false })).toMatchObject({
      steps: 0,
      gas: 0,
      state: { stack: [120] },
    });
  });
});

test("a guest's text never reaches generated code", () => {
  const program = assemble(stacker, 'top: one\nset "*/ evil() //"\nshow "evil"\njump top');
  for (const backend of ["jit", "switch", "super"]) {
    expect(prepare(program, { backend }).listing()).toMatch(/^(?![^]*evil)[^]*show/);
  }
});

test("a profile decides which superinstructions are made", () => {
  const program = assemble(stacker, "one\none\njump next\nnext: add\ndrop");
  const listing = (profile) =>
    prepare(program, { backend: superBackend({ profile, count: 1 }) }).listing();
  expect(listing([9, 9, 9, 1, 1])).toContain("one, one, jump");
  expect(listing([1, 1, 1, 9, 9])).toContain("add, drop");
});

test("the default backend compiles only what gets hot, and names the highest tier that ran", () => {
  const loop = (steps) => run(stacker, "top: push 1\njnz top", { limits: { steps } });
  expect(loop(100)).toMatchObject({ backend: "closure", steps: 100 });
  expect(loop(100_000)).toMatchObject({ backend: "jit", steps: 100_000 });
});
