/** Faults are planted, and the laws must find each and shrink it, knowing nothing about it. */
import { describe, expect, test } from "vitest";
import { arcturus } from "#arcturus";
import { arcturusWeft } from "#arcturus/weft/index";
import { check, runCases, Plugins, type LawName } from "#check";
import { backendFor, defineBackend, fromHex, variantOf } from "#core";
import type { Backend, Code, Isa, Operation } from "#core";
import { mitra } from "#mitra";
import { mitraWeft } from "#mitra/weft/index";
import { vil } from "#vil";
import { vilWeft } from "#vil/weft/index";
import { vril } from "#vril";
import { vrilHints } from "#vril/hints/index";
import { vrilWeft } from "#vril/weft/index";
import type { WeftTarget } from "#weft";
import { lanes, type Fault } from "./lanes.ts";

const FEW = 6;

/** Gives the first failure, after checking that it is small, and that its case shows the fault. */
async function caught(exports: unknown[], law: LawName, backends = ["closure"]) {
  const { failures } = await check(exports, { laws: [law], backends, runs: 1000, timeout: 20 });
  expect(failures).toHaveLength(1);
  const [failure] = failures as [(typeof failures)[0]];
  const { source, bytecode } = failure.case;
  const lines = source?.split("\n").filter((line) => /\w/.test(line) && !/^#|:$/.test(line));
  expect(lines?.length ?? fromHex(bytecode!)!.length, source).toBeLessThanOrEqual(FEW);

  const replayed = async () => {
    for await (const { passed } of runCases([failure.case], new Plugins(exports))) {
      if (!passed) return "fails";
    }
    return "passes";
  };
  if (law !== "round-trip") expect(await replayed().catch(() => "fails")).toBe("fails");
  return failure;
}

describe("in a small ISA, with no hints", () => {
  test("nothing is found when nothing is wrong", async () => {
    expect((await check(lanes(), { runs: 50 })).failures).toEqual([]);
  });

  test.each<[Fault, LawName, string]>([
    ["a variant folds a constant wrongly", "backends", "push"],
    ["a variant forgets a trap", "backends", "div"],
    ["a variant takes the wrong branch", "backends", "jnz"],
    ["a variant miscounts", "backends", "work"],
    ["a kernel drops its tail", "backends", "squares"],
    ["a kernel does not wrap", "backends", "squares"],
    ["a kernel forgets its memory", "backends", "squares"],
    ["a counter is not whole", "robust", "work"],
    ["the verifier forgets a pop", "verifier", "work"],
    ["the verifier ignores jumps", "verifier", "jnz"],
    ["an operand is printed wrongly", "round-trip", "push"],
    ["an operand has two encodings", "round-trip", ""],
    ["the decoder throws", "robust", ""],
    ["a macro throws", "robust", "twice"],
    ["an instruction throws", "robust", "shr"],
  ])("%s", async (fault, law, culprit) => {
    const failure = await caught([lanes(fault)], law);
    expect(failure.case.source ?? "").toContain(culprit);
    if (law === "backends") expect(failure.parting?.step).toBeGreaterThan(0);
  });
});

describe("in a backend, with the hints of VRIL", () => {
  /** A real backend, given code that is a little wrong. */
  function misled(name: string, change: (operation: Operation) => Partial<Operation>): Backend {
    const real = backendFor(vril, name);
    const altered = (code: Code) => ({
      ...code,
      operations: code.operations.map((operation) => ({ ...operation, ...change(operation) })),
    });
    return defineBackend({
      ...real,
      name: "faulty",
      compile: (code) => real.compile(altered(code)),
    });
  }
  const is = ({ instruction }: Operation, name: string) => instruction.definition.name === name;

  const lenient = defineBackend({
    name: "faulty",
    doc: "Lets a run pass its gas limit by one.",
    compile(code) {
      const engine = backendFor(vril, "closure").compile(code);
      if (!("run" in engine)) return engine;
      return {
        run(frame) {
          const { gasLimit } = frame.meter;
          Object.assign(frame.meter, { gasLimit: gasLimit + 1 });
          try {
            engine.run(frame);
          } finally {
            Object.assign(frame.meter, { gasLimit });
          }
        },
      };
    },
  });

  test.each<[string, Backend]>([
    ["wasm overcharges NEG", misled("wasm", (o) => (is(o, "NEG") ? { cost: o.cost + 1 } : {}))],
    [
      "jit ignores the counters of FILL",
      misled("jit", (o) => (is(o, "FILL") ? { weighed: [] } : {})),
    ],
    [
      "switch jumps too far",
      misled("switch", (o) => (is(o, "JMPN") ? { target: o.instruction.index + 1 } : {})),
    ],
    ["the gas limit is one too high", lenient],
  ])("%s", async (_, backend) => {
    const failure = await caught([vril, vrilHints, backend], "backends", ["faulty"]);
    expect(failure.backend).toBe("faulty");
  });
});

describe("by way of Weft", () => {
  /** An ISA in which one instruction has the meaning of another. */
  function confusing(isa: Isa, name: string, other: string): Isa {
    const { run } = isa.instructions[other]!;
    return variantOf(isa, {
      id: isa.id,
      instructions: { [name]: { ...isa.instructions[name]!, run } },
    });
  }

  function miswriting(target: WeftTarget, right: RegExp, wrong: string): WeftTarget {
    return {
      ...target,
      generate(program) {
        const code = target.generate(program);
        return { ...code, main: { ...code.main, text: code.main.text.replace(right, wrong) } };
      },
    };
  }

  test.each<[string, Isa, WeftTarget]>([
    ["MOD of Arcturus divides", confusing(arcturus, "MOD", "DIV"), arcturusWeft],
    ["VMAX of VIL is VMIN", confusing(vil, "VMAX", "VMIN"), vilWeft],
    ["lt of Mitra is le", confusing(mitra, "lt_u", "le_u"), mitraWeft],
    [
      "the generator for Arcturus confuses GE and GT",
      arcturus,
      miswriting(arcturusWeft, /\bGE\b/g, "GT"),
    ],
    ["the generator for VRIL adds for MUL", vril, miswriting(vrilWeft, /\bMUL\b/g, "ADD")],
    ["the generator for VIL takes MIN for MAX", vil, miswriting(vilWeft, /\bMAX\b/g, "MIN")],
  ])("%s", async (_, isa, target) => {
    const failure = await caught([isa, target], "weft");
    expect(failure.assembly).toBeTruthy();
  });
});
