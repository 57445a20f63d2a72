import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { gasModelFor, tariffOf } from "#core";
import { vil } from "#vil";
import { folderWith, vmloom } from "./vmloom.ts";

const ROOT = fileURLToPath(new URL("../../../", import.meta.url));
const PAGE = readFileSync(join(ROOT, "docs/gas-lab.md"), "utf8");
const block = (language) => PAGE.split(`\`\`\`${language}\n`).at(-1).split("```")[0];
const lines = (cases) => cases.map((each) => JSON.stringify(each)).join("\n");

test("the manual's example finds the wallet that breaks on its stipend", () => {
  const args = block("sh").trim().split(" ").slice(1);
  const out = ["--out", join(folderWith(), "r"), "--fail-on-change"];
  const { status, stdout } = vmloom([...args, ...out], { cwd: ROOT });
  expect([status, stdout]).toEqual([1, expect.stringContaining(block("text"))]);
  expect(readFileSync(join(ROOT, "examples/evm/dear-reads.json"), "utf8")).toBe(block("json"));
  expect(readFileSync(`${out[1]}.html`, "utf8")).toContain("<svg");
}, 100_000);

test("reprice keeps a case's own gas limit, and names what it leaves out", () => {
  const cwd = folderWith({
    "c.jsonl": lines([
      { name: "tight", isa: "vil", source: "IMMS 1", limits: { gas: 5 } },
      { name: "loose", isa: "vil", source: "IMMS 1" },
      { name: "wrong", isa: "vil", source: "IMSS 1" },
    ]),
  });
  const args = ["gas", "reprice", "c.jsonl", "--from", "unit", "--to", "default"];
  const { status, stdout } = vmloom([...args, "--gas-limit", "50", "--json"], { cwd });
  const [{ tables, notes }] = JSON.parse(stdout).sections;
  expect([status, tables[2].rows.map(([name]) => name)]).toEqual([0, ["tight"]]);
  expect(notes.at(-1)).toBe("1 left out, as rejected: wrong");
}, 100_000);

const CORPUS = lines(
  Array.from({ length: 12 }, (_, i) => ({
    name: `p${i}`,
    isa: "vil",
    source: `IMMS 2 ${"LDD 0 SQRT POPN 1 ".repeat(5 + i)}${"LDD 0 POPN 1 ".repeat(60 - 4 * i)}`,
  })),
);

test("a calibration on a corpus changes the chosen price, and leaves the unit and the rest", () => {
  const cwd = folderWith({ "c.jsonl": CORPUS });
  const args = ["--corpus", "c.jsonl", "--gas-model", "stylus", "--fit", "sqrt.items"];
  const { status } = vmloom(["gas", "calibrate", "vil", ...args, "--quick", "--save", "m.json"], {
    cwd,
  });
  const model = JSON.parse(readFileSync(join(cwd, "m.json"), "utf8"));
  expect([status, model.unit, model.scale]).toEqual([0, "gas", 10_000]);
  const [now, before] = [model, gasModelFor(vil, "stylus")].map((each) => tariffOf(vil, each));
  const changed = Object.values(vil.instructions).filter(
    (each) => JSON.stringify(now(each)) !== JSON.stringify(before(each)),
  );
  expect(changed.map(({ name }) => name)).toEqual(["SQRT"]);
  expect(now(changed[0]).base).toBe(before(changed[0]).base);
}, 100_000);

test("an audit with a corpus holds programs against those", () => {
  const cwd = folderWith({
    "c.jsonl": `${CORPUS}\n${lines([{ name: "t", isa: "vil", source: "ADD 1" }])}`,
  });
  const { stdout } = vmloom(["gas", "audit", "vil", "--corpus", "c.jsonl", "--quick"], { cwd });
  expect(stdout).toContain("the median program of the corpus");
  expect(stdout).toContain("1 of 13 cases");
}, 100_000);

test.each([
  [["calibrate", "vil", "--fit", "MUL.item"], "did you mean `MUL.items`?"],
  [["calibrate", "vril", "--corpus", "c.jsonl"], "among its 0 cases for vril"],
  [["reprice", "c.jsonl", "--to", "stylos"], "did you mean `stylus`?"],
])(
  "gas %j is refused",
  (args, message) => {
    const { status, stderr } = vmloom(["gas", ...args], { cwd: folderWith({ "c.jsonl": CORPUS }) });
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  },
  100_000,
);
