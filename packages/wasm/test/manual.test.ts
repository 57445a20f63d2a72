import { readFileSync } from "node:fs";
import { createJiti } from "jiti";
import { expect, test } from "vitest";
import * as core from "#core";
import * as wasm from "#wasm";

test("the manual's kernel and lowering run", () => {
  const manual = readFileSync(new URL("../../../docs/wasm.md", import.meta.url), "utf8");
  const virtualModules = { vmloom: core, "vmloom/wasm": wasm };
  const jiti = createJiti(import.meta.url, { virtualModules, fsCache: false });
  const [kernel, operators, lowering] = Array.from(
    manual.matchAll(/```ts\n(.*?)```/gs),
    ([, source], n) =>
      jiti.evalModule(source!, { filename: `${import.meta.dirname}/example${n}.ts` }),
  );
  expect(kernel).toMatchObject({ scaled: [1.5, 3, 4.5] });
  expect(operators).toMatchObject({
    clamp: { simd: expect.any(Function) },
    divide: { traps: { result: "bool" } },
  });
  expect(lowering).toMatchObject({ report: { status: "halted", steps: 286, backend: "wasm" } });
});
