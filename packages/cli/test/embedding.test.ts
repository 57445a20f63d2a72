import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { bin, folderWith, vmloom } from "./vmloom.ts";

const model = (name, rest) => JSON.stringify({ format: 1, name, ...rest });

test("a model's file extends another by a path from itself, and a circle is refused", () => {
  const cwd = folderWith({
    "a.evm": "PUSH0\nSLOAD",
    "models/base.json": model("base", {
      extends: "cancun",
      instructions: { SLOAD: { base: 400 } },
    }),
    "models/top.json": model("top", { extends: "base.json", instructions: { PUSH0: { base: 7 } } }),
    "circle.json": model("circle", { extends: "./circle.json" }),
  });
  const under = (file) => vmloom(["run", "a.evm", "--gas-model", file, "--json"], { cwd }).stdout;
  expect(JSON.parse(under("models/top.json")).gas).toBe(7 + 400 + 2000);
  expect(under("circle.json")).toContain("extends itself");
});

test("a .bin file of hex, as solc writes it, is read as hex", () => {
  const cwd = folderWith({ "A.bin": `${"5b".repeat(16)}60015ff3\n` });
  const { stdout } = vmloom(["run", "A.bin", "--isa", "evm", "--json"], { cwd });
  expect(JSON.parse(stdout).state.returned).toBe("0x00");
});

const PIPE = `import { defineIsa, host, op } from "vmloom";
const copy = (code, descriptor) =>
  op({ code, doc: "Copy.", reads: [host], run: (host) => host.write(host.read(1), descriptor) });
export const pipe = defineIsa({
  id: "pipe",
  storage: {},
  instructions: { out: copy(1, 1), err: copy(2, 2) },
  interrupts: { bell: { doc: "Ring.", take: ({ host }) => void host.write(Uint8Array.of(7)) } },
});`;

test("bytes pass through unchanged, with an interrupt at its gas count", () => {
  const cwd = folderWith({ "pipe.js": PIPE, "a.pipe": "out\nerr\nout\nout" });
  const args = [bin, "run", "a.pipe", "--plugin", "pipe.js", "--interrupt", "bell@3"];
  const { stdout, stderr } = spawnSync(process.execPath, args, {
    cwd,
    input: Buffer.from([255, 254, 0, 13]),
  });
  expect([[...stdout], [...stderr]]).toEqual([[255, 0, 7, 13], [254]]);
});
