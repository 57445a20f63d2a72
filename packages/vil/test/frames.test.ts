import { expect, it } from "vitest";
import { backendFor, backendsOf, defineBackend, run } from "#core";
import { vil } from "../src/index.ts";

const grower = {
  1: { code: `LDV 2 UNPK ${"POPN 250 ".repeat(4)}B 1 0 0 0` },
  2: { vector: Array(1000).fill("1") },
};

it("a waiting frame keeps neither a grown stack nor stale values", () => {
  const frames = new Set();
  const backend = defineBackend({
    name: "watching",
    doc: "Notes each frame.",
    compile(code) {
      const engine = backendFor(vil, "closure").compile(code);
      return { run: (frame) => (frames.add(frame), engine.run(frame)) };
    },
  });
  const storage = { ...grower, 3: { code: "IMMS 1 IMMS 2 POPN 2 B 1 0 0 0" } };
  const report = run(vil, "B 3 0 0 0", { input: { storage }, backend, limits: { callDepth: 50 } });
  expect(report.trap.code).toBe("CallDepth");
  const waiting = [...frames].slice(0, -1).map((frame) => frame.of(vil.storage.stack).cells);
  expect(waiting).toEqual(Array(50).fill(Array(16).fill(undefined)));
});

const registers = Array.from({ length: 256 }, (_, i) => `LDR _r${i}`).join(" ");

// A frame counts 512 bytes and 8 for each register, and the first 65,536 bytes are free.
it.each([
  ["", 128 + 195],
  [registers, 64],
])("frames count against the memory limit on every backend", (rest, depth) => {
  const input = { storage: { 1: { code: `B 1 0 0 0 ${rest}` } } };
  for (const backend of backendsOf(vil)) {
    const { trap, steps } = run(vil, "B 1 0 0 0", { input, backend, limits: { memory: 100_000 } });
    expect([trap.code, steps]).toEqual(["OutOfMemory", depth + 1]);
  }
});

it("a call that has ended gives its bytes back, and a shallow one takes none", () => {
  const chain = Array.from({ length: 200 }, (_, i) => [i + 1, { code: `B ${i + 2} 0 0 0` }]);
  const input = { storage: { ...Object.fromEntries(chain), 201: { code: "" } } };
  const statusOf = (text, memory) => run(vil, text, { input, limits: { memory } }).status;
  const need = 512 * (201 - 128);
  expect(statusOf("B 1 0 0 0 ".repeat(3), need)).toBe("halted");
  expect(statusOf("B 1 0 0 0", need - 1)).toBe("trapped");
  expect(statusOf("B 100 0 0 0", 0)).toBe("halted");
});
