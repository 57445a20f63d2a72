import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { get, type IncomingMessage } from "node:http";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { bin, folderWith, root, vmloom } from "./vmloom.ts";

describe("trace", () => {
  test("prints each step with its effect and gas", () => {
    const cwd = folderWith({ "a.arc": "ARC_START\nINPUT\nPUSH 5\nSUB 2\nPRINT\nARC_END" });
    const { status, stdout } = vmloom(["trace", "a.arc", "--gas-model", "unit"], {
      cwd,
      input: "6\n",
    });
    expect(status).toBe(0);
    expect(stdout).toMatch(/ 4 +6 +4 +1 +4 +SUB 2 +stack\[1]=6 stack\[0]=5 -> stack\[0]=1\n/);
    expect(stdout).toContain('-> prints "1\\n"');
    expect(stdout).toMatch(/halted after 6 steps and 6 gas\n$/);
  });

  test("gives JSON Lines that add up to the report, through a call and a trap", () => {
    const input = '{"storage": {"2": {"code": "IMMS 0 IMMS 1 DIV 1"}}}';
    const cwd = folderWith({ "a.vil": "IMMS 4 B 2 0 0 0", "a.input.json": input });
    const { status, stdout } = vmloom(["trace", "a.vil", "--json"], { cwd });
    const lines = stdout
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line));
    const { steps, gas, trap } = JSON.parse(vmloom(["run", "a.vil", "--json"], { cwd }).stdout);
    expect(status).toBe(1);
    expect(lines).toHaveLength(steps);
    expect(lines.reduce((sum, { cost }) => sum + cost, 0)).toBe(gas);
    expect(lines.at(-1)).toMatchObject({
      format: 1,
      unit: "code 2",
      instruction: "DIV 1",
      gas,
      trap,
    });
  });
});

test("debug steps both ways, stops at breakpoints, and outlives a bad command", () => {
  const cwd = folderWith({ "a.arcs": "x = input\n\nlabel top\nprint x\nx += 1\njump top\n" });
  const input =
    "break 5\ncontinue\n40\n\nstpe\nstep x\nbreak 9\nrewind\noutput\nprint\ngoto 0\nc\ndelete\nc\n";
  const { status, stdout, stderr } = vmloom(["debug", "a.arcs", "--step-limit", "99"], {
    cwd,
    input,
  });
  const replies = stdout.split("(vmloom) ");
  expect(status).toBe(0);
  expect(replies[2]).toMatch(/input> 40\n\| 40\nstep 6, \d+ gas, at a breakpoint/);
  expect(replies[3]).toMatch(/^\n\| 41\nstep 14,/);
  expect(stderr).toMatch(/did you mean `step`[^]*whole number[^]*after line 9/);
  expect(replies[7]).toContain("step 6,");
  expect(replies[8]).toBe("output\n| 40\n");
  expect(replies[9]).toContain("x  40 (int)  <- read next");
  expect(replies[11]).toMatch(/^c\n\| 40\nstep 6,/);
  expect(replies[13]).toContain("StepLimit");
});

describe("a program in memory", () => {
  const SOURCE = [
    "_start: li a0, 0x12345",
    "        jal keep",
    "        jal keep",
    "        ebreak",
    "keep:   sw a0, total, t0",
    "        ret",
    ".data",
    "total:  .word 0",
  ].join("\n");
  const output = (args: string[], input = "") =>
    vmloom([...args, "a.s", "--isa", "rv32im"], { cwd: folderWith({ "a.s": SOURCE }), input })
      .stdout;

  test("is traced with its symbols, its macros and its meaning", () => {
    const text = output(["trace", "--meaning"]);
    expect(text).toMatch(/_start\+0x4 +li a0, 0x12345 \(addi a0, a0, 837\) +a0 ← .* = 0x12345\n/);
    expect(text).toMatch(/keep\+0x4 .* ram32\[.*\] ← 0x12345\n/);
  });

  test("is debugged by symbol, with watchpoints, dumps and a call stack", () => {
    const commands =
      "break keep\nc\nbt\ndelete\nwatch total 4\nc\nx total 4\ngoto end\nrewind\nbt\np a0\nb kep";
    const replies = output(["debug"], commands).split("(vmloom) ");
    expect(replies[3]).toMatch(/#1 +line 5, .*keep.*\n#0 +line 2, .*_start\+0x8 +jal keep\n/);
    expect(replies[6]).toContain("at a watchpoint: write of ram[");
    expect(replies[7]).toMatch(/ 45 23 01 00 +E#\.\.\n/);
    expect(replies[10]).toContain("#0  line 3,");
    expect(replies[11]).toContain("a0 = 0x00012345, signed 74565");
  });

  test("is profiled by function", () => {
    expect(output(["gas", "profile", "--gas-model", "unit"])).toMatch(
      /By function\n.*\n +keep +2 +6 +6 /,
    );
  });
});

test("a branch that is priced by its page is no call", () => {
  const cwd = folderWith({ "a.a65": " LDX #5\ntop: DEX\n BNE top\n JSR f\nend: JMP end\nf: RTS" });
  const { stdout } = vmloom(["debug", "a.a65"], { cwd, input: "break f\rc\r\nbt" });
  expect(stdout).toMatch(/bt\n#1 .* RTS\n#0 .* JSR f\n/);
});

test("the manual's use of the engine prints what it says", () => {
  const page = readFileSync(join(root, "docs/debugging.md"), "utf8");
  const code = /^```ts\n([^]*?)^```/m.exec(page)![1]!;
  const printed = execFileSync(process.execPath, ["--input-type=module", "-e", code], {
    cwd: root,
  });
  expect(String(printed)).toBe(
    Array.from(code.matchAll(/; \/\/ (.*\n)/g), ([, line]) => line).join(""),
  );
});

describe("play", () => {
  const plugin = (from: string) =>
    `import { name } from "${from}";\nexport const model = { format: 1, name };`;

  test("serves its own files, on loopback, to localhost alone", async () => {
    const server = spawn(process.execPath, [bin, "play", "--port", "0"]);
    onTestFinished(() => void server.kill());
    const [, port] = /http:\/\/127\.0\.0\.1:(\d+)/.exec(String(await once(server.stdout, "data")))!;
    const statusOf = async (path: string, host = "localhost") => {
      const request = get({ host: "127.0.0.1", port, path, headers: { host } });
      const [response] = (await once(request, "response")) as IncomingMessage[];
      return response!.resume().statusCode;
    };
    expect(await statusOf("/")).toBe(200);
    expect(await statusOf("/../../package.json")).toBe(404);
    expect(await statusOf("/plugins.js", "elsewhere.example")).toBe(403);
    expect(vmloom(["play", "--port", port!])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("already in use"),
    });
  });

  test("copies itself out with a plugin and its imports, but not over other files", () => {
    const cwd = folderWith({
      "p.ts": plugin("./name.js"),
      "name.ts": 'export const name: string = "mine";',
    });
    expect(vmloom(["play", "--plugin", "p.ts", "--out", "site"], { cwd }).status).toBe(0);
    expect(readdirSync(join(cwd, "site"))).toContain("index.html");
    expect(readFileSync(join(cwd, "site/plugins.js"), "utf8")).toContain('"mine"');
    expect(vmloom(["play", "--out", "."], { cwd }).stderr).toContain("not empty");
  });

  test("refuses a plugin that needs Node", () => {
    const cwd = folderWith({
      "p.ts": plugin("./os.ts"),
      "os.ts": 'export { EOL as name } from "node:os";',
    });
    const { status, stderr } = vmloom(["play", "--plugin", "p.ts", "--out", "site"], { cwd });
    expect([status, stderr]).toEqual([
      2,
      expect.stringContaining("os.ts: error: it imports `node:os`"),
    ]);
  });
});
