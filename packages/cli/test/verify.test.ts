import { expect, test } from "vitest";
import { folderWith, vmloom } from "./vmloom.ts";

test("verify passes a sound program, and gives its depth", () => {
  const { status, stdout } = vmloom(["verify", "examples/arcturus/countdown.arc"]);
  expect(stdout).toContain("greatest depth of stack: 2");
  expect(status).toBe(0);
});

test("verify shows the path to a fault that run never meets", () => {
  const source = "ARC_START\nPUSH false\nJUMP_IF out\nPUSH 1\nLABEL out\nPRINT\nARC_END\n";
  const cwd = folderWith({ "lucky.arc": source });
  const { status, stdout } = vmloom(["verify", "lucky.arc"], { cwd });
  expect(stdout).toMatch(/lucky.arc:6:1: error: stack underflow[^]*lines 1-3 -> 5-6/);
  expect(status).toBe(1);
  expect(JSON.parse(vmloom(["verify", "lucky.arc", "--json"], { cwd }).stdout).passed).toBe(false);
  expect(vmloom(["run", "lucky.arc"], { cwd }).status).toBe(0);
});

test("verify gives addresses in a memory in hex, as jumps name them", () => {
  const cwd = folderWith({ "loop.hex": "cad0fd" });
  const args = ["verify", "loop.hex", "--isa", "mos6502", "--load-address", "0x600"];
  expect(vmloom(args, { cwd }).stdout).toMatch(/^0x600 +DEX\n0x601 +BNE \S*600/im);
});
