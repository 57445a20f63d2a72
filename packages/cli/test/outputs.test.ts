import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, it } from "vitest";
import { spelledForThisNode } from "#bench/harness/v8-flags";
import { describeDifference } from "#check/difference";
import { formatGas, parseGas } from "#core";
import { USUAL_STEP_LIMIT } from "../src/options.ts";
import { bin, folderWith, root, vmloom } from "./vmloom.ts";

const PUT = "IMMS 1 PKV 1 STV 1";
const FAILS = '{"name":"fails","isa":"vil","source":"IMMS 1","expect":{"steps":2}}\n';

function shell(line: string, cwd: string) {
  const script = `set -o pipefail; vmloom() { "${process.execPath}" "${bin}" "$@"; }; ${line}`;
  return spawnSync("bash", ["-c", script], { cwd, encoding: "utf8" });
}

describe("the exit code", () => {
  it.each([
    ["test fails.jsonl", 1],
    ["run put.vil", 0],
    ["run bad.vil 2>&1", 1],
    ["trace put.vil", 141],
  ])("of `%s | true` is %i", (command, status) => {
    const cwd = folderWith({ "fails.jsonl": FAILS, "put.vil": PUT, "bad.vil": "LDV 1" });
    expect(shell(`vmloom ${command} | true`, cwd).status).toBe(status);
  });

  it.runIf(fs.existsSync("/dev/full"))("tells whether a run whose output is lost committed", () => {
    const cwd = folderWith({ "put.vil": PUT });
    const committed = shell("vmloom run put.vil --store s.json >/dev/full", cwd);
    expect([committed.status, committed.stderr]).toEqual([0, expect.stringContaining("were made")]);
    expect(fs.existsSync(join(cwd, "s.json"))).toBe(true);
    expect(shell("vmloom run put.vil >/dev/full 2>&1", cwd).status).toBe(2);
  });
});

describe("a command's output", () => {
  const files = {
    "index.html": "mine",
    "put.vil": PUT,
    "put.input.json": "{}",
    "m.json": '{"format":1,"name":"m"}',
  };

  it.each([
    [["play", "--out", ""], "is empty"],
    [["new", "x", "--dir", "missing/.."], "not empty"],
    [["asm", "put.vil", "-o", "put.input.json"], "would overwrite"],
    [["docs", "vil", "--gas-model", "m.json", "-o", "./m.json"], "would overwrite"],
    [["gas", "profile", "put.vil", "--gas-model", "m.json", "--out", "m"], "would overwrite"],
  ])("replaces none of the user's files: %j", (args, complaint) => {
    const cwd = folderWith(files);
    const { status, stderr } = vmloom(args, { cwd });
    expect([status, stderr]).toEqual([2, expect.stringContaining(complaint)]);
    for (const [name, text] of Object.entries(files)) {
      expect(fs.readFileSync(join(cwd, name), "utf8")).toBe(text);
    }
  });

  it("of `new` finds vmloom from under a linked folder", () => {
    const cwd = folderWith({ "a/b/c/keep": "" });
    fs.symlinkSync("a/b/c", join(cwd, "link"));
    vmloom(["new", "x", "--dir", "link/x"], { cwd });
    const manifest = JSON.parse(fs.readFileSync(join(cwd, "link/x/package.json"), "utf8"));
    const path = manifest.devDependencies.vmloom.replace("file:", "");
    expect(resolve(fs.realpathSync(join(cwd, "link/x")), path)).toBe(fs.realpathSync(root));
  });

  it.each([["run", "--verbose"], ["trace"], ["run", "--\x1b[2J"]])(
    "of %s %j has none of the user's escapes",
    (command, ...flags) => {
      const model = JSON.stringify({ format: 1, name: "m\x1b[2J", unit: "\x9b2J" });
      const cwd = folderWith({ "put.vil": PUT, "m.json": model });
      const args = [command, "put.vil", "--gas-model", "m.json", ...flags];
      const { stdout, stderr } = vmloom(args, { cwd });
      expect(stdout + stderr).toContain("2J");
      expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]/u);
    },
  );
});

describe("an amount of gas", () => {
  const stylus = { unit: "gas", scale: 10_000, baseUnit: "ink" };

  it.each([
    ["700", 700],
    ["700 ink", 700],
    ["0.07gas", 700],
    ["1_000", 1000],
    ["2e3 GAS", 20_000_000],
  ])("may be %s", (text, amount) => {
    expect(parseGas(text, stylus)).toBe(amount);
  });

  it.each(["-5", "", "0.5", "0.00001gas", "5 wei", "1e16"])("may not be `%s`", (text) => {
    expect(() => parseGas(text, stylus)).toThrow("the amount of gas");
  });

  it("is shown with its units", () => {
    expect([formatGas(40), formatGas(700, stylus)]).toEqual(["40 gas", "0.07 gas (700 ink)"]);
    const cwd = folderWith({ "put.vil": PUT });
    const args = ["run", "put.vil", "--gas-model", "stylus", "--gas-limit", "0.1gas"];
    expect(vmloom(args, { cwd }).stderr).toContain("the limit is 0.1 gas (1000 ink)");
  });
});

describe("a message", () => {
  it("in gas profile's help gives the step limit that it has", () => {
    expect(vmloom(["gas", "profile", "--help"]).stdout).toContain(`${USUAL_STEP_LIMIT})`);
  });

  it("of check sets a phrase off from the path after it", () => {
    const difference = { path: "under a step limit.trap.message", expected: "1", actual: "2" };
    expect(describeDifference(difference, ["a", "b"])).toMatch(
      /^under a step limit, trap\.message is/,
    );
  });

  it("in the reference calls a register by its name", () => {
    expect(vmloom(["docs", "rv32im"]).stdout).toMatch(/`ecall` .* a7, a0, a1, a2 → a0/);
  });
});

it("the lab spells V8's flags as this Node does, whichever name it is given", () => {
  const flags = ["--no-wasm-native-module-cache", "--no-wasm-native-module-cache-enabled"];
  const args = [...flags.map(spelledForThisNode), "-p", "1"];
  expect(spawnSync(process.execPath, args, { encoding: "utf8" }).stdout).toBe("1\n");
});
