import { describe, expect, test } from "vitest";
import { assemble, backendsOf, Debugger, defineBackend, prepare, run, variantOf } from "#core";
import { caller } from "./calling-toy.ts";

const burning = variantOf(caller, { id: "burning", faultsConsumeGas: true });
const FOREVER = "push 1\nagain: loop again";

describe.each(backendsOf(caller).map(({ name }) => name))("on %s", (backend) => {
  const call = (text, units, options = {}, isa = caller) =>
    run(isa, text, { backend, input: { units, closed: options.closed }, limits: options.limits });

  test("the caller learns the trap and the gas used, and goes on", () => {
    const report = call("try 0 50\ntry 1 50\ntry 2 50\npush 9", [
      "push 1",
      "push 1\nfail",
      FOREVER,
    ]);
    expect(report.output).toBe("ok 1;Failed in unit 1 2;OutOfGas in unit 2 50;");
    expect(report).toMatchObject({ status: "halted", gas: 57, state: { stack: [9] } });
  });

  test("a cap is cut to what the caller has left", () => {
    const { output } = call("try 0 20", ["try 1 500", FOREVER]);
    expect(output).toBe("OutOfGas in unit 1 19;ok 20;");
  });

  test("a call with no cap catches a fault, but not its caller's OutOfGas", () => {
    expect(call("try 0 20", ["try 1 0\ntry 2 0", "fail", FOREVER]).output).toBe(
      "Failed in unit 1 1;OutOfGas in unit 2 20;",
    );
  });

  test("a failed call is undone, with the calls that succeeded inside it", () => {
    const put = (key, value) => `push ${key}\npush ${value}\nput\n`;
    const units = [`${put(1, 11)}try 1 99\nfail`, put(1, 12) + put(2, 22), put(3, 33)];
    const { state } = call(`${put(1, 10)}try 0 99\ntry 2 99`, units);
    expect(state.slots).toEqual({ 1: "10", 3: "33" });
  });

  test("a fault can consume the call's cap, or the run's limit", () => {
    const report = call("try 0 50\nfail", ["fail"], { limits: { gas: 80 } }, burning);
    expect(report).toMatchObject({ output: "Failed in unit 0 50;", gas: 80, steps: 3 });
    expect(call("fail", [], {}, burning).gas).toBe(1);
  });

  test("StepLimit is not caught, and every finally runs, the innermost first", () => {
    const closed = [];
    const report = call("try 0 999", ["try 1 999", FOREVER], { limits: { steps: 30 }, closed });
    expect([report.trap.code, report.trap.unit, closed]).toEqual(["StepLimit", "unit 1", [1, 0]]);
  });

  test("calls nest 1,024 deep", () => {
    const { output } = call("try 0 9999", ["try 0 9999"], { limits: { callDepth: 1024 } });
    expect(output.split(";")).toHaveLength(1025);
    expect(output).toMatch(/^CallDepth in unit 0 1;ok 2;.*ok 1024;$/);
  });
});

test("finally runs when a run is abandoned", () => {
  const closed = [];
  const input = { units: ["try 1 999", FOREVER], closed };
  const session = prepare(assemble(caller, "try 0 999")).start({ input });
  session.resume({ steps: 20 });
  session.abandon();
  expect(closed).toEqual([1, 0]);
});

test("units with the same bytes are compiled once, for all runs", () => {
  const sizes = [];
  const compile = ({ operations }) => (sizes.push(operations.length), { run() {} });
  const backend = defineBackend({ name: "counting", doc: "", compile });
  const input = { units: ["push 1", "push 1"] };
  for (let i = 0; i < 2; i++) run(caller, "try 0 9\ntry 1 9", { backend, input });
  expect(sizes).toEqual([2, 1, 2]);
});

test("the debugger follows a call that runs out of gas, and shows keyed storage", () => {
  const program = assemble(caller, "try 0 3\npush 7");
  const session = new Debugger(program, { input: { units: ["push 1\npush 2\nput\npush 3"] } });
  expect(session.seek(4).panels).toMatchObject([
    { title: "slots", rows: [{ label: "1", text: "2", written: true }] },
  ]);
  expect(session.seek(5)).toMatchObject({ steps: 4, output: "OutOfGas in unit 0 3;" });
  expect(session.seek(6).last.instruction.text).toBe("push 7");
});
