import { describe, expect, test } from "vitest";
import { checkImplementation, failuresOf, type Answer, type Question } from "#check";
import { fromHex, run, variantOf, type Isa } from "#core";
import { lanes } from "./lanes.ts";

const isa = lanes();
const OPTIONS = { runs: 150 };

const runOn = (vm: Isa) => (question: Question) =>
  run(vm, fromHex(question.bytecode)!, { limits: question.limits, backend: "reference" });
const changed = (runs: Record<string, (...values: number[]) => unknown>) =>
  variantOf(isa, {
    id: "other",
    instructions: Object.fromEntries(
      Object.entries(runs).map(([name, run]) => [name, { ...isa.instructions[name]!, run }]),
    ),
  });
const filed = ({ divergences }) =>
  divergences.map(({ instruction, outcomes }) => [instruction, ...outcomes].join(" "));

describe("a function", () => {
  test("that agrees passes, and every instruction is compared", async () => {
    const report = await checkImplementation(isa, "lanes", runOn(isa), OPTIONS);
    expect(report).toMatchObject({ passed: true, compared: 150, divergences: [] });
    expect(Math.min(...Object.values(report.instructions))).toBeGreaterThan(0);
  });

  test("has each fault shrunk and filed, a rare one behind a common one too", async () => {
    const other = changed({ sub: (a, b) => b - a, shr: (n, by) => n >>> by, jnz: (n) => n > 0 });
    const report = await checkImplementation(isa, "lanes", runOn(other), { runs: 400 });
    expect(filed(report)).toEqual(
      expect.arrayContaining(["sub runs runs", "shr runs runs", "jnz runs runs"]),
    );
    expect(filed(report).filter((key) => !/^(sub|shr|jnz) /.test(key))).toEqual([]);
    const cases = report.divergences.map((each) => each.case);
    expect(cases[0]!.source!.trim().split("\n").length).toBeLessThanOrEqual(3);
    expect(await failuresOf(cases, [isa], { backend: "reference" })).toEqual([]);
  });

  test("is held only to what it reports", async () => {
    const other = runOn(changed({ shr: (n, by) => n >>> by }));
    const wrongGas = (question: Question) => ({ ...runOn(isa)(question), gas: 1e6 });
    const without = (question: Question): Answer => ({ ...wrongGas(question), gas: undefined });
    const check = (implementation) => checkImplementation(isa, "lanes", implementation, OPTIONS);
    expect((await check(without)).passed).toBe(true);
    expect((await check(wrongGas)).divergences[0]!.message).toMatch(/^gas is 1000000/);
    expect(filed(await check(other))).toContain("shr runs runs");
  });

  test("may decline, but does not pass by declining everything", async () => {
    const picky = (question: Question) =>
      question.source.includes("div") ? { declined: "no division" } : runOn(isa)(question);
    const report = await checkImplementation(isa, "lanes", picky, OPTIONS);
    expect(report).toMatchObject({ passed: true, instructions: { div: 0 } });
    expect(report.declined["no division"]).toBe(150 - report.compared);
    const idle = await checkImplementation(isa, "lanes", () => ({ declined: true }), { runs: 5 });
    expect(idle).toMatchObject({ passed: false, compared: 0 });
  });
});

describe("a command", () => {
  /** It declines whatever it survives. */
  const script = `require('readline').createInterface({ input: process.stdin }).on('line', (line) => {
    const { source } = JSON.parse(line);
    if (/dup/.test(source)) { console.error('segfault'); process.exit(3); }
    if (/work/.test(source)) return console.log('debug: work');
    if (/squares 7/.test(source)) return console.log('{}');
    console.log(JSON.stringify({ declined: 'fine' }));
  })`;
  const node = (text: string) => `"${process.execPath}" -e "${text.replaceAll("\n", " ")}"`;

  test("that crashes or writes no report is started again", async () => {
    const report = await checkImplementation(isa, "lanes", node(script), { runs: 12 });
    const messageOf = (name: string) =>
      report.divergences.find((each) => each.case.source!.includes(name))?.message;
    expect(messageOf("dup")).toBe("it ended with exit code 3:\nsegfault");
    expect(messageOf("work")).toBe("it wrote `debug: work`, but it is not JSON");
    expect(report.declined.fine).toBeGreaterThan(0);
  });

  test("that never answers is one finding", async () => {
    const silent = node("setInterval(() => {}, 1000)");
    const report = await checkImplementation(isa, "lanes", silent, { timeout: 0.1 });
    expect(filed(report)).toEqual(["(program) runs hung"]);
  });

  test("that does not exist is refused", async () => {
    await expect(checkImplementation(isa, "lanes", "vmloom-no-such-vm")).rejects.toThrow(
      "could not be started",
    );
  });
});
