import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { failuresOf, parseCases } from "#check";
import { run } from "#core";
import { vril } from "../src/index.ts";
import { power } from "../src/library/power.ts";
import { everywhere, read } from "./helpers.ts";

/** Imports whatever the statements call. */
function importing(source: string) {
  const names = new Set(source.match(/_\w+\([^)]*\)/g));
  return [...names].map((name) => `#GLOBAL_FUNCTION ${name};`).join("") + source;
}
const PRINTLN = "CALLX void - _println(...any[]...[])";
const result = (source: string) => {
  const { trap, state } = everywhere(importing(source))();
  return trap?.code ?? (state.result as { values: string[] }).values.join(" ");
};

test("the scripts recorded from Vnano pass on every backend", async () => {
  const cases = parseCases(read("library.jsonl"), "library.jsonl");
  expect(cases).toHaveLength(23);
  expect(await failuresOf(cases, [vril])).toEqual([]);
});

// The values are Vnano's. Where it fails, the trap's code is ours.
test.each([
  ['~string:"999.99" ~int:2 ~int:3', "1.0E3"],
  ['~string:"999.99" ~int:-1 ~int:23', "1.00E3"],
  ['~string:"-0.001" ~int:2 ~int:23', "0.00"],
  ['~string:"0" ~int:9 ~int:21', "0E-9"],
  ['~string:"0.00000012345" ~int:9 ~int:21', "1.24E-7"],
  ['~string:"1e5" ~int:2 ~int:23', "100000.00"],
  ['~string:"0012.50" ~int:0 ~int:1', "12.50"],
  ['~string:".5" ~int:0 ~int:23', "1"],
  ["~float:0.1 ~int:1 ~int:21", "0.2"],
  ["~float:-0.001 ~int:2 ~int:23", "0.0"],
  ["~float:1234.5 ~int:-2 ~int:21", "1300.0"],
  ["~float:0.1 ~int:400 ~int:21", "0.1"],
  ["~float:1.7976931348623157E308 ~int:1 ~int:1", "Infinity"],
  ["~float:NaN ~int:1 ~int:1", "InvalidArgument"],
  ["~float:1.5 ~int:2 ~int:7", "InvalidArgument"],
  ["~float:1.5 ~int:-1 ~int:1", "InvalidArgument"],
  ['~string:" 1.5" ~int:2 ~int:21', "InvalidArgument"],
  ['~string:"1" ~int:2000000000 ~int:21', "OutOfMemory"],
])("round(%s) is %s", (args, expected) => {
  const type = args.slice(1, args.indexOf(":"));
  expect(result(`CALLX ${type} R0 _round(${type},int,int) ${args}; END ${type} R0`)).toBe(expected);
});

test("a whole power is the nearest float", () => {
  expect(power(10, -5)).toBe(1e-5);
  const bases = fc.integer({ min: -99_999, max: 99_999 });
  fc.assert(
    fc.property(
      bases,
      fc.integer({ min: 0, max: 50 }),
      (x, n) => power(x, n) === Number(BigInt(x) ** BigInt(n)),
    ),
  );
  for (let n = 1; n < 280; n++) expect(power(10, -n)).toBe(Number(`1e-${n}`));
});

describe("a function of an array", () => {
  const fours = "ALLOC float R0 ~int:20; FILL float R0 ~float:16;";
  const sqrt = "CALLX float R1 _sqrt(float[]...[])";
  const twice = (body: string) =>
    `${fours} ALLOC int R8; ALLOC bool R9; ALLOC float R1 ~int:20; #LABEL &l; ${body}; ADD int R8 R8 ~int:1; LT int R9 R8 ~int:2; JMP bool - &l R9;`;
  const first = "ALLOC float R5; MOVELM float R5 R1 ~int:0; END float R5";

  test.each([
    ["fuses with its neighbours", `${twice(`${sqrt} R0; MOV float R0 R1`)} ${first}`, "2.0"],
    [
      "leaves a view of its old result alone",
      `${twice(`REFELM float R2 R1 ~int:0; ${sqrt} R0; MOV float R0 R1`)} END float R2`,
      "4.0",
    ],
    ["may write over its argument", `${fours} ${sqrt} R0; ${sqrt} R1; ${first}`, "2.0"],
    [
      "even while that is viewed",
      `${fours} ${sqrt} R0; REFELM float R2 R1 ~int:0; ${sqrt} R1; ADD float R2 R2 R1; END float R2`,
      "6.0",
    ],
    [
      "takes the shape of its argument",
      `ALLOC float R1 ~int:2 ~int:10; ${fours} ${sqrt} R0; ${first}`,
      "4.0",
    ],
    ["takes a scalar", `${sqrt} ~float:9; END float R1`, "3.0"],
    [
      "may have an exponent",
      `${fours} CALLX float R1 _pow(float[]...[],float) R0 ~float:-0.5; ${first}`,
      "0.25",
    ],
  ])("%s", (_, source, expected) => {
    expect(result(source)).toBe(expected);
  });
});

test.each([
  ["~int:2 ~int:5", 1, "5"],
  ["~int:0 ~int:5", 1, "5"],
  [`${"~int:1 ".repeat(9)}~int:3`, 9, "3"],
  ["~int:2", 1, "IndexOutOfBounds"],
  ["~int:2", -1, "IndexOutOfBounds"],
  ["", 0, "IndexOutOfBounds"],
])("of an array of %s, length %i is %s", (shape, axis, expected) => {
  expect(
    result(
      `ALLOC string R0 ${shape}; CALLX int R1 _length(any[]...[],int) R0 ~int:${axis}; END int R1`,
    ),
  ).toBe(expected);
});

test.each([
  ["CALLX float R1 _sqrt(float) ~float:2", { operations: 1 }],
  ["CALLX float R1 _sin(float[]...[]) R0", { operations: 2400 }],
  ["CALLX float R1 _van(float[]) R0", { operations: 200 }],
  ["CALLX float R1 _sum(...float[]) ~float:1 ~float:2", { listed: 2 }],
  ["CALLX int R1 _length(any[]...[],int) R0 ~int:0", {}],
  [`${PRINTLN} R0 ~string:"abc" ~int:1`, { items: 100, chars: 3, numerals: 101, listed: 3 }],
  [
    'CALLX string R1 _round(string,int,int) ~string:"1.5" ~int:101 ~int:21',
    { operations: 256, chars: 103 },
  ],
])("%s counts %o", (statement, counts: Record<string, number>) => {
  const weights = { items: 1, chars: 1e3, numerals: 1e6, listed: 1e9, operations: 1e12 };
  const gasModel = {
    format: 1,
    name: "calls",
    default: { base: 0 },
    instructions: { CALLX: { weights } },
  } as const;
  const { gas } = everywhere(importing(`ALLOC float R0 ~int:100; ${statement}`), { gasModel })();
  expect(gas).toBe(
    Object.entries(weights).reduce((sum, [name, weight]) => sum + weight * (counts[name] ?? 0), 0),
  );
});

test("exit halts from within a function, and the state has its status", () => {
  const report = everywhere(
    importing(`CALL void - &f; POP -; ${PRINTLN} ~int:2; END -;
      #LABEL &f; ${PRINTLN} ~int:1; CALLX void - _exit(int) ~int:3; RET -`),
  )();
  expect(report).toMatchObject({ status: "halted", output: "1\n", state: { exitStatus: "3" } });
});

test("error traps with its message, on one harmless line", () => {
  const { trap } = run(vril, importing('CALLX void - _error(string) ~string:"no\\n\u001b[2J"'));
  expect(trap).toMatchObject({ code: "ScriptError", message: "no\\n<U+001B>[2J" });
});

test("input reads lines through the journal, and takes the default for an empty one", () => {
  const source =
    importing(`CALLX string R0 _input(string) ~string:"a?"; CALLX string R1 _input(string,any) ~string:"b?" ~float:2;
    ${PRINTLN} R0 R1; CALLX string R0 _input(string) ~string:"c?"`);
  const [lines, journal] = [["one", ""], []];
  const first = run(vril, source, { io: { readLine: () => lines.shift(), journal } });
  expect(first).toMatchObject({ output: "a?\nb?\none\t2.0\nc?\n", trap: { code: "EndOfInput" } });
  expect(everywhere(source)({ io: { journal } }).output).toBe(first.output);
});

test.each([
  ["#GLOBAL_FUNCTION _open(string,string)", "use files"],
  ["#GLOBAL_VARIABLE _READ_CSV", "use files"],
  ["#GLOBAL_FUNCTION _popup(any)", "open dialogs"],
  ["#GLOBAL_FUNCTION _sleep(int[]...[])", "sleep"],
])("%s is refused with the reason", (source, reason) => {
  expect(run(vril, source).diagnostics![0]!.message).toContain(
    `guests are contained, so they cannot ${reason}`,
  );
});

test("an input overrides a constant, and only then does the state show it", () => {
  const program = everywhere("#GLOBAL_VARIABLE _PI; END float _PI");
  expect(program().state).toEqual({
    result: { type: "float", shape: [], values: ["3.141592653589793"] },
  });
  expect(program({ input: { variables: { PI: 3 } } }).state.variables).toMatchObject({
    PI: { values: ["3.0"] },
  });
});
