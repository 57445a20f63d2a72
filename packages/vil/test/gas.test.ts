import { describe, expect, it } from "vitest";
import { run, type GasModel } from "#core";
import { vil } from "../src/index.ts";

/** How much of one counter a program uses. */
function counted(counter: string, text: string, storage: object): number {
  const gasModel: GasModel = {
    format: 1,
    name: counter,
    default: { base: 0, weights: { [counter]: 1 } },
  };
  const report = run(vil, text, { input: { storage }, gasModel, state: false });
  expect(report.status).toBe("halted");
  return report.gas;
}

describe("storage slots", () => {
  const storage = {
    1: { vector: [1, 2, 3] },
    2: { vector: [1, 2, 4] },
    3: { vector: [] },
    9: { code: "IMMS 1 IMMS 2" },
  };

  it.each([
    ["a read: flag, length and two data slots", "LDV 1", [4, 0, 0, 0]],
    ["a second read", "LDV 1 LDL 1", [4, 4, 0, 0]],
    ["a write of the same", "LDV 1 STV 1", [4, 4, 0, 0]],
    ["a write that changes one slot", "LDV 2 STV 1", [8, 3, 0, 1]],
    ["a slot changed twice", "LDV 2 STV 1 LDV 2 VPUSH 5 STV 1", [8, 10, 0, 2]],
    ["a new id", "LDV 1 STV 5", [8, 0, 4, 0]],
    ["zeros, which set nothing", "LDV 1 ZEROS 0 STV 5", [8, 2, 2, 0]],
    ["a list that shrinks", "PKV 0 STV 1", [4, 1, 0, 3]],
    ["a list that grows past what is warm", "LDV 3 LDV 1 STV 3", [8, 1, 3, 0]],
    ["34 bytes of code, fetched twice", "B 9 0 0 0 B 9 0 0 0", [4, 4, 0, 0]],
  ])("%s", (_, text, counts) => {
    const names = ["coldSlots", "warmSlots", "setSlots", "resetSlots"];
    expect(names.map((name) => counted(name, text, storage))).toEqual(counts);
  });
});

it("charges a join of one label by the logarithm of the other list", () => {
  const labels = Array.from({ length: 4096 }, (_, i) => i);
  const storage = { 1: { labels }, 2: { labels: [4000] } };
  const before = "LDL 1 LDL 2 LDV 2 LDV 1";
  const join =
    counted("items", `${before} JADD 1 3 2`, storage) - counted("items", before, storage);
  expect(join).toBe(1 + 2 * 12);
});

it.each([
  ["both lists, the first time", "LDL 1 LDL 2 LDV 1 JFLT 2 1", 5],
  ["one list on both sides", "LDL 1 LDV 1 JFLT 1 1", 3],
  ["nothing the second time", "LDL 1 LDL 2 LDV 1 JFLT 2 1 LDV 1 JFLT 3 2", 5],
  ["only what was pushed onto a union", "LDL 1 LDL 2 LUNION 1 LPUSH 9 LUNION 1", 5 + 1],
])("counts the labels whose order a join checks: %s", (_, text, labels) => {
  const storage = { 1: { labels: [1, 2, 3] }, 2: { labels: [2, 4] } };
  expect(counted("unchecked", text, storage)).toBe(labels);
});

// 2^64 is 18.446744073709551616 as an amount.
it.each([
  ["LDV 1 VSUM", 2],
  ["LDV 1 LDV 1 ADD 1", 4],
  ["IMMS 100 LDV 1 MUL 1", 2 + 3],
  ["IMMS 1 IMMS 100 ADD 1", 1],
])("counts the items of 2^64 or more in %s", (text, items) => {
  const storage = {
    1: { vector: ["18.446744073709551615", "18.446744073709551616", "1000000000000"] },
  };
  expect(counted("wide", text, storage)).toBe(items);
});

describe("stylus, by the constants of Arbitrum's node", () => {
  const storage = { 1: { vector: Array(100).fill("1") } };
  const ink = (text: string, gasModel = "stylus") =>
    run(vil, text, { input: { storage }, gasModel }).gas;
  // 52 slots, after the estimates for an instruction, a list, three hashes and 100 copies.
  const work = 40_000 + 30_000 + 3 * 121_800 + 100 * 1_600;
  const gas = 10_000;

  it("a first read misses the cache, which charges from the 33rd read on", () => {
    expect(ink("LDV 1")).toBe(work + 52 * (18_480 + 59_673 + 2_100 * gas) + 20 * 2 * gas);
  });

  it("a second read is only host calls, and from the 129th read 10 gas more", () => {
    expect(ink("LDV 1 LDV 1") - ink("LDV 1")).toBe(work + 52 * (18_480 + 2 * gas));
    const thrice = "LDV 1 LDV 1 LDV 1";
    expect(ink(`${thrice} LDV 1`) - ink(thrice)).toBe(work + 52 * (18_480 + 10 * gas));
  });

  it("writing back what was read never reaches the node, but a write that did not read does", () => {
    const cache = 52 * 18_480 + 44 * 7 * gas;
    expect(ink("LDV 1 STV 1") - ink("LDV 1")).toBe(work + cache);
    const zeros = ink("LDV 1 ZEROS 0 STV 2") - ink("LDV 1 ZEROS 0");
    expect(zeros).toBe(work + cache + (52 * 2_100 + 2 * 20_000 + 50 * 100) * gas);
  });

  it("a whole transaction adds its fee, the launch, one flush and the program as call data", () => {
    const more = (21_000 + 9_184 + 2 * 16 + 15 * 4) * gas + 68_073;
    expect(ink("LDV 1", "stylus-transaction") - ink("LDV 1")).toBe(more);
    const { trap, gas: used } = run(vil, "", {
      gasModel: "stylus-transaction",
      limits: { gas: 1e8 },
    });
    expect([trap.code, used]).toEqual(["OutOfGas", 0]);
  });
});

it.each([
  ["LDV 1 LDV 1 MUL 1", 1],
  ["IMMS 0.000000000001 LDV 1 DIV 1", 2],
  ["IMMS 2 LDV 1 DIV 1", 0],
])("counts the long divisions in %s", (text, items) => {
  expect(counted("long", text, { 1: { vector: ["0.001", "3", "100000000"] } })).toBe(items);
});
