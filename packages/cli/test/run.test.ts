import { execFileSync, execSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readdirSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { bin, folderWith, root, vmloom } from "./vmloom.ts";

const ENDLESS = "label l\nprint 1\njump l";

test("prints the output, and reads standard input a line at a time", () => {
  const cwd = folderWith({ "a.arcs": "a = input\nb = input\nprint a + b" });
  expect(vmloom(["run", "a.arcs"], { cwd, input: "40\r\n2" })).toEqual({
    status: 0,
    stdout: "42\n",
    stderr: "",
  });
});

test("shows the state of a silent program, whose ISA a first-line comment names", () => {
  const { stdout } = vmloom(["run", "-"], { input: "# isa: arcturus\nARC_START\nPUSH 1\nARC_END" });
  expect(JSON.parse(stdout)).toEqual({ stack: [{ int: "1" }], variables: {} });
});

test("runs the hex that asm prints, on an input given in line", () => {
  const { stdout: hex } = vmloom(["asm", "-", "--isa", "arcturus"], {
    input: "ARC_START\nINPUT\nPRINT\nARC_END",
  });
  const cwd = folderWith({ "a.hex": `0x${hex.toUpperCase()}`, "b.hex": "00\n0g" });
  const run = (file) =>
    vmloom(["run", file, "--isa", "arcturus", "--input", '{"stdin": "7"}'], { cwd });
  expect(run("a.hex").stdout).toBe("7\n");
  expect(run("b.hex").stderr).toBe("b.hex:2: error: `g` is not a hex digit\n");
});

test.each(["// ISA : vil-abacus", '// isa: "vil-abacus"', "\r\n \n// isa: vil-abacus"])(
  "the comment %j names the ISA",
  (comment) => {
    const cwd = folderWith({ "a.vil": `${comment}\nIMMS 1 IMMS 2 PKV 2 VSUM` });
    expect(JSON.parse(vmloom(["run", "a.vil"], { cwd }).stdout).stack).toHaveLength(1);
  },
);

test("standard input may be UTF-16, and a legacy code page is refused", () => {
  const cwd = folderWith({ "a.arcs": "a = input\nb = input\nprint a + 1\nprint b" });
  const given = (input) => vmloom(["run", "a.arcs"], { cwd, input });
  expect(given(Buffer.from("\uFEFF8\r\ncafé\r\n", "utf16le")).stdout).toBe("9\ncafé\n");
  expect(given(Buffer.from("8\ncafé\n", "latin1"))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("<stdin>: error: the text is not valid UTF-8"),
  });
});

test.each([
  ["a.vil", "LDV weight", { constants: { weights: 1 } }, "did you mean `weights`"],
  ["a.arcs", "print 99999999999999999999", {}, "a.arcs:1:7: error: this number is out of range"],
  ["a.vril", "NOP void -;", { variables: { typo: 1 } }, "does not import the input's `typo`"],
  [
    "a.vril",
    "#GLOBAL_VARIABLE _n;\nNEG int _n _n;",
    { variables: { n: 1.5 } },
    "a.vril:1:1: error: the variable `n`",
  ],
])("%s with %j names its slip", (file, text, input, message) => {
  const cwd = folderWith({ [file]: text });
  expect(vmloom(["run", file, "--input", JSON.stringify(input)], { cwd }).stderr).toContain(
    message,
  );
});

test("shows a trap under its line, after the output so far", () => {
  const cwd = folderWith({ "a.arcs": "print 1\nprint 2 / 0" });
  expect(vmloom(["run", "a.arcs"], { cwd })).toEqual({
    status: 1,
    stdout: "1\n",
    stderr:
      "a.arcs:2:9: trap: DivisionByZero: the divisor is zero\n 2 | print 2 / 0\n   |         ^\n",
  });
});

test("with --json, standard output holds the report alone, whatever happens", () => {
  const model = JSON.stringify({ format: 1, name: "tens", default: { base: 10 } });
  const cwd = folderWith({
    "a.arcs": ENDLESS,
    "tens.json": model,
    "b.arcs": "x = 1",
    "b.input.json": '{"stdn": ""}',
  });
  const trapped = vmloom(
    ["run", "a.arcs", "--json", "--gas-model", "tens.json", "--gas-limit", "45"],
    { cwd },
  );
  expect(trapped).toMatchObject({ status: 1, stderr: "" });
  expect(JSON.parse(trapped.stdout)).toMatchObject({
    output: "1\n",
    gas: 40,
    steps: 4,
    trap: { code: "OutOfGas", line: 3 },
  });

  const rejected = vmloom(["run", "b.arcs", "--json"], { cwd });
  expect(rejected.status).toBe(2);
  expect(JSON.parse(rejected.stdout).diagnostics).toMatchObject([
    {
      file: "b.input.json",
      line: 1,
      column: 2,
      message: expect.stringContaining("did you mean `stdin`?"),
    },
  ]);
});

test.each([
  [["run", "missing.arc"], "missing.arc: error: cannot read it: no such file or directory"],
  [["run", "a.txt"], "cannot tell which ISA"],
  [["run", "a.arcs", "--backend", "jti"], "did you mean `jit`?"],
  [["run", "a.arcs", "--gas-limit", "-1"], "give a whole number"],
  [["run", "huge.arc"], "passes the limit of 64 MiB"],
  [["asm", "a.arcs", "-o", "a.arcs"], "would overwrite this file"],
])("refuses %j", (args, message) => {
  const cwd = folderWith({ "a.txt": "", "a.arcs": "print 1", "huge.arc": "" });
  truncateSync(join(cwd, "huge.arc"), 2 ** 26 + 1);
  const { status, stderr } = vmloom(args, { cwd });
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("asm, disasm and run agree on bytecode", () => {
  const cwd = folderWith({ "a.arcs": 'print "é"' });
  vmloom(["asm", "a.arcs", "-o", "a.bin"], { cwd });
  const { stdout } = vmloom(["disasm", "a.bin", "--isa", "arcturus"], { cwd });
  expect(stdout).toBe('ARC_START\nPUSH "é"\nPRINT\nARC_END\n');
  expect(readFileSync(join(cwd, "a.bin"))).toHaveLength(28);
  expect(vmloom(["run", "a.bin", "--isa", "arcturus"], { cwd }).stdout).toBe("é\n");
});

test("falls back to closure where generating code is forbidden", () => {
  const cwd = folderWith({ "a.arcs": ENDLESS });
  const node = ["--disallow-code-generation-from-strings"];
  const { stdout, stderr } = vmloom(
    ["run", "a.arcs", "--backend", "jit", "--step-limit", "9", "--json", "--verbose"],
    {
      cwd,
      node,
    },
  );
  expect(JSON.parse(stdout)).toMatchObject({ backend: "closure", output: "1\n1\n" });
  expect(stderr).toContain("generating code is forbidden");
});

test("a closed pipe ends an endless program quietly", () => {
  const cwd = folderWith({ "a.arcs": ENDLESS });
  const command = `"${process.execPath}" "${bin}" run a.arcs 2>errors | head -n 2`;
  expect(execSync(command, { cwd, encoding: "utf8" })).toBe("1\n1\n");
  expect(readFileSync(join(cwd, "errors"), "utf8")).toBe("");
});

test("Ctrl-C ends an endless program quietly", async () => {
  const cwd = folderWith({ "a.arcs": "print 1\nlabel l\njump l" });
  const child = spawn(process.execPath, [bin, "run", "a.arcs"], { cwd });
  const errors = child.stderr.toArray();
  await once(child.stdout, "data");
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
  expect(await errors).toEqual([]);
});

test("test says how a case fails, and with --json gives a line for each backend", () => {
  const base = { isa: "arcturus", language: "arcturus-script", source: "print 1" };
  const cases = [
    { ...base, name: "wrong", expect: { output: "2\n" } },
    { ...base, name: "open" },
  ];
  const cwd = folderWith({ "c.jsonl": cases.map((each) => JSON.stringify(each)).join("\n") });
  const plain = vmloom(["test", "c.jsonl"], { cwd });
  expect(plain.status).toBe(1);
  expect(plain.stdout).toMatch(
    /FAIL wrong.*\n {2}output is "1\\n", expected "2\\n"\nopen .*halted, 4 steps/,
  );
  const lines = vmloom(["test", "c.jsonl", "--backend", "all", "--json"], { cwd })
    .stdout.trim()
    .split("\n");
  expect(lines).toHaveLength(12);
  expect(Object.keys(JSON.parse(lines[11]))).toEqual([
    "name",
    "isa",
    "backend",
    "passed",
    "bytecode",
    "report",
  ]);
});

test("bytecode under another name needs --bytecode, and the message says so", () => {
  const cwd = folderWith({ "a.vil": "IMMS 1" });
  vmloom(["asm", "a.vil", "-o", "a.out"], { cwd });
  const args = ["run", "a.out", "--isa", "vil"];
  expect(vmloom(args, { cwd }).stderr).toContain("give --bytecode");
  expect(vmloom([...args, "--bytecode"], { cwd }).status).toBe(0);
});

test("a language that is given as an ISA is pointed to its own", () => {
  const { stderr } = vmloom(["run", "-", "--isa", "cashassembly"], { input: "" });
  expect(stderr).toContain("--isa mitra --language cashassembly");
});

test("a run gives the same with its compiled form missing, made, and damaged", () => {
  const copy = folderWith({ "one.s": "li a0, 7" });
  for (const part of ["bin", "package.json", "dist/cli"])
    cpSync(join(root, part), join(copy, part), {
      recursive: true,
      filter: (path) => !path.includes(".cache"),
    });
  const folder = join(copy, "dist/cli/run");
  const caches = () => readdirSync(folder).filter((name) => name.includes(".cache"));
  const a0 = () => {
    const output = execFileSync(process.execPath, ["bin/vmloom.js", "run", "one.s"], { cwd: copy });
    return JSON.parse(String(output)).x[10];
  };
  expect([caches(), a0()]).toEqual([[], 7]);
  expect([caches().length > 0, a0()]).toEqual([true, 7]);
  for (const name of caches()) truncateSync(join(folder, name), 100);
  expect(a0()).toBe(7);
});
