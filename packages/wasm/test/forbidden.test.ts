import { expect, onTestFinished, test, vi } from "vitest";

test("without WebAssembly, a heap is a plain buffer and a program runs on jit", async () => {
  // The modules remember what they found out about the host, so this test has its own.
  vi.resetModules();
  const { assemble, prepare } = await import("#core");
  const [{ Heap }, { toy }] = [await import("#wasm"), await import("./toy.ts")];
  vi.stubGlobal("WebAssembly", undefined);
  onTestFinished(() => {
    vi.unstubAllGlobals();
    vi.resetModules();
  });

  expect(Heap.acquire().memory).toBeUndefined();
  const prepared = prepare(assemble(toy, "addi r0, r0, 5\nshow r0"), { backend: "wasm" });
  expect(prepared.notes).toEqual([expect.stringContaining("does not allow WebAssembly")]);
  expect(prepared.run()).toMatchObject({ output: "5 ", backend: "jit" });
});
