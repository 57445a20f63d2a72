import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { arcturus } from "#arcturus";
import { parseCases } from "#check/cases/format";
import { failuresOf } from "#check/cases/run";
import {
  assemble,
  backendsOf,
  decode,
  disassemble,
  fromHex,
  op,
  run,
  variantOf,
  verify,
} from "#core";

const cases = parseCases(readFileSync(new URL("cases.jsonl", import.meta.url), "utf8"));
const program = (...lines) => ["ARC_START", ...lines, "ARC_END"].join("\n");
const script = (source, options = {}) =>
  run(arcturus, source, { language: "arcturus-script", ...options });

test("every conformance case passes on every backend", async () => {
  expect(await failuresOf(cases, [arcturus])).toEqual([]);
});

test("the cases' bytecode disassembles to text that gives it back", () => {
  const valid = cases.filter((each) => each.bytecode && each.expect.status !== "rejected");
  expect(valid.length).toBeGreaterThan(50);
  for (const { bytecode } of valid) {
    const bytes = fromHex(bytecode);
    expect(assemble(arcturus, disassemble(decode(arcturus, bytes))).bytes).toEqual(bytes);
  }
});

test("ints are exact on both sides of 2^53, interpreted or compiled", () => {
  const near = fc
    .tuple(
      fc.constantFrom(0n, 1n << 26n, 1n << 52n, 1n << 53n, (1n << 63n) - 4n),
      fc.bigInt(-3n, 3n),
      fc.boolean(),
    )
    .map(([base, by, negative]) => (negative ? -(base + by) : base + by));
  const int = fc.oneof(near, fc.bigInt(-(2n ** 53n), 2n ** 53n));
  const meanings = {
    "ADD 2": (a, b) => a + b,
    "SUB 2": (a, b) => a - b,
    "MUL 2": (a, b) => a * b,
    "DIV 2": (a, b) => (b === 0n ? "DivisionByZero" : a / b),
    "MOD 2": (a, b) => (b === 0n ? "DivisionByZero" : a % b),
    "COMPARE LT": (a, b) => a < b,
    "COMPARE EQ": (a, b) => a === b,
  };
  fc.assert(
    fc.property(int, int, fc.constantFrom(...Object.keys(meanings)), (a, b, instruction) => {
      const exact = meanings[instruction](a, b);
      const overflows = typeof exact === "bigint" && BigInt.asIntN(64, exact) !== exact;
      for (const backend of ["reference", "jit"]) {
        const report = run(arcturus, program(`PUSH ${a}`, `PUSH ${b}`, instruction, "PRINT"), {
          backend,
        });
        expect(report.trap?.code ?? report.output.trim()).toBe(
          overflows ? "Overflow" : String(exact),
        );
      }
    }),
    { numRuns: 600 },
  );
});

test("the jump table has each label's id and word, and its name where there is source", () => {
  const assembled = assemble(arcturus, program("LABEL 0x1200", "LABEL next", "JUMP next"));
  expect(arcturus.explain(assembled, verify(assembled))[0].rows).toEqual([
    { label: "0x1200", value: "<4608, 1>", instruction: 1 },
    { label: "next", value: "<0, 3>", instruction: 2 },
  ]);
});

test("INPUT reads the host's lines only when the input has no stdin", () => {
  const io = { readLine: () => " 41 " };
  expect(script("x = input\nprint x + 1", { io }).output).toBe("42\n");
  expect(script("x = input\nprint x", { io, input: { stdin: "" } }).output).toBe("\n");
});

test.each([
  ["x = input\ny = input\nz = input", { chars: 7, lines: 2, general: 0 }],
  ["x = 1 + 2\ny = x < 4", { chars: 0, lines: 0, general: 0 }],
  ["x = 1 + 2.5\ny = x < 4", { chars: 0, lines: 0, general: 4 }],
])("%j counts %j, interpreted or compiled", (source, counts) => {
  for (const [name, count] of Object.entries(counts)) {
    const gasModel = { format: 1, name, default: { base: 0, weights: { [name]: 1 } } };
    for (const backend of ["reference", "jit"]) {
      expect(script(source, { input: { stdin: "abc\ndefg" }, gasModel, backend }).gas).toBe(count);
    }
  }
});

test("endless input ends at the memory limit", () => {
  const report = script("label l\nx = input\njump l", {
    io: { readLine: () => "words" },
    limits: { memory: 100 },
  });
  expect(report.trap).toMatchObject({ code: "OutOfMemory", line: 2 });
});

test("a script's faults are reported together, in its own terms", () => {
  expect(script("x = 1 +\nprint (2\nx = 3").diagnostics).toMatchObject([
    { line: 1, column: 8, message: "expected a value, found the end of the line" },
    { line: 2, column: 9, message: "expected `)`, found the end of the line" },
  ]);
  expect(script("label start\njump strat").diagnostics).toMatchObject([
    { line: 2, column: 6, message: "label `strat` is not defined", hint: "did you mean `start`?" },
  ]);
  expect(script("x = 1\ny = x / (x - 1)").trap).toMatchObject({ code: "DivisionByZero", line: 2 });
});

test("expressions nest to the limit and no further", () => {
  const nested = (depth) => script(`print ${"(".repeat(depth)}1${")".repeat(depth)}`);
  expect(nested(200).output).toBe("1\n");
  expect(nested(201).diagnostics[0].message).toMatch(/nesting deeper/);
});

test("a string with a carriage return, which has no escape, survives disassembly", () => {
  const bytes = fromHex("f0ff0f001100000002000000010000000d000000f1ff0f00");
  expect(assemble(arcturus, disassemble(decode(arcturus, bytes))).bytes).toEqual(bytes);
});

test("hex has a small x", () => {
  const { state } = run(arcturus, program("INPUT", "INPUT"), { input: { stdin: "0X1F\n0x1F" } });
  expect(state.stack).toEqual([{ string: "0X1F" }, { int: "31" }]);
  expect(run(arcturus, program("ADD 0X1")).status).toBe("rejected");
});

test("a variable that was never stored is named", () => {
  expect(script("x = 1\nprint x + y").trap.message).toBe("nothing has been stored in `y`");
});

test("a comparison by itself is pointed to COMPARE", () => {
  expect(run(arcturus, program("PUSH 1", "PUSH 2", "lt")).diagnostics).toMatchObject([
    { line: 4, column: 1, hint: "write `COMPARE LT`" },
  ]);
});

test("a wrong type is named", () => {
  expect(script('print 1 + "a"').trap.message).toBe("expected a number, found a string");
  expect(script("print !1").trap.message).toBe("expected a bool, found an int");
});

test("a variant sees plain values, in its own instructions and in those that it builds on", () => {
  const { ADD, SUB, COMPARE } = arcturus.instructions;
  const { pop, push } = arcturus.storage.stack;
  const seen = [];
  const variant = variantOf(arcturus, {
    id: "variant",
    instructions: {
      ADD: {
        ...ADD,
        run: (values) => (typeof values[0] === "string" ? values.join("") : ADD.run(values)),
      },
      SUB: { ...SUB, counters: { ...SUB.counters, values: (values) => values[0] } },
      LESS: { ...COMPARE, code: 0x77 },
      WRAP: op({
        code: 0x78,
        doc: "",
        reads: [pop],
        writes: [push],
        run: (v) => (seen.push(v), [v]),
      }),
    },
  });
  const lines =
    'PUSH "a"|PUSH "b"|ADD 2|WRAP|STORE x|LOAD x|WRAP|PUSH 9007199254740991|PUSH 1|ADD 2|WRAP';
  const more = "PUSH 7|PUSH 0.5|SUB 2|WRAP|PUSH 2|PUSH 3|MUL 2|WRAP|PUSH 1|PUSH 2|LESS LT|WRAP";
  for (const backend of backendsOf(variant)) {
    seen.length = 0;
    const source = program(...`${lines}|${more}`.split("|"));
    expect(run(variant, source, { backend, state: false }).status).toBe("halted");
    expect(seen).toEqual(["ab", ["ab"], 2n ** 53n, { float: 6.5 }, 6, true]);
  }
});

test("compiled code stays right when variables change their types under it", () => {
  // The routine is compiled while x is an int. Its callers then pass each other type in turn.
  const values = ["1", "2.5", "3", "0.0", "9007199254740993", "-0.0", "4", "true"];
  const rounds = values.flatMap((value, i) => [
    `x = ${value}`,
    "i = 0",
    `label l${i}`,
    "call f",
    "i += 1",
    `if i < 400 jump l${i}`,
    "print y",
  ]);
  const source = ["jump main", "label f", "y = x * 3 + i", "return", "label main", ...rounds].join(
    "\n",
  );
  const expected = script(source, { backend: "reference" });
  expect(expected.trap.code).toBe("TypeMismatch");
  for (const backend of ["wasm", "tiered"]) {
    expect(script(source, { backend })).toEqual({ ...expected, backend: "wasm" });
  }
});
