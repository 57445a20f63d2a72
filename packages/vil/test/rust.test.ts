import { expect, it } from "vitest";
import { assemble, run } from "#core";
import { devil, vil, vilAbacus } from "../src/index.ts";

const FILE = `use abacus_macros::abacus;
/// Not this: abacus! { IMMS 9 }
/* nor /* this */ devil! { IMMS 9 } */
const NOTE: &str = "abacus! { \\" }"; const RAW: &str = r#"devil!( " )"#; const QUOTE: char = '"';
pub fn charge<'a>(prices_id: u128, fee: u128) -> Vec<u8> {
    abacus! {
        IMMS    fee         // a brace } in a comment
        IMMS    2           /* a literal is in whole units */
        LDV     prices_id
        MUL     1u8  MUL
            2
    }
}`;
const input = {
  constants: { prices_id: "7", fee: "250000000000000000" },
  storage: { 7: { vector: ["10"] } },
};
const rust = (text: string, more = {}) =>
  run(vilAbacus, text, { language: "rust", input, ...more });

it.each(["\n", "\r\n"])("runs a macro's body from Rust, with its variables in raw units", (end) => {
  const report = rust(FILE.replaceAll("\n", end));
  expect(report.state.stack).toEqual([{ scalar: "0.25" }, { scalar: "2" }, { vector: ["5"] }]);
  expect(report.diagnostics).toBeUndefined();
});

it("places a trap and an error in the Rust file", () => {
  expect(rust(FILE.replace("prices_id\n", "8\n")).trap).toMatchObject({
    code: "NotFound",
    line: 9,
  });
  expect(rust(FILE.replace("IMMS    2", "IMMS    two")).diagnostics).toMatchObject([{ line: 8 }]);
  expect(rust(FILE.replace("IMMS    2", 'IMMS "x" 2')).status).toBe("rejected");
});

it.each([
  ["fn main() {}", "no abacus! or devil!"],
  ["devil!( IMMS 1", "never closed"],
  ["devil![IMMS 1];\nabacus!(IMMS 2);", "2 VIL programs"],
])("refuses %j", (text, message) => {
  expect(rust(text).diagnostics[0].message).toContain(message);
});

it("takes the marked one of several bodies, and a routine from Rust too", () => {
  const storage = { 1: { code: "fn f() { devil! { IMMS 3 } }" } };
  const text = "devil![IMMS 1];\nabacus!( // vmloom\nB 1 0 1 0);";
  expect(rust(text, { input: { storage } }).state.stack).toEqual([{ scalar: "3" }]);
});

it.each([
  ["IMMS x", { units: "250000000000000000" }, "0.25", undefined],
  ["IMMS x", { units: "100000000000000000000000000000000" }, "100000000000000", undefined],
  ["IMMS x", "100", "100", undefined],
  ["IMMS x", "250000000000000000.0", "250000000000000000", undefined],
  ["IMMS x", "250000000000000000", "250000000000000000", "in whole units"],
  [".rawconstants IMMS x", { units: "5" }, "0.000000000000000005", undefined],
  [".rawconstants IMMS x", "0.5", "0.5", undefined],
  [".rawconstants IMMS x", "100", "0.0000000000000001", "as a count of 10^-18"],
])("%s with %j is %s", (text, x, scalar, warning) => {
  const { state, diagnostics } = run(vil, text, { input: { constants: { x } } });
  expect(state.stack).toEqual([{ scalar }]);
  expect(diagnostics?.[0].message).toEqual(warning && expect.stringContaining(warning));
});

it("says how to give a raw constant that is too large in whole units", () => {
  const { diagnostics } = run(vil, "IMMS x", { input: { constants: { x: `1${"0".repeat(21)}` } } });
  expect(diagnostics[0].hint).toContain('{"units"');
  expect(devil`IMMS ${devil.amount(10 ** 12)}`).toEqual(assemble(vil, "IMMS 1000000000000").bytes);
});
