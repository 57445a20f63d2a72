import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, root, vmloom } from "./vmloom.ts";

const factorial = join(root, "examples/rv32im/factorial.s");

test.each([
  ["out.bin", ["--isa", "rv32im"]],
  ["out.hex", ["--isa", "rv32im"]],
  ["out", []],
])("run takes back what asm writes to %s", (name, flags) => {
  const cwd = folderWith();
  expect(vmloom(["asm", factorial, "-o", name], { cwd }).status).toBe(0);
  expect(vmloom(["run", name, ...flags], { cwd })).toEqual({
    status: 0,
    stdout: "3628800\n",
    stderr: "",
  });
});

test("bare bytes come with the flags that run them", () => {
  const cwd = folderWith({ "a.a65": " .org $c000\n BRK\n_start: LDX #7\n JMP *" });
  const { stderr } = vmloom(["asm", "a.a65", "-o", "a.rom", "--to", "flat"], { cwd });
  expect([...readFileSync(join(cwd, "a.rom"))]).toEqual([0, 0xa2, 7, 0x4c, 3, 0xc0]);
  const flags = /--load-address.*/.exec(stderr)[0].split(" ");
  const { stdout } = vmloom(["run", "a.rom", "--isa", "mos6502", ...flags], { cwd });
  expect(JSON.parse(stdout)).toMatchObject({ x: 7, pc: 0xc003 });
});

test("an ELF file's symbols name a trap, and its exit code can be the command's", () => {
  const cwd = folderWith({ "a.s": "bad: nop\nebreak\n_start: li a0, 300\nli a7, 93\necall" });
  vmloom(["asm", "a.s", "-o", "a.elf"], { cwd });
  expect(vmloom(["run", "a.elf", "--exit-status"], { cwd }).status).toBe(300 - 256);
  expect(vmloom(["run", "a.elf", "--entry", "bad"], { cwd }).stderr).toContain("0x10004 (bad+0x4)");
});

test("an ELF file for another machine is refused by name", () => {
  const header = Uint8Array.of(
    0x7f,
    0x45,
    0x4c,
    0x46,
    2,
    1,
    ...Array(12).fill(0),
    183,
    ...Array(45).fill(0),
  );
  const { status, stderr } = vmloom(["run", "a"], { cwd: folderWith({ a: header }) });
  expect([status, stderr]).toEqual([2, expect.stringContaining("is for AArch64")]);
});
