import { expect, test } from "vitest";
import { failuresOf, parseCases } from "#check";
import { assemble, decode, disassemble, run } from "#core";
import { vril } from "../src/index.ts";
import { everywhere, read } from "./helpers.ts";

const cases = parseCases(read("cases.jsonl"), "cases.jsonl");

test("every case passes on every backend", async () => {
  expect(cases.length).toBeGreaterThan(250);
  expect(await failuresOf(cases, [vril])).toEqual([]);
});

test("a disassembly assembles to the same bytes", () => {
  for (const { source } of cases.filter((each) => each.expect?.status !== "rejected")) {
    const { bytes } = assemble(vril, source!);
    expect(assemble(vril, disassemble(decode(vril, bytes))).bytes).toEqual(bytes);
  }
});

test("there are 41 opcodes, and bytecode starts with a magic word and a version", () => {
  expect(Object.keys(vril.instructions)).toHaveLength(41);
  const { bytes } = assemble(vril, "neg long R7 ~int:-2");
  expect([...bytes]).toEqual([0x56, 0x52, 0x49, 0x4c, 1, 0x06, 1, 1, 7, 4, 0x7e]);
  expect(run(vril, bytes.with(4, 2)).diagnostics![0]!.message).toMatch(/version 2/);
});

test.each([
  ["MOV int ~int:1 R0", /expected a register or a name/],
  ["ADD int R0 R1", /found the end of the statement/],
  ["ALLOC flaot R0", /unknown type `flaot`.*float/s],
  ["#LABEL &a; #LABEL &a", /defined twice/],
  ["#LABEL &loop; JMP bool - &lop ~bool:true", /`&lop` is not declared.*&loop/s],
  ["#LOCAL_VARIABLE _x; #GLOBAL_VARIABLE _x", /both local and global/],
  ["MOV int R0 ~int:0x8000000000000000", /not a valid int/],
])("%s is rejected", (source, message) => {
  const { status, diagnostics } = run(vril, source);
  expect(status).toBe("rejected");
  expect(`${diagnostics![0]!.message} ${diagnostics![0]!.hint}`).toMatch(message);
});

test("a Windows path in #META is no bad escape", () => {
  expect(run(vril, String.raw`#META "line=1, file=C:\scripts\a.vnano"; NOP void -`).status).toBe(
    "halted",
  );
});

test("the examples", () => {
  const example = (name: string) => read(`../../../examples/vril/${name}`);
  expect(run(vril, example("hello.vril")).output).toBe("Hello, VRIL!\n");
  expect(run(vril, example("gcd.vril")).output).toBe("21\n");
  const input = JSON.parse(example("vectors.input.json"));
  expect(run(vril, example("vectors.vril"), { input }).state).toMatchObject({
    result: { values: ["-40.0", "23.0", "32.0", "68.0", "212.0"] },
    variables: { frost: { shape: [5], values: ["true", "true", "true", "false", "false"] } },
  });
});

test("a trap names its line, and the script position that #META gives", () => {
  const source = '#META "line=3, file=a.vnano";\nNEG int R0 R0;\n#META "line=4, file=a.vnano";';
  expect(run(vril, source).trap).toMatchObject({
    line: 2,
    message: "`R0` is not allocated (line=3, file=a.vnano)",
  });
});

test.each([
  ["END int R0", "END int - R0"],
  ["END -", "END void -"],
  ["NOP -; LABEL -; POP -", "NOP void -; LABEL void -; POP void -"],
  ["#LABEL &_f(); CALL - - _f()", "#LABEL &_f(); CALL void - &_f()"],
  ["RET -; RET int R0", "RET void -; RET int - R0"],
])("the specification's `%s` is the compiler's `%s`", (specified, compiled) => {
  const { bytes } = assemble(vril, specified);
  expect(bytes).toEqual(assemble(vril, compiled).bytes);
  expect(assemble(vril, disassemble(decode(vril, bytes))).bytes).toEqual(bytes);
});

test("a RET that names no function leaves the one that was called", () => {
  const program =
    everywhere(`ALLOC int R0; CALL int - _f(); POP -; CALL int - _f(); MOVPOP int R0; END int R0;
    #LABEL &_f(); ENDPRM string _f(); RET int ~int:7; ENDFUN string _f()`);
  expect(program().state.result).toMatchObject({ values: ["7"] });
  expect(program.wasm.backend).toBe("wasm");
  expect(everywhere("RET -")().trap?.code).toBe("StackUnderflow");
});
