import { expect, test } from "vitest";
import { assemble, defineIsa, op, prepare } from "#core";
import { i32, wasmBackend, type Block, type Emitter } from "#wasm";

const END: Block = { successors: [], size: 1 };

test.each<[string, Block[], (code: Emitter) => void, RegExp]>([
  [
    "is too long in all",
    Array(64).fill({ successors: [], size: 10_000 }),
    () => undefined,
    /as long as more than/,
  ],
  [
    "has too wide a block",
    [{ successors: Array(70_000).fill(0), size: 1 }],
    () => undefined,
    /too many operands or successors/,
  ],
  [
    "passes a limit of V8's that its sizes do not show",
    [END],
    ({ f }) => {
      for (let i = 0; i < 50_001; i++) f.local(i32);
    },
    /engine does not take its module.*local count/,
  ],
])("a lowering that %s falls back, and says why", (_, blocks, write, reason) => {
  const emit = (code: Emitter) => {
    write(code);
    code.halt();
  };
  const isa = defineIsa({
    id: "large",
    storage: {},
    instructions: { nop: op({ code: 0, doc: "Do nothing." }) },
    backends: [wasmBackend(() => ({ blocks, emit }))],
  });
  const prepared = prepare(assemble(isa, "nop"), { backend: "wasm" });
  expect(prepared.notes.join()).toMatch(reason);
  expect(prepared.run()).toMatchObject({ status: "halted", steps: 1, backend: "jit" });
});
