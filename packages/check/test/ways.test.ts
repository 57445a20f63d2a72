import { describe, expect, test } from "vitest";
import { assertLaws, check, failuresOf, writeSuite } from "#check";
import { backendFor, bits, defineBackend, defineIsa, jump, label, op, unsigned } from "#core";
import { lanes } from "./lanes.ts";
import { needles, wide } from "./typed.ts";

const missing = (table) => Object.keys(table).filter((name) => !table[name]);
const isa = needles();

describe("a campaign", () => {
  test.each([isa, wide()])("takes every way of $id, and the laws hold", async (each) => {
    const [coverage] = (await assertLaws(each, { runs: 60, backends: ["jit", "reference"] })).isas;
    expect(Object.keys(coverage!.ways!).length).toBeGreaterThan(3);
    expect(missing(coverage!.ways)).toEqual([]);
  });

  test("says what is opaque, and why", async () => {
    const [coverage] = (await check(isa, { runs: 1, laws: ["verifier"] })).isas;
    expect(coverage!.opaque).toEqual({ show: ["it uses the host"] });
  });

  test("names each instruction whose meaning has a mistake", async () => {
    let calls = 0;
    const wrong = needles(({ binary }) => ({
      narrow: binary(10, (n, m) => (n.eq(0xabcdef) ? n.add(bits(8)(1)) : m)),
      fickle: binary(11, (n) => n.add(calls++)),
    }));
    const [failure] = (await check(wrong, { runs: 1, laws: ["meanings"] })).failures;
    expect(failure!.message).toMatch(/narrow: on one of its ways, it throws: widths differ/);
    expect(failure!.message).toMatch(/fickle.*not pure/);
  });

  test("finds a backend that runs past a pause", async () => {
    const eager = defineBackend({
      name: "eager",
      doc: "Stops only at the run's own limit.",
      compile(code) {
        const engine = backendFor(isa, "closure").compile(code);
        if (!("run" in engine)) return engine;
        return {
          resumable: true,
          run(frame) {
            frame.meter.stepLimit = frame.host.limits.steps;
            engine.run(frame);
          },
        };
      },
    });
    const options = {
      runs: 40,
      backends: ["eager"],
      laws: ["backends" as const, "pauses" as const],
    };
    expect((await check([isa, eager], options)).failures).toMatchObject([{ law: "pauses" }]);
  });

  test("runs a jump that reaches only forward", async () => {
    const to = label("to", unsigned(16), { relative: true, bias: 3 });
    const instructions = {
      nop: op({ code: 0, doc: "Nothing." }),
      skip: op({ code: 1, doc: "Jump.", operands: [to], flow: jump(to) }),
    };
    const { isas } = await assertLaws(defineIsa({ id: "fwd", storage: {}, instructions }), {
      runs: 20,
    });
    expect(isas[0]!.instructions.skip).toBeGreaterThan(0);
  });
});

describe("a written suite", async () => {
  const suite = await writeSuite(isa, "needles");
  const failing = (other) => failuresOf(suite.cases, [other], { backend: "reference" });

  test("has every way and every trap, and passes", async () => {
    expect([suite.ways, suite.traps, suite.instructions].flatMap(missing)).toEqual([]);
    expect(Object.keys(suite.traps)).toEqual(expect.arrayContaining(["OutOfGas", "InvalidJump"]));
    expect(new Set(suite.cases.map(({ name }) => name)).size).toBe(suite.cases.length);
    expect(await failing(isa)).toEqual([]);
  });

  test("catches a fault on one pair of values in 2^64", async () => {
    const wrong = needles(({ binary }) => ({
      div: binary(3, (n, m) => (m.eq(0) ? bits(32)(7) : n.divS(m))),
    }));
    const failures = await failing(wrong);
    expect(failures.filter((line) => line.startsWith("needles/div/")).length).toBeGreaterThan(0);
  });

  test("covers an ISA that has no types", async () => {
    const { traps, instructions } = await writeSuite(lanes(), "lanes");
    expect([traps, instructions].flatMap(missing)).toEqual([]);
  });
});
