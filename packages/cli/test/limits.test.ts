/** Both sides of the limits in docs/limits.md. An ISA's own tests have the rest of its limits. */
import { truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { arcturus } from "#arcturus";
import { assemble, backendsOf, decode, MAX_INSTRUCTIONS, MAX_SOURCE_SIZE } from "#core";
import { defineIsa, oneShotBackend, op, parseJson, prepare, run, Scanner } from "#core";
import { mitra } from "#mitra";
import { vil } from "#vil";
import { vril } from "#vril";
import { parseWeft } from "#weft";
import { readBytes } from "../src/io/files.ts";
import { folderWith, vmloom } from "./vmloom.ts";

const [MAX_WORDS, MAX_TOKEN_LENGTH, MAX_JSON_DEPTH] = [2 ** 16, 2 ** 21, 2048];

const arc = (body: string) => `ARC_START\n${body}\nARC_END`;
const lines = (count: number, line: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => line(i)).join("\n");

function fileOf(size: number) {
  const path = join(folderWith({ big: "" }), "big");
  truncateSync(path, size);
  return path;
}

// Wide characters and escapes cost a regular expression the most stack.
const wide = (length: number, unit = "€") => unit.repeat(length).slice(0, length);

test.each<[string, number, (n: number) => unknown, string]>([
  ["a file", MAX_SOURCE_SIZE, (n) => readBytes(fileOf(n)), "64 MiB"],
  ["a text", MAX_SOURCE_SIZE, (n) => assemble(vil, " ".repeat(n)), "the limit is"],
  ["bytecode", MAX_SOURCE_SIZE, (n) => decode(arcturus, padded(n)), "passes the limit"],
  ["instructions", MAX_INSTRUCTIONS, (n) => decode(mitra, nops(n)), "1048576 instructions"],
  [
    "a string",
    MAX_TOKEN_LENGTH,
    (n) => assemble(arcturus, arc(`PUSH "${wide(n - 2)}"`)),
    "2097152 characters",
  ],
  [
    "escapes",
    MAX_TOKEN_LENGTH,
    (n) => assemble(vril, `#META "${"€".repeat(2 + (n % 2))}${"\\n".repeat(n / 2 - 2)}";`),
    "2097152 characters",
  ],
  [
    "a statement",
    MAX_WORDS,
    (n) => assemble(arcturus, arc(`PUSH_STR${" a".repeat(n - 1)}`)),
    "65536 words",
  ],
  [
    "tokens",
    10,
    (n) => new Scanner({ text: "a".repeat(n) }, {}, { tokens: 10 }).peek(10),
    "more than 10 words",
  ],
  [
    "JSON's nesting",
    MAX_JSON_DEPTH,
    (n) => JSON.stringify(parseJson("[".repeat(n) + "]".repeat(n))),
    "deeper than 2048",
  ],
  [
    "VIL's registers",
    256,
    (n) =>
      assemble(
        vil,
        lines(n, (i) => `LDR _r${i}`),
      ),
    "256 registers",
  ],
  ["a Weft vector", 65_536, (n) => parseWeft(`input v: int[${n}]\nresult v`), "65536"],
  [
    "Weft's brackets",
    199,
    (n) => parseWeft(`result x = ${"(".repeat(n)}1${")".repeat(n)}`),
    "deeper than 200",
  ],
])("%s may reach %i and no more", (_, limit, read, message) => {
  expect(() => read(limit)).not.toThrow();
  expect(() => read(limit + 1)).toThrow(message);
});

test("the label past the limit is the first to be refused", () => {
  const isa = defineIsa({
    id: "toy",
    storage: {},
    instructions: { nop: op({ code: 0, doc: "" }) },
  });
  const source = lines(MAX_INSTRUCTIONS + 1, (i) => `l${i}:`);
  expect(() => assemble(isa, source)).toThrow(/^1048577:1: .* 1048576 labels/);
});

function padded(size: number) {
  const bytes = new Uint8Array(size);
  bytes.set(assemble(arcturus, arc("")).bytes);
  return bytes;
}

const nops = (count: number) => new Uint8Array(count).fill(assemble(mitra, "nop").bytes[0]);

describe("text that once exhausted the host", () => {
  const long = 2 ** 24;

  test("a very long comment is refused, in any language", () => {
    expect(() => assemble(arcturus, `;${wide(long)}`)).toThrow(/^1:1: .* 2097152 characters/);
    expect(() => parseWeft(`\n${wide(long, "a")}`)).toThrow(/^2:1: .* 2097152 characters/);
  });

  test("a JSON string may be any length", () => {
    expect(parseJson(`"${'\\"'.repeat(long / 2)}"`)).toHaveLength(long / 2);
  });

  test("a million faults give twenty messages", () => {
    expect(run(mitra, "x\n".repeat(1e6)).diagnostics).toHaveLength(21);
    const input = parseJson(`{"tx": {"inputs": [${"0,".repeat(2e5)}0]}}`);
    expect(run(mitra, "", { input }).diagnostics[0].message).toContain("tx.inputs[0]");
  });

  test("a line of unclosed strings is read once", () => {
    const { diagnostics } = run(arcturus, `x = ${'"\\'.repeat(5e5)}`, {
      language: "arcturus-script",
    });
    expect(diagnostics).toMatchObject([{ message: "this string is never closed" }]);
  });
});

test("the deepest loop tree can be given as JSON", () => {
  const tree = `${'{"cartesian": 1, "children": ['.repeat(999)}{"leaf": 1}${"]}".repeat(999)}`;
  const source = "loop\n".repeat(1000) + "end\n".repeat(1000);
  const input = parseJson(`{"loops": [${tree}]}`);
  expect(run(mitra, source, { input, backend: "closure" }).steps).toBe(2000);
});

describe.each([
  ["gas", arcturus, arc("PUSH 1"), 3, "OutOfGas"],
  ["steps", arcturus, arc("PUSH 1"), 3, "StepLimit"],
  ["output", arcturus, arc('PUSH "abc"\nPRINT'), 4, "OutOfMemory"],
  ["stack", vil, "IMMS 1 IMMS 2", 2, "StackLimit"],
  ["callDepth", arcturus, arc("CALL a\nLABEL a\nCALL b\nLABEL b"), 2, "CallDepth"],
  ["memory", vril, "ALLOC float R0 ~int:100;", 800, "OutOfMemory"],
  ["memory", vil, "IMMS 1 PKV 1", 80, "OutOfMemory"],
])("the limit on %s", (name, isa, source, needed, code) => {
  test.each(backendsOf(isa))("is exact on $name", (backend) => {
    const prepared = prepare(assemble(isa, source), { backend, gasModel: "unit" });
    expect(prepared.run({ limits: { [name]: needed } }).status).toBe("halted");
    expect(prepared.run({ limits: { [name]: needed - 1 } }).trap.code).toBe(code);
  });
});

test("endless recursion traps at the default depth", () => {
  expect(run(arcturus, arc("LABEL a\nCALL a")).trap.code).toBe("CallDepth");
  const input = { storage: { 1: { code: "B 1 0 0 0" } } };
  expect(run(vil, "B 1 0 0 0", { input }).trap.code).toBe("CallDepth");
});

test("wasm takes a large program, compiles its hot loop and agrees with reference", () => {
  const loop = "const.i32(1)\nconst.i32(0)\nloop_fixed(100)\nadd(<0>, <1>)\nend";
  const { bytes } = assemble(mitra, loop);
  const sized = (count: number) => decode(mitra, Buffer.concat([nops(count - 5), bytes]));
  const program = sized(2 ** 17 + 1);
  expect(oneShotBackend(program).name).toBe("tiered");
  const expected = prepare(program, { backend: "reference" }).run();
  expect(prepare(program, { backend: "wasm" }).run()).toEqual({ ...expected, backend: "wasm" });
});

test("a store that could not be read back is not written", () => {
  const replace = vi.fn();
  const { store } = vil.withStore({}, { name: "store.json", json: undefined, replace });
  const writes = new Map([[1n, { kind: "labels", bytes: new Uint8Array(16 * 4e6) }]]);
  expect(() => store.commit(writes)).toThrow("4000000 items, so nothing was written");
  expect(replace).not.toHaveBeenCalled();
});

test("a report too long for one piece is still JSON", () => {
  const text = "é😀".repeat(5e5);
  const cwd = folderWith({
    "a.arc": arc(`PUSH "${text}"\nSTORE s\n${"LOAD s\nPRINT\n".repeat(3)}`),
  });
  const { output, state } = JSON.parse(vmloom(["run", "a.arc", "--json"], { cwd }).stdout);
  expect(output === `${text}\n`.repeat(3) && state.variables.s.string === text).toBe(true);
});
