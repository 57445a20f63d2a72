// Programs and machines whose shape would make generated code too large, or too slow to prepare.
import { describe, expect, test } from "vitest";
import * as vm from "#core";
import { MAX_FUNCTION_SIZE } from "../src/backends/generate/script.ts";
import { stacker } from "./toys.ts";

const { bits, integer, op, unsigned } = vm;
const word = bits(32);
const r = vm.registersOf({ type: word, initial: (key) => Number(key) + 1 });
const belt = vm.beltOf({ length: 3000, initial: 1 });
const n = integer("n", unsigned(16));
const list = vm.list("list", unsigned(16), n);
const to = vm.label("to", unsigned(32));
const times = (count, line) => Array.from({ length: count }, (_, i) => line(i));

/** About 1,500 characters of JavaScript each. */
const mixer = (seed) => (a, b) =>
  times(24, (i) => i).reduce((x, i) => x.xor(x.rotl(i + 1).mul(seed + i)).add(b), a);

const wide = vm.defineIsa({
  id: "wide",
  storage: { r, belt },
  instructions: {
    ...vm.family(Object.fromEntries(times(60, (i) => [`mix${i}`, i])), (i) =>
      op({ code: 16 + i, doc: "", reads: [r.at(0), r.at(1)], writes: [r.at(0)], run: mixer(i) }),
    ),
    sum: op({
      code: 1,
      doc: "",
      operands: [list],
      reads: [r.each(list)],
      writes: [r.at(1)],
      run: (values) => values.reduce((a, b) => a.add(b)),
    }),
    scale: op({
      code: 2,
      doc: "",
      operands: [n],
      reads: [r.at(1), n],
      writes: [r.at(1)],
      run: (a, by) => a.mul(by).add(1),
    }),
    many: op({
      code: 3,
      doc: "",
      reads: times(70_000, () => vm.constant(1)),
      writes: [belt.push],
      run: (...ones) => ones.length,
    }),
    roll: op({ code: 4, doc: "", operands: [n], reads: [belt.at(n)], writes: [belt.push] }),
    loop: op({
      code: 5,
      doc: "",
      operands: [to],
      reads: [r.at(2)],
      writes: [r.at(2)],
      flow: vm.branch(to),
      run: (left) => [left.sub(1), left.ne(0)],
    }),
  },
});

describe.each(["switch", "super", "jit"])("%s", (backend) => {
  /** Checks the report against reference's, and gives the size of each generated function. */
  function sizesOf(isa, lines) {
    const program = vm.assemble(isa, lines.join("\n"));
    const [prepared, oracle] = [backend, "reference"].map((name) =>
      vm.prepare(program, { backend: name }),
    );
    const report = oracle.run();
    expect(prepared.run()).toEqual({ ...report, backend });
    const limits = { gas: report.gas - 7 };
    expect(prepared.run({ limits })).toEqual({ ...oracle.run({ limits }), backend });
    const functions = prepared.listing().split("return function").slice(1);
    return functions.map((text) => text.replace(/^ *(\/\/.*)?|\n|\/\*.*\*\//gm, "").length);
  }

  test("divides large instructions among functions that V8 will optimise", () => {
    const sizes = sizesOf(wide, ["top:", ...times(120, (i) => `mix${(7 * i) % 60}`), "loop top"]);
    expect(sizes.length).toBeGreaterThan(1);
    expect(Math.max(...sizes)).toBeLessThan(1.05 * MAX_FUNCTION_SIZE);
  });

  test.each([
    ["long lists of registers", times(6, () => `sum ${times(2000, (i) => i + 3).join(" ")}`)],
    ["more reads than a call may have arguments", ["many", "roll 0"]],
    ["a long belt", times(20, (i) => `roll ${100 * i}`)],
  ])("writes little code for %s", (_, lines) => {
    const [size] = sizesOf(wide, ["top: scale 3", ...lines, "loop top"]);
    expect(size).toBeLessThan(10_000);
  });

  test("writes no more for each of many callers than for each of a few", () => {
    const total = (count) =>
      sizesOf(stacker, [...times(count, () => "call f"), "halt", "f: one", "drop", "ret"]).reduce(
        (a, b) => a + b,
      );
    expect(total(1000)).toBeLessThan(11 * total(100));
  });
});

test("a plain operand with many values does not give `switch` a case for each", () => {
  const program = vm.assemble(wide, times(500, (i) => `scale ${i + 2}`).join("\n"));
  const prepared = vm.prepare(program, { backend: "switch" });
  expect(prepared.listing().match(/case \d+:/g)).toHaveLength(25);
  expect(prepared.run().state).toEqual(vm.prepare(program, { backend: "reference" }).run().state);
});

test("closure stops calling a typed `run` once it is hot", () => {
  let calls = 0;
  const scale = { ...wide.instructions.scale, run: (a, by) => (calls++, a.mul(by)) };
  const isa = vm.variantOf(wide, { id: "counted", instructions: { scale } });
  const source = "top: scale 3\nloop top\nloop top";
  const limits = { steps: 10_000 };
  expect(vm.run(isa, source, { backend: "closure", limits }).steps).toBe(10_000);
  expect(calls).toBeLessThan(600);
});
