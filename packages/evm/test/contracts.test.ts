import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compileSolidity } from "#bench/suites/evm/solc";
import { backendsOf, fromHex, run } from "#core";
import { evm } from "#evm";
import { expectAsEthereumjs } from "./ethereumjs.ts";

const source = readFileSync(new URL("Contracts.sol", import.meta.url), "utf8");
const { Scenes, Vault } = compileSolidity(source, {});
const BACKENDS = ["reference", backendsOf(evm)[0].name];

test.each(Object.entries(Scenes.selectors))("%s agrees with ethereumjs", async (name, data) => {
  const value = name === "delegate()" ? 9 : 0;
  const input = { data, value, from: "0xf0", to: "0xe0", accounts: { "0xe0": { balance: 99 } } };
  const { state } = await expectAsEthereumjs(fromHex(Scenes.runtime), input, 3_000_000, BACKENDS);
  expect(state.success).toBe(name !== "overflow()");
});

test("what solc prints deploys a contract, and one run's accounts start the next", () => {
  const printed = `\n======= Contracts.sol:Vault =======\nBinary:\n${Vault.bytecode}\n`;
  const { accounts } = run(evm, printed, { input: { create: true, from: "0xf0" } }).state;
  const [to, { code }] = Object.entries<Record<string, string>>(accounts as never).at(-1);
  expect(code).toBe(`0x${Vault.runtime}`);
  const input = { accounts, to, from: "0xf1", value: 4, data: Vault.selectors["deposit()"] };
  const after = run(evm, code, { input }).state.accounts[to];
  expect([after.balance, Object.values(after.storage)]).toEqual(["0x4", ["0x4"]]);
});
