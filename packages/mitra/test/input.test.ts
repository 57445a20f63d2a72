import { readFileSync } from "node:fs";
import { decodeTransaction, encodeTransactionOutputs, hashTransaction } from "@bitauth/libauth";
import { describe, expect, test } from "vitest";
import { fromHex, run, toHex } from "#core";
import { mitra } from "../src/index.ts";
import { MAX_RAM } from "../src/input/input.ts";
import { MAX_TREE_DEPTH } from "../src/input/loop-tree.ts";
import { complaints, runEverywhere } from "./support.ts";

describe("a raw transaction", () => {
  const file = new URL("../../../examples/mitra/checksum.input.json", import.meta.url);
  const { tx } = JSON.parse(readFileSync(file, "utf8"));
  const ask = async (name, changes = {}) => {
    const input = await mitra.resolveInput({ tx: { ...tx, ...changes } });
    const item = runEverywhere(`txinfo.${name}(<0>)`, { input }).state.belt[0];
    return item.hex ?? item.value;
  };

  test("the example is the transaction that it says it is", () => {
    expect(hashTransaction(fromHex(tx.hex))).toMatch(/^f4184fc5.*9e16$/);
  });

  test("an outpoint's hash is in encoded order, the reverse of a transaction's id", async () => {
    const id = decodeTransaction(fromHex(tx.hex)).inputs[0].outpointTransactionHash;
    expect(await ask("outpoint_hash_at")).toBe(tx.hex.slice(10, 74));
    expect(await ask("outpoint_hash_at")).toBe(toHex(id.toReversed()));
  });

  test("an input's bytecode unlocks, unless the spent output's is asked for", async () => {
    expect(await ask("input_bytecode_at")).toBe(tx.hex.slice(84, 84 + 2 * 72));
    expect(await ask("input_bytecode_at", { input_bytecode: "locking" })).toBe(
      tx.spends[0].bytecode,
    );
    expect(await ask("output_bytecode_at")).toMatch(/^4104ae1a.{124}ac$/);
  });

  test("an input's value is that of the output it spends, listed or in hex", async () => {
    const spent = encodeTransactionOutputs([{ valueSatoshis: 7n, lockingBytecode: fromHex("51") }]);
    expect(await ask("input_value_at")).toBe("5000000000");
    expect(await ask("input_value_at", { spends: toHex(spent) })).toBe("7");
    expect(await ask("output_value_at")).toBe("1000000000");
  });

  test("a token prefix is no part of a spent output's bytecode, listed or in hex", async () => {
    const bytecode = `ef${"11".repeat(32)}100551`;
    for (const spends of [[{ value: "7", bytecode }], `01070000000000000024${bytecode}`]) {
      expect(await ask("input_bytecode_at", { spends, input_bytecode: "locking" })).toBe("51");
    }
  });

  test.each([
    [{ input_index: 1 }, "at `tx.input_index`: there is no input 1"],
    [{ spends: [{ bytecode: "ef11" }] }, "at `tx.spends[0].bytecode`: Invalid token prefix"],
    [{ hex: tx.hex.slice(0, -2) }, "at `tx.hex`: Error reading transaction"],
    [{ hex: "0g" }, "at `tx.hex`: expected pairs of hex digits"],
    [{ spends: [] }, "at `tx.spends`: expected one spent output for each input: 1, not 0"],
    [{ spends: [{ value: "-1" }] }, "at `tx.spends[0].value`: expected a whole number of satoshis"],
    [{ spends: "e8030000000000000152" }, "at `tx.spends`: Error reading"],
    [{ spends: undefined }, "at `tx.spends`: this key is missing"],
    [{ outputs: [] }, "at `tx.outputs`: unknown key"],
  ])("fault %# is named", async (changes, message) => {
    await expect(ask("input_value_at", changes)).rejects.toThrow(message);
  });

  test("a run that is given one undecoded says what to do", () => {
    expect(complaints("", { input: { tx } })).toEqual([expect.stringContaining("resolveInput")]);
  });
});

test.each([
  [{ loops: [{ rolled_out: [[], [{ leaf: -1 }]] }] }, "at `loops[0].rolled_out[1][0].leaf`"],
  [{ loops: [3] }, "at `loops[0]`: expected a loop tree"],
  [{ loops: [{ leaf: 1, children: [] }] }, "at `loops[0].children`: unknown key"],
  [{ tx: { outputs: [{ value: String(2n ** 64n) }] } }, "at `tx.outputs[0].value`"],
  [{ tx: { inputs: [{ bytecode: "abc" }] } }, "at `tx.inputs[0].bytecode`"],
  [{ tx: { lock_time: 1 } }, "did you mean `locktime`?"],
  [{ tx: { inputs: [{}], input_index: 1 } }, "at `tx.input_index`: there is no input 1"],
  [{ loops: "0" }, "at `loops`: expected a list of loop trees, or their bytes"],
  [{ loops: "000103" }, "at `loops`: byte 2 is 3"],
  [{ loops: "01ffffffff0fffffffff0f" }, "at `loops`: the bytes end inside a loop tree"],
  [{ loops: `00${"ff".repeat(8)}01` }, "at `loops`: the number at byte 1 is not below 2^53"],
  [{ loops: "020101".repeat(MAX_TREE_DEPTH + 1) }, "at `loops`: trees nest more than"],
  [{ ram: MAX_RAM + 1 }, `RAM is limited to ${MAX_RAM} bytes`],
])("the fault in %j is named", (input, message) => {
  expect(complaints("", { input })).toEqual([expect.stringContaining(message)]);
});

test("loop trees may be given as the prototype's bytes", () => {
  const source =
    "const.i32(1)\nlocal.set(1)\nconst.i32(0)\n" +
    "loop\nloop\nlocal.get(1)\nadd(<0>, <1>)\nend\nend\n".repeat(3);
  const trees = [
    { rolled_out: [[{ leaf: 3 }], [{ leaf: 300 }]] },
    { cartesian: 4, children: [{ leaf: 5 }, { leaf: 9 }] },
    { leaf: 0 },
  ];
  const report = runEverywhere(source, {
    input: { loops: "010201000300AC02" + "02040200050009" + "010000" },
  });
  expect(report).toEqual(runEverywhere(source, { input: { loops: trees } }));
  expect(report.state.belt[0].value).toBe("323");
  // Rows without children take no bytes, however many there are.
  expect(run(mitra, "", { input: { loops: "01ffffffffff7f00" } }).status).toBe("halted");
});

test("RAM and loop trees may reach their limits", () => {
  const nested = (depth) => {
    let tree: object = { leaf: 1 };
    for (let level = 1; level < depth; level++) tree = { cartesian: 1, children: [tree] };
    return { input: { loops: [tree], ram: MAX_RAM }, state: false };
  };
  const source = "loop\n".repeat(MAX_TREE_DEPTH) + "end\n".repeat(MAX_TREE_DEPTH);
  expect(run(mitra, source, { ...nested(MAX_TREE_DEPTH), backend: "closure" }).status).toBe(
    "halted",
  );
  expect(complaints(source, nested(MAX_TREE_DEPTH + 1))).toEqual([expect.stringContaining("nest")]);
});
