import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parseCases } from "#check/cases/format";
import { prepare, run } from "#core";
import { vil } from "#vil";
import { vril } from "#vril";
import { evaluate, parseInputs, parseWeft } from "#weft";
import { readJson, readText } from "../src/io/files.ts";
import { openGasModel, openProgram } from "../src/open.ts";
import { withCopyOf } from "../src/store/run-on-store.ts";
import { CASES, example, GAS_MODEL, PROGRAMS, STORE } from "./samples.ts";
import { folderWith, vmloom } from "./vmloom.ts";

/** Changes the spaces that are not inside a string. */
const spaces = (to: string) => (text: string) =>
  text.replace(/"(?:[^"\\\n]|\\.)*"|[ \t]/g, (found) => (found.length > 1 ? found : to));
const utf16 = (text: string) => Buffer.from(text, "utf16le");

const SAVED_AS = {
  "a byte-order mark": (text) => `\uFEFF${text}`,
  "UTF-16 with CRLF": (text) => utf16(`\uFEFF${text.replaceAll("\n", "\r\n")}`),
  "UTF-16, big-endian and unmarked": (text) => utf16(text).swap16(),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "CRLF converted twice": (text) => text.replaceAll("\n", "\r\r\n"),
  tabs: spaces("\t"),
  "non-breaking spaces": spaces("\u00A0"),
  "spaces at the ends of lines": (text) => text.replaceAll("\n", "  \n"),
  "no last newline": (text) => text.trimEnd(),
};

const fileWith = (name: string, content: string | Uint8Array) =>
  join(folderWith({ [name]: content }), name);

async function reportOf(file: string, source, input: string | Uint8Array = "{}", model?) {
  const options = { input: fileWith("in.json", input), ...(file === "a.bin" && { isa: "vil" }) };
  const opened = await openProgram(fileWith(file, source), options);
  const gasModel = openGasModel(opened.plugins, opened.isa, model && fileWith("gas.json", model));
  return prepare(opened.program, { backend: "reference", gasModel }).run({ input: opened.input });
}

const FACTORIAL = example("arcturus/factorial.arc");

describe.each(Object.entries(SAVED_AS))("with %s", (_, save) => {
  test.each(PROGRAMS)("$file and its input give the same report", async ({ file, input }) => {
    const [source, json] = [example(file), input ? example(input) : "{}"];
    const clean = await reportOf(file, source, json);
    expect(clean.status).toBe("halted");
    expect(await reportOf(file, save(source), save(json))).toEqual(clean);
  });

  test("Weft gives the same results", () => {
    const resultsOf = (as) => {
      const program = parseWeft(readText(fileWith("p", as(example("weft/portfolio.weft")))));
      const json = readJson(fileWith("i", as(example("weft/portfolio.input.json"))));
      return evaluate(program, parseInputs(program, json));
    };
    expect(resultsOf(save)).toEqual(resultsOf(String));
  });

  test("a gas model, a store and a case file read the same", async () => {
    const { gas } = await reportOf("f.arc", FACTORIAL, "{}", save(GAS_MODEL));
    expect(gas).toBe((await reportOf("f.arc", FACTORIAL, "{}", GAS_MODEL)).gas);
    expect(gas).toBeGreaterThan(19 * 3000);
    const storeOf = (content) => withCopyOf(fileWith("s.json", content), vil, {}).store.read();
    expect(storeOf(save(STORE))).toEqual(storeOf(STORE));
    expect(parseCases(readText(fileWith("c.jsonl", save(CASES))))).toEqual(parseCases(CASES));
  });

  test("an error is at the same place", async () => {
    const source = save("ARC_START\n\nPUSH 1\nADD x\nARC_END\n");
    await expect(reportOf("f.arc", source)).rejects.toThrow("f.arc:4:5: error");
  });
});

test("a plugin may be saved as Windows does", () => {
  const plugin = '// Mine.\nexport const mine = { format: 1, name: "mine", default: { base: 7 } };';
  const cwd = folderWith({ "p.ts": SAVED_AS["UTF-16 with CRLF"](plugin), "a.vil": "IMMS 1" });
  const args = ["run", "a.vil", "--plugin", "p.ts", "--gas-model", "mine", "--json"];
  expect(JSON.parse(vmloom(args, { cwd }).stdout).gas).toBe(7);
});

test.each([
  ["a.vil", "IMMS 1 PKV 1 STV 7"],
  ["a.vril", "ALLOC int R0; END int - R0;"],
  ["a.mitra", "CONST.I32(1)\nADD_U(<0>, <0>)"],
  ["a.arc", "ARC_START\nPUSH 1\nPUSH_INT 2\nCOMPARE LT\nARC_END"],
])("mnemonics and the extension of %s match in any case", async (file, source) => {
  const lower = source.replace(/[A-Z_.]{2,}/g, (word) => word.toLowerCase());
  expect(await reportOf(file, lower)).toEqual(await reportOf(file.toUpperCase(), source));
});

test("a gas model's ISA and mnemonics match in any case", async () => {
  const model = GAS_MODEL.replace("arcturus", "Arcturus").replace("MUL", "mul");
  expect(await reportOf("f.arc", FACTORIAL, "{}", model)).toEqual(
    await reportOf("f.arc", FACTORIAL, "{}", GAS_MODEL),
  );
});

test.each([
  ["a.vil", "IMMS\u200B 1", "`IMMS<U+200B>`"],
  ["a.mitra", "const.i8(\u22121)", "`<U+2212>1`"],
  ["a.arcs", "print “hi”", "`<U+201C>`"],
  ["a.arcs", "PRINT 1", "did you mean `print`?"],
  ["a.bin", "3201\n", "this is text, but was read as bytecode"],
  ["a.arcs", 'print "hi', "this string is never closed"],
  ["a.casm", "\u001B[32mversion 0.0.1;", "`<U+001B>`"],
  [
    "a.arc",
    Buffer.from("ARC_START\r; é", "latin1"),
    "a.arc:2:3: error: the text is not valid UTF-8",
  ],
])("what cannot be read in %s is named: %#", async (file, source, message) => {
  await expect(reportOf(file, source)).rejects.toThrow(message);
});

describe("a JSON number", () => {
  test.each([
    "340282366920938463463.374607431768211455",
    "9007199254740993",
    "0.100000000000000001",
    "0.00000015",
  ])("%s is an exact amount", async (amount) => {
    const input = `{"storage": {"1": {"vector": [${amount}]}}, "constants": {"c": ${amount}}}`;
    expect((await reportOf("a.vil", "IMMS c", input)).state).toEqual({
      stack: [{ scalar: amount }],
      storage: { 1: { vector: [amount] } },
    });
  });

  test("of 64 bits is exact in VRIL, Mitra and Weft", async () => {
    const n = "9223372036854775807";
    const source = "#GLOBAL_VARIABLE _n; END int - _n;";
    const { state } = await reportOf("a.vril", source, `{"variables": {"n": ${n}}}`);
    expect(state.result).toMatchObject({ type: "int", values: [n] });
    const printed =
      "#GLOBAL_VARIABLE _n; #GLOBAL_FUNCTION _output(int); CALLX void - _output(int) _n;";
    expect((await reportOf("a.vril", printed, `{"variables": {"n": ${n}}}`)).output).toBe(`${n}\n`);
    const tx = `{"tx": {"outputs": [{"value": ${n}}]}}`;
    const paid = await reportOf("a.mitra", "txinfo.output_value_at(<0>)", tx);
    expect(paid.state.belt[0]).toEqual({ type: "i64", value: n });
    const json = readJson(fileWith("i", `{"n": ${n}}`));
    expect(parseInputs(parseWeft("input n\nresult n"), json)).toEqual({ n: BigInt(n) });
  });

  test("that JavaScript has already rounded is refused", () => {
    const input = { variables: { n: { type: "int", shape: [], values: [2 ** 60] } } };
    const { diagnostics } = run(vril, "#GLOBAL_VARIABLE _n;", { input });
    expect(diagnostics[0].message).toMatch(/`n` has \d+, which may have been rounded/);
  });
});

test.each([
  ["a.vil", '{"storage": {"1": {"vector": [0.1234567890123456789]}}}', "storage.1.vector[0]"],
  ["a.mitra", '{"loops": [{"leaf": 9007199254740993}]}', "`loops[0].leaf`: expected a whole"],
  ["a.mitra", '{"ram": 4.0000000000000000001}', "too large or too precise"],
  ["a.mitra", '{"ram": "4"}', "`ram`: expected a number, found the string `4`"],
  ["a.mitra", '{"loops": [{"laef": 2}]}', "`loops[0].laef`"],
  ["a.mitra", '{"tx": {"lock_time": 2}}', "did you mean `locktime`?"],
  ["a.vil", '{"Storage": {}}', "did you mean `storage`?"],
  ["a.vil", '{"storage": {"1": {"vectro": []}}}', "did you mean `vector`?"],
  ["a.vril", '{"variables": {"n": {"type": "INT", "values": []}}}', "did you mean `int`?"],
  ["a.vril", '{"variables": {"n": {"type": "int", "value": []}}}', "did you mean `values`?"],
  ["a.arcs", '{"stdn": ""}', "did you mean `stdin`?"],
])("a faulty input for %s is refused by name: %s", async (file, input, message) => {
  await expect(reportOf(file, "", input)).rejects.toThrow(message);
});

test("a mistyped key is named in a gas model, a store and a case file", async () => {
  await expect(
    reportOf("a.arcs", "", "{}", GAS_MODEL.replace("weights", "wieghts")),
  ).rejects.toThrow(/4:\d+: .*`instructions.MUL.wieghts`.*did you mean `weights`/);
  expect(() => withCopyOf(fileWith("s", STORE.replace("labels", "label")), vil, {})).toThrow(
    "did you mean `labels`?",
  );
  expect(() => parseCases(CASES.replace("limits", "limit"))).toThrow(/3:\d+: .*mean `limits`/);
});

test.each(["[\n{}\n]", '{\n  "name": "a"\n}'])(
  "cases laid out as plain JSON are explained",
  (text) => {
    expect(() => parseCases(text)).toThrow("a case file has one case on each line");
  },
);
