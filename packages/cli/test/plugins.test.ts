import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, vmloom } from "./vmloom.ts";

const plugin = (code = 2) => `
import { defineBackend, defineIsa, host, op } from "vmloom";
import { word } from "./word.ts";
export default defineIsa({
  id: "hi",
  storage: {},
  instructions: {
    hi: op({ code: 1, doc: "Greet.", reads: [host], run: (io): void => io.print(word) }),
    bug: op({ code: ${code}, doc: "Fail.", run: () => void JSON.parse("{") }),
  },
});
export const idle = defineBackend({ name: "idle", doc: "Leaves all to step.", compile: () => ({ run() {} }) });
export const dear = { format: 1, name: "dear", default: { base: 7 } };
`;
const files = {
  "hi.ts": plugin(),
  "word.ts": 'export const word: string = "hello";',
  "a.hi": "hi",
  "b.hi": "hi\nbug",
};

test("a TypeScript plugin outside any project adds an ISA, a backend and a gas model", () => {
  const args = [
    "run",
    "a.hi",
    "--plugin",
    "hi.ts",
    "--backend",
    "idle",
    "--gas-model",
    "dear",
    "--json",
  ];
  const { stdout } = vmloom(args, { cwd: folderWith(files) });
  expect(JSON.parse(stdout)).toMatchObject({ output: "hello", backend: "idle", gas: 7 });
});

test("vmloom.config.ts is loaded unasked, and a plugin's bug names its instruction", () => {
  const cwd = folderWith({ ...files, "vmloom.config.ts": 'export { default } from "./hi.ts";' });
  const { status, stdout, stderr } = vmloom(["run", "b.hi"], { cwd });
  expect([status, stdout]).toEqual([2, "hello"]);
  expect(stderr).toContain("ISA hi, instruction bug at line 2");
});

test("a mistaken definition names the file and the instruction", () => {
  const { status, stderr } = vmloom(["isas", "--plugin", "hi.ts"], {
    cwd: folderWith({ ...files, "hi.ts": plugin(1) }),
  });
  expect(status).toBe(2);
  expect(stderr).toMatch(/^hi\.ts:.*instruction bug: its opcode 0x1 is taken by hi\n$/);
});

test("a plugin that throws as it loads is quoted in its own words", () => {
  const cwd = folderWith({ "p.ts": 'import { stack } from "vmloom";\nstack();' });
  expect(vmloom(["isas", "--plugin", "p.ts"], { cwd }).stderr).toBe(
    "p.ts:2:1: error: this plugin does not load: stack is not a function\n",
  );
});

test("a plugin can derive from a built-in ISA", () => {
  const variant = `
    import { op, variantOf } from "vmloom";
    import { arcturus } from "vmloom/arcturus";
    export const lazy = variantOf(arcturus, { id: "lazy", instructions: { PRINT: op({ code: 0xe000, doc: "Nothing." }) } });`;
  const cwd = folderWith({ "lazy.mjs": variant, "a.arcs": "print 1" });
  const { stdout } = vmloom(["run", "a.arcs", "--plugin", "lazy.mjs", "--isa", "lazy"], { cwd });
  expect(JSON.parse(stdout).stack).toEqual([{ int: "1" }]);
});

test.each(["mjs", "cjs"])("a plugin's .%s helper gets this vmloom, not one beside it", (kind) => {
  const hi = 'op({ code: 1, doc: "Traps.", run: () => trap("StackUnderflow", "on purpose") })';
  const cwd = folderWith({
    "node_modules/vmloom/index.js": "exports.op = exports.trap = () => ({});",
    "ops.mjs": `import { op, trap } from "vmloom"; export const hi = ${hi};`,
    "ops.cjs": `const { op, trap } = require("vmloom"); exports.hi = ${hi};`,
    "two.mjs": `import { defineIsa } from "vmloom"; import { hi } from "./ops.${kind}";
      export const isa = defineIsa({ id: "two", storage: {}, instructions: { hi } });`,
    "a.two": "hi",
  });
  const { status, stderr } = vmloom(["run", "a.two", "--plugin", "two.mjs"], { cwd });
  expect([status, stderr]).toEqual([1, expect.stringContaining("on purpose")]);
});

test("a plugin wins over a built-in ISA, and has its own store, bound and advice", () => {
  const own = `
    import { contextOf, defineIsa, op, trap } from "vmloom";
    export const isa = defineIsa({
      id: "mine",
      extension: ".vil",
      storage: {},
      instructions: {
        inc: op({ code: 1, doc: "Count.", reads: [contextOf()], run: (it) => void it.count++ }),
        bad: op({ code: 2, doc: "Trap.", run: () => trap("StackLimit") }),
      },
      withStore: (input, file) => ({ file }),
      start: ({ file }) => ({ file, count: file?.json ?? 0 }),
      finish: ({ file, count }, halted) => halted && file?.replace(String(count)),
      bound: ({ instructions }) => instructions.length,
      advise: (program, { code }) => ({ message: "about " + code }),
    });`;
  const files = { "vmloom.config.ts": own, "a.vil": "inc\ninc", "b.vil": "bad", "s.json": "40" };
  const cwd = folderWith(files);
  expect(vmloom(["run", "a.vil", "--store", "s.json"], { cwd }).status).toBe(0);
  expect(readFileSync(join(cwd, "s.json"), "utf8")).toBe("42");
  expect(vmloom(["bound", "a.vil"], { cwd }).stdout).toContain("at most 2 gas");
  expect(vmloom(["run", "b.vil"], { cwd }).stderr).toContain("note: about StackLimit");
});

test("check runs what it can where generating code is forbidden", () => {
  const node = ["--disallow-code-generation-from-strings"];
  const args = ["check", "vil", "--plugin", "hi.ts", "--law", "backends", "--runs", "5"];
  expect(vmloom(args, { cwd: folderWith(files), node }).stdout).toContain("every law holds");
});
