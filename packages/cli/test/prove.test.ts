import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { folderWith, vmloom } from "./vmloom.ts";

const cwd = fileURLToPath(new URL("../../../examples/prove", import.meta.url));
const page = readFileSync(join(cwd, "../../docs/prove.md"), "utf8");
const argsOf = (line) =>
  line.match(/'[^']*'|"[^"]*"|\S+/g).map((word) => word.replace(/['"]/g, ""));
const commands = page.match(/^vmloom prove .*/gm).map((line) => argsOf(line).slice(1));
const [HASH] = commands.splice(2, 1);

test.each(commands.map((args) => [args[1], args]))(
  "the manual's proof of %s holds",
  (_, args) => {
    const { status, stdout, stderr } = vmloom([...args, "--time", "200"], { cwd });
    expect([status, stdout + stderr]).toEqual([0, expect.stringMatching(/^proved: /)]);
  },
  300_000,
);

test("the one input in 2^32 is found, which equiv misses, and its saved case fails", () => {
  const saved = join(folderWith(), "found.jsonl");
  const { status, stdout } = vmloom([...HASH, "--json", "--save", saved], { cwd });
  const { given, observed } = JSON.parse(stdout).counterexample;
  expect([status, Math.imul(Number(given.a0), 0x9e3779b1)]).toEqual([1, 0x1badcafe]);
  expect(observed.map(({ a0 }) => a0)).toEqual(["0x1badcafe", "0x0"]);
  expect(vmloom(["test", saved]).stdout).toContain('a0 is "0x0", expected "0x1badcafe"');
  const equiv = vmloom(["equiv", HASH[1], HASH[2], "--runs", "50", "--compare", "output"], { cwd });
  expect(equiv.stdout).toContain("no difference was found");
}, 300_000);

test("a range that is too wide gives the input that overflows", () => {
  const args = commands[3].map((word) => word.replace("0..4000", "0..40000"));
  const { status, stdout } = vmloom([...args, "--json", "--no-save"], { cwd });
  const { value, rate } = JSON.parse(stdout).counterexample.given;
  expect([status, BigInt(value) * BigInt(rate) >= 2n ** 63n]).toEqual([1, true]);
}, 300_000);

test("another solver gets the script, and one that does not answer is named", () => {
  const folder = folderWith({
    "yes.cjs":
      'if (fs.readFileSync(0, "utf8").includes("(check-sat)")) console.log("unsat")'.replace(
        "fs.",
        'require("fs").',
      ),
  });
  const solver = (command) => vmloom([...commands[0], "--solver", command], { cwd });
  expect(solver(`node "${join(folder, "yes.cjs")}"`).status).toBe(0);
  expect(solver('node -e ""')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("gave no answer"),
  });
  expect(vmloom([...commands[0], "--emit"], { cwd }).stdout).toMatch(
    /^\(set-logic QF_BV\)[^]*; a0\n[^]*\(check-sat\)\n$/,
  );
}, 100_000);
