import { describe, expect, test } from "vitest";
import { assemble, backendsOf, decode, disassemble, fromHex, run, toHex } from "#core";
import { evm } from "#evm";
import { expectAsEthereumjs } from "./ethereumjs.ts";

const lines = (text) => text.replaceAll(";", "\n");
const hexOf = (text) => toHex(assemble(evm, lines(text)).bytes);
const call = (to, gas = "GAS", wei = 0) =>
  `${"PUSH0;".repeat(4)}PUSH ${wei};PUSH ${to};${gas};CALL`;
const RETURN_TOP = "PUSH0;MSTORE8;PUSH 1;PUSH0;RETURN";

describe.each(backendsOf(evm).map(({ name }) => name))("on %s", (backend) => {
  const on = (text, input = {}, limits = {}) => run(evm, lines(text), { input, limits, backend });

  test.each([
    ["into a PUSH's data", "PUSH 4;JUMP;PUSH 0x5b"],
    ["to another instruction", "PUSH 3;JUMP;STOP"],
    ["to the end", "PUSH 3;JUMP"],
    ["past 2^32", "PUSH 0x100000007;JUMP;JUMPDEST"],
    ["to where a computed JUMPI falls through", "PUSH0;CALLVALUE;JUMPI;PUSH 3;DUP1;JUMP"],
    ["by a JUMPI to the instruction after it", "PUSH 1;PUSH 5;JUMPI;STOP"],
  ])("a jump %s is invalid", (_, text) => {
    expect(on(text, {}, { gas: 900 })).toMatchObject({ gas: 900, trap: { code: "InvalidJump" } });
  });

  test("calls stop at a depth of 1,024", () => {
    const { state } = on(`PUSH0;SLOAD;PUSH 1;ADD;PUSH0;SSTORE;${call(0)}`);
    expect(Object.values<{ storage }>(state.accounts as never)[0].storage).toEqual({
      "0x0": "0x401",
    });
  });
});

test("a PUSH that the code cuts short runs, and disassembles to the same bytes", async () => {
  const program = decode(evm, fromHex("5f635b5b"));
  expect(disassemble(program)).toContain("PUSH4 0x5b5b....");
  expect(assemble(evm, disassemble(program)).bytes).toEqual(program.bytes);
  expect((await expectAsEthereumjs(program.bytes, {}, 99, ["closure"])).steps).toBe(2);
});

test("a callee reads call data beyond what is copied ahead", async () => {
  const accounts = { "0xaa": { code: hexOf("PUSH 4990;CALLDATALOAD;PUSH0;SSTORE") } };
  const text = "PUSH0;NOT;PUSH 4990;MSTORE;PUSH0;PUSH0;PUSH 5000;PUSH0;PUSH 0xaa;GAS;DELEGATECALL";
  const { state } = await expectAsEthereumjs(fromHex(hexOf(text)), { accounts }, 99_000, ["jit"]);
  expect(JSON.stringify(state.accounts)).toContain(`"0x${"f".repeat(20)}${"0".repeat(44)}"`);
});

test("a dearer storage read breaks a contract that lives on its stipend", () => {
  const accounts = { "0x0": { balance: 1 }, "0xaa": { code: hexOf("PUSH0;SLOAD") } };
  const under = (changes) => {
    const gasModel = { format: 1, name: "m", extends: "cancun", ...changes };
    return run(evm, lines(`${call(0xaa, "PUSH0", 1)};${RETURN_TOP}`), {
      input: { accounts },
      gasModel,
    });
  };
  const instructions = { SLOAD: { base: 400 } };
  const changes = [{}, { instructions }, { instructions, parameters: { stipend: 2402 } }];
  expect(changes.map((each) => under(each).state.returned)).toEqual(["0x01", "0x00", "0x01"]);
});

test("a missing precompile is a trap that names it, and can be supplied", () => {
  const text = lines(
    `PUSH0;PUSH0;PUSH 213;PUSH0;PUSH 9;GAS;STATICCALL;RETURNDATASIZE;${RETURN_TOP}`,
  );
  const input = { accounts: { "0xaa": { code: hexOf(text) } } };
  expect(run(evm, lines(call(0xaa)), { input }).trap).toMatchObject({
    code: "MissingPrecompile",
    message: expect.stringContaining("blake2f"),
  });
  const precompiles = { blake2f: () => new Uint8Array(64) };
  expect(run(evm, text, { input: { precompiles } }).state.returned).toBe("0x40");
});

test("point evaluation takes the proof for the zero polynomial only at the value 0", () => {
  const infinity = `c0${"00".repeat(47)}`;
  const hash = "010657f37554c781402a22917dee2f75def7ab966d7b770905398eba3c444014";
  const text =
    "PUSH 192;PUSH0;PUSH0;CALLDATACOPY;PUSH0;PUSH0;PUSH 192;PUSH0;PUSH 10;PUSH 50000;STATICCALL";
  const at = (y) => {
    const data = hash + "5".padStart(64, "0") + y.padStart(64, "0") + infinity + infinity;
    return run(evm, lines(`${text};${RETURN_TOP}`), { input: { data } }).state.returned;
  };
  expect([at("0"), at("1")]).toEqual(["0x01", "0x00"]);
});

test("a callee's memory is given back when it ends, and the limit on memory is not caught", () => {
  const input = { accounts: { "0xaa": { code: hexOf("PUSH 600000;MLOAD") } } };
  const thrice = lines(`${call(0xaa)};`.repeat(3));
  const within = (memory) => run(evm, thrice, { input, limits: { memory } }).trap?.code;
  expect([within(700_000), within(500_000)]).toEqual([undefined, "OutOfMemory"]);
});

test.each([
  [{ data: "0x123" }, "`data`: expected bytes in hex"],
  [{ value: -1 }, "`value`: expected a whole number"],
  [{ accounts: { alice: {} } }, "expected as a key an address"],
  [{ accounts: { "0xA": {}, "0x0a": {} } }, "given twice"],
  [{ value: 2, accounts: { "0x0": { balance: 1 } } }, "has 1"],
  [{ accounts: { "0x0": { code: "0x01" } } }, "code other than the program"],
])("refuses the input %j", (input, message) => {
  expect(run(evm, "STOP", { input }).diagnostics[0].message).toContain(message);
});

test.each([
  ["60806", "two digits"],
  ["6080__$0123$__60", "has yet to be linked"],
  ["PUSH1 256", "an integer of 1 byte"],
  ["ADDD", "ADDD"],
])("refuses the source %s", (text, message) => {
  expect(run(evm, text).diagnostics[0].message).toContain(message);
});
