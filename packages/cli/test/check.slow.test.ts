import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, vmloom } from "./vmloom.ts";

/** An ISA whose `half` is specialised to the expression given. */
function plugin(fast: string): string {
  return `
    import { behaviour, defineIsa, integer, op, signed, stackOf } from "vmloom";
    const stack = stackOf<number>();
    const value = integer("value", signed(8));
    const effects = { reads: [stack.pop], writes: [stack.push] } as const;
    export const mine = defineIsa({
      id: "mine",
      storage: { stack },
      instructions: {
        push: op({ code: 1, doc: "Push.", operands: [value], reads: [value], writes: [stack.push] }),
        half: op({ code: 2, doc: "Halve.", ...effects, run: (x) => (x / 2) | 0 }),
      },
      specialise({ instructions }, _, specialiser) {
        for (const { definition, index } of instructions) {
          if (definition.name === "half") specialiser.replace(index, behaviour({ ...effects, run: ${fast} }));
        }
      },
    });`;
}

test("a plugin is checked, and the number of threads changes nothing", () => {
  const cwd = folderWith({ "vmloom.config.ts": plugin("(x) => Math.trunc(x / 2) | 0") });
  const args = ["check", "--runs", "60", "--seed", "3", "--json", "--workers"];
  const [one, two] = ["1", "2"].map((workers) => vmloom([...args, workers], { cwd }));
  expect(one!.status).toBe(0);
  expect(JSON.parse(one!.stdout)).toMatchObject({
    passed: true,
    isas: [{ isa: "mine", programs: 60 }],
  });
  expect(two!.stdout).toBe(one!.stdout);
  expect(readdirSync(cwd)).not.toContain("vmloom-failures");
});

test("a failure is shown, saved and replayed", () => {
  const cwd = folderWith({ "mine.ts": plugin("(x) => x >> 1") });
  const { status, stdout } = vmloom(
    ["check", "--plugin", "mine.ts", "--seed", "1", "--runs", "50"],
    { cwd },
  );
  expect(status).toBe(1);
  expect(stdout).toMatch(/push -1\n +half\n[^]*the runs part at step 2, `half`/);

  const replay = /replay: vmloom (.*)/.exec(stdout)![1]!.split(" ");
  const failureIn = (text: string) => text.slice(text.indexOf("FAIL"));
  expect(failureIn(vmloom([...replay, "--no-save"], { cwd }).stdout)).toBe(failureIn(stdout));
  const saved = join("vmloom-failures", "check-1.jsonl");
  expect(vmloom(["test", saved, "--plugin", "mine.ts"], { cwd }).status).toBe(1);
});

test.each([
  [["check", "--shard", "3/2"], "I/N"],
  [["check", "--shard", "1/2"], "--seed"],
  [["check", "vil", "--law", "backend"], "backends"],
  [["check", "--against", "vil"], "name one"],
])("%j is refused", (args, cause) => {
  expect(vmloom(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
});

test("equiv says by its exit code whether two programs differ", () => {
  const cwd = folderWith({
    "double.weft": "input x\nresult y = 2 * x\n",
    "add.vil": "LDV 1 ADD 0 STV 2",
    "square.arcs": "x = input\nprint x * x\n",
  });
  expect(vmloom(["equiv", "double.weft", "add.vil", "--runs", "50"], { cwd }).status).toBe(0);
  const args = ["equiv", "add.vil", "square.arcs", "--signature", "x -> y", "--seed", "1"];
  expect(vmloom(args, { cwd })).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('{"x":"1"}'),
  });
});
