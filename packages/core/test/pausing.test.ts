import { describe, expect, test } from "vitest";
import { assemble, backendsOf, Debugger, prepare, run, variantOf } from "#core";
import { caller, interrupts } from "./calling-toy.ts";

const timed = variantOf(caller, { id: "timed", interrupts });
const BUSY = "push 40\nagain: push 5\nwork\ntry 0 9\ndec\nloop again";
const input = { units: ["push 2\nwork\npush 4\nwork"] };
const HANDLED = "push 1\nloop main\nwhen\nret\nmain:";
const COUNTDOWN = `${HANDLED} push 90\nagain: push 5\nwork\ndec\nloop again`;

describe.each(backendsOf(caller).map(({ name }) => name))("on %s", (backend) => {
  const prepared = (text, isa = caller) => prepare(assemble(isa, text), { backend });

  test.each([1, 2, 7, 50])("a run paused every %i gas ends as one that is not", (gas) => {
    const busy = prepared(BUSY);
    const session = busy.start({ input });
    for (let before = 0; session.resume({ gas }) === "paused"; before = session.gas) {
      expect(session.gas - before).toBeGreaterThanOrEqual(gas);
      expect(session.gas - before).toBeLessThan(gas + 6);
    }
    expect(session.finish()).toEqual(busy.run({ input }));
  });

  test("a run that is out of gas goes on when it is given more", () => {
    const countdown = prepared(COUNTDOWN);
    const journal = [];
    const session = countdown.start({ limits: { gas: 4 }, io: { journal } });
    let refills = 0;
    for (; session.resume() === "outOfGas"; refills++) session.addGas(4);
    const report = session.finish();
    expect([report, refills]).toEqual([countdown.run(), Math.ceil(report.gas / 4) - 1]);
    expect(countdown.run({ limits: { gas: 4 }, io: { journal } })).toEqual(report);
  });

  test("an interrupt is taken after the instruction that reaches its gas count", () => {
    const at = (...counts) =>
      prepared(COUNTDOWN, timed).run({ interrupts: counts.map((at) => ({ line: "timer", at })) });
    // A round of the loop costs 1 + 6 + 1 + 1 after 3 at the start; `when` sees 7 + 1 more.
    expect([300, 301, 302, 307].map((gas) => at(gas).output).join()).toBe("@308,@309,@315,@315");
    expect(at(500, 300).output).toBe("@308@513");
    expect(at(300).state).toEqual(at().state);
  });

  test("a masked interrupt waits", () => {
    const text = `${HANDLED} mask 1\npush 20\nwork\nmask 0\npush 1`;
    expect(prepared(text, timed).run({ interrupts: [{ line: "timer", at: 4 }] }).output).toBe(
      "@34",
    );
  });
});

test("an interrupt raised during a pause is replayed, also by the debugger", () => {
  const [program, journal] = [assemble(timed, COUNTDOWN), []];
  const session = prepare(program).start({ io: { journal } });
  session.resume({ gas: 100 });
  session.raise("timer");
  session.raise("timer", 400);
  const report = session.finish();
  expect(report.output).toMatch(/^@108@4\d\d$/);
  expect(prepare(program).run({ io: { journal: structuredClone(journal) } })).toEqual(report);
  const stepper = new Debugger(program, { io: { journal } });
  expect(stepper.seek(Infinity).output).toBe(report.output);
  expect(stepper.seek(60).output).toBe("@108");
});

test("misuse of a session is named", () => {
  const session = prepare(assemble(timed, "push 1")).start();
  expect(() => session.raise("timr")).toThrow("no interrupt `timr`");
  expect(() => session.resume({ gas: -1 })).toThrow("whole number");
  expect(() => session.resume(5)).toThrow("resume takes");
  session.finish();
  expect(() => session.resume()).toThrow("finished");
});

test("bytes are read one at a time, and written raw to either descriptor", () => {
  const text = "echo 1\necho 1\necho 2\necho 1\necho 1";
  const [bytes, written, journal] = [[0xc3, 0xa9, 0x21, 0xff], [], []];
  const read = () => Uint8Array.from(bytes.splice(0, 1));
  const writeBytes = (part, descriptor) => written.push([descriptor, ...part]);
  const report = run(caller, text, { io: { read, writeBytes, journal } });
  expect(report).toMatchObject({ output: "é\uFFFD", errorOutput: "!" });
  expect(written).toEqual([[1, 0xc3], [1, 0xa9], [2, 0x21], [1, 0xff], [1]]);
  expect(run(caller, text, { io: { journal } })).toEqual(report);
});

test("lines serve as bytes where the embedder gives only those", () => {
  const lines = ["ab"];
  const io = { readLine: () => lines.shift() };
  expect(run(caller, "echo 1\n".repeat(4), { io }).output).toBe("ab\n");
});
