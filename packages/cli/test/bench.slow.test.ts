import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, root, vmloom } from "./vmloom.ts";

const PLUGIN = `
import { defineIsa, op, stackOf } from "vmloom";
const stack = stackOf();
export const ones = defineIsa({
  id: "ones",
  storage: { stack },
  instructions: { one: op({ code: 1, doc: "Push 1.", writes: [stack.push], run: () => 1 }) },
});`;

test("bench times a plugin's program, writes its reports, and finds a regression", () => {
  const labels = { program: "a.ones", isa: "ones", backend: "closure" };
  const measurements = [
    { experiment: "backends", labels, ns: { value: 1e-9, low: 1e-9, high: 1e-9 }, work: 2 },
  ];
  const old = {
    format: 1,
    date: "2026",
    quick: true,
    machine: { cpu: "" },
    versions: {},
    measurements,
  };
  const cwd = folderWith({
    "ones.ts": PLUGIN,
    "a.ones": "one\none",
    "old.json": JSON.stringify(old),
  });
  const args = "bench a.ones --plugin ones.ts --backend closure --quick --baseline old.json --json";
  const { status, stdout } = vmloom(args.split(" "), { cwd });
  const results = JSON.parse(stdout);
  expect(results.sections.map(({ id }: { id: string }) => id)).toEqual([
    "backends",
    "anatomy",
    "payoff",
    "baseline",
  ]);
  expect(results.sections[3].tables[0].rows[0][1]).toBe("a.ones ones closure");
  expect(status).toBe(1);
  const saved = (extension: string) =>
    readFileSync(join(cwd, `vmloom-results/bench.${extension}`), "utf8");
  expect(saved("json")).toBe(stdout);
  expect(saved("csv")).toContain("backends,measurements,a.ones ones closure,time,");
  expect(saved("html")).toContain("<svg");
});

test.each([
  ["--experiment stak", "did you mean `stack`"],
  ["--backend jti", "has no backend `jti`"],
  ["--out /dev/null/x", "cannot write the results"],
  ["--step-limit 5", "name a file"],
])("bench %s is refused before anything is measured", (args, message) => {
  const { status, stderr } = vmloom(["bench", ...args.split(" ")], { cwd: folderWith() });
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test("the manual's own experiment runs", () => {
  const page = readFileSync(join(root, "docs/benchmarks.md"), "utf8");
  const cwd = folderWith();
  for (const [, name, code] of page.matchAll(/```js\n\/\/ (\S+)\n([^]*?)```/g))
    writeFileSync(join(cwd, name), code);
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(root, join(cwd, "node_modules/vmloom"), "junction");
  const { stdout } = spawnSync(process.execPath, ["measure.mjs"], { cwd, encoding: "utf8" });
  expect(stdout).toMatch(/A typed array sorts faster +≥ 1× +[\d.]+×/);
  expect(readFileSync(join(cwd, "sort.html"), "utf8")).toContain("<h1>Sorting</h1>");
});

test("a baseline is never overwritten, and one that matches nothing is an error", () => {
  const cwd = folderWith({ "ones.ts": PLUGIN, "a.ones": "one" });
  vmloom("gas profile a.ones --plugin ones.ts --out old".split(" "), { cwd });
  const bench = "bench a.ones --plugin ones.ts --backend closure --quick --baseline old.json";
  for (const [flags, cause] of [
    ["", "none of these measurements"],
    [" --out ./old", "would overwrite"],
  ]) {
    expect(vmloom((bench + flags).split(" "), { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(cause),
    });
  }
});
