import { afterAll, beforeAll, expect, test } from "vitest";
import { arcturus } from "#arcturus";
import { arcturusWeft } from "#arcturus/weft/index";
import { Plugins, randomProgram } from "#check";
import { Dice } from "#check/generate/dice";
import { placeNamed, runWithPlaces } from "#check/places";
import { bits, evaluate, op, prepare, variantOf } from "#core";
import * as operators from "#core/values/operators";
import { evm } from "#evm";
import { evmWeft } from "#evm/weft/index";
import { mitra } from "#mitra";
import { mitraWeft } from "#mitra/weft/index";
import { mos6502 } from "#mos6502";
import { rv32im } from "#riscv";
import { compileWeft, evaluate as evaluateWeft, parseWeft, randomWeft } from "#weft";
import { explore } from "../src/explore.ts";
import { prove, proveInstructions } from "../src/index.ts";
import { Logic } from "../src/logic.ts";
import { solve, withSolver } from "../src/solver.ts";
import { exploreWeft } from "../src/weft.ts";

// One Z3 serves all these tests.
let release;
let held;
beforeAll(() => void (held = withSolver(() => new Promise((resolve) => (release = resolve)))));
afterAll(() => (release(), held));

const bounds = { unroll: 200, deadline: Infinity };
const rv = (code) => ({ isa: rv32im, code: code.replaceAll(";", "\n") });
const same = (first, second, options = {}) =>
  prove({ first: rv(first), second: rv(second) }, { given: ["a0"], compare: ["a0"], ...options });

/** The ending that holds when each unknown has its value. */
function endingAt(logic, endings, values) {
  const at = logic.substitution((term) => logic.constant(term.sort, values.get(term)));
  const ending = endings.find(({ when }) => at(when) === logic.yes);
  return { ...ending, numbers: (part) => ending[part].map((term) => term && at(term).known) };
}

test.each(
  [
    [
      rv32im,
      ["x[1]", "x[3]", "x[5]", "x[6]", "x[10]", "x[11]"],
      Array.from({ length: 32 }, (_, i) => `x[${i}]`),
    ],
    [mos6502, ["a", "x", "y"], ["a", "x", "y", "ram[0..64]"]],
    [evm, ["stack[0]", "stack[1]"], ["stack[0]", "stack[1]", "stack[2]"]],
    [mitra, ["belt[0].low=0"], ["belt[0].tag", "belt[1].tag", "belt[2].tag"]],
    [arcturus, [], ["stack[0].tag", "stack[0].int", "stack[1].float"]],
  ].map(([isa, ...rest]) => [isa.id, isa, ...rest]),
)(
  "on random %s programs, the formula gives reference's result",
  (_, isa, names, compared) => {
    const dice = Dice.seeded(1);
    let followed = 0;
    for (let seed = 0; seed < 30; seed++) {
      const { program, input } = randomProgram(isa, seed, { size: 8 });
      const logic = new Logic();
      const given = names
        .map((name) => placeNamed(isa, name.split("=")[0]))
        .map((place) => [place, logic.unknown(place.width, place.name)]);
      const values = new Map(
        given.map(([{ width }, term], i) => [
          term,
          names[i].includes("=") ? 0n : dice.bigInt(0n, 2n ** BigInt(dice.pick([3, width])) - 1n),
        ]),
      );
      const wanted = compared.map((name) => placeNamed(isa, name));
      const ending = endingAt(
        logic,
        explore(logic, program, { ...bounds, unroll: 6, input, given, wanted }),
        values,
      );
      if (ending.cut) continue;
      followed++;
      const set = Object.fromEntries(
        given.map(([{ name }, term]) => [name, String(values.get(term))]),
      );
      const real = runWithPlaces(
        prepare(program, { backend: "reference" }),
        { input },
        set,
        compared,
      );
      expect(ending.trap, `seed ${seed}`).toBe(real.report.trap?.code);
      const numbers = Object.values(real.places).map((text) =>
        text === "nothing" ? undefined : BigInt(text),
      );
      if (!ending.trap) expect(ending.numbers("places"), `seed ${seed}`).toEqual(numbers);
    }
    expect(followed).toBeGreaterThan(5);
  },
  200_000,
);

test("on random Weft programs, the formula gives the evaluator's result", () => {
  const dice = Dice.seeded(1);
  let defined = 0;
  for (let i = 0; i < 40; i++) {
    const { program, inputs } = randomWeft(dice);
    const logic = new Logic();
    const values = new Map(
      Object.values(inputs)
        .flat()
        .map((value, k) => [logic.unknown(64, k), BigInt(value)]),
    );
    const ending = endingAt(
      logic,
      exploreWeft(logic, program, [...values.keys()], { ...bounds, unroll: 8 }),
      values,
    );
    const real = evaluateWeft(program, inputs);
    if (ending.cut) continue;
    expect(ending.trap ?? "defined").toBe(real.status);
    if (ending.trap) continue;
    expect(ending.numbers("results")).toEqual(Object.values(real.results).flat().map(BigInt));
    defined++;
  }
  expect(defined).toBeGreaterThan(10);
}, 200_000);

test("every operator means in SMT-LIB what it does in the interpreter", async () => {
  const logic = new Logic();
  const words = [0n, 1n, 5n, 33n, 0x8000_0000n, 0xffff_fff9n];
  const floats = [0, -0, 2.5, -7.25, 1e10, -Infinity, NaN];
  const pairs = (list) =>
    list.flatMap((a, i) => [
      [a, list[(i + 1) % list.length]],
      [a, list[(i + 3) % list.length]],
    ]);
  const alone = (list) => list.map((value) => [value]);
  const {
    BINARY,
    UNARY,
    COMPARISONS,
    FLOAT_BINARY,
    FLOAT_UNARY,
    FLOAT_COMPARISONS,
    FROM_FLOAT,
    TO_FLOAT,
  } = operators;
  const wrong = [
    [BINARY, 32, 32, pairs(words)],
    [COMPARISONS, 32, 1, pairs(words)],
    [UNARY, 32, 32, alone(words)],
    [TO_FLOAT, 32, "float", alone(words)],
    [FLOAT_BINARY, "float", "float", pairs(floats)],
    [FLOAT_COMPARISONS, "float", 1, pairs(floats)],
    [FLOAT_UNARY, "float", "float", alone(floats)],
    [FROM_FLOAT, "float", 32, alone(floats)],
  ].flatMap(([table, from, sort, rows]) =>
    Object.keys(table).flatMap((op) =>
      rows.map((values) => {
        // `Terms` would fold these constants itself, so the term is put together by hand.
        const args = values.map((value) => logic.constant(from, value));
        const raw = { op, sort, args, width: sort, id: logic.unknown(1, {}).id };
        const right = logic.constant(sort, evaluate(raw, values));
        return { op: "eq", sort: 1, args: [raw, right], id: logic.unknown(1, {}).id };
      }),
    ),
  );
  const all = wrong.reduce((a, b) => ({
    op: "and",
    sort: 1,
    args: [a, b],
    id: logic.unknown(1, {}).id,
  }));
  const some = { op: "not", sort: 1, args: [all], id: logic.unknown(1, {}).id };
  expect(await solve(some, [], Date.now() + 100_000)).toBe("impossible");
}, 200_000);

const COUNT_DOWN =
  "li t0, 0; again: beqz a0, done; addi a0, a0, -1; addi t0, t0, 1; j again; done: mv a0, t0";

test.each([
  ["a loop that is cut", COUNT_DOWN, "nop", { unroll: 8 }, "unknown", "more than 8 times"],
  ["the same within its bound", COUNT_DOWN, "nop", { unroll: 8, given: ["a0=0..8"] }, "proved"],
  ["the same just past it", COUNT_DOWN, "nop", { unroll: 8, given: ["a0=0..9"] }, "unknown"],
  ["an opaque instruction", "li a7, 93; ecall", "nop", {}, "unknown", "ecall at line 2"],
  [
    "a store that may hit the code",
    "sw zero, 0(a0); nop",
    "sw zero, 0(a0); nop",
    {},
    "unknown",
    "overwritten",
  ],
  ["a trap on one side", "lw t0, 0(a0)", "nop", {}, "differs"],
  [
    "two calls of one routine",
    "j go; f: addi a0, a0, 1; ret; go: bltz a0, b; jal f; j e; b: jal f; e:",
    "addi a0, a0, 1",
    {},
    "proved",
  ],
  [
    "memory at an unknown address",
    "li t0, 0x100; add t0, t0, a1; sb a0, 0(t0); lbu a0, 0x101(zero)",
    "beqz a1, z; zext.b a0, a0; j e; z: li a0, 0; e:",
    { given: ["a0", "a1=0..1"] },
    "proved",
  ],
  [
    "ranges of memory",
    "lw t0, 0x100(zero); sw t0, 0x104(zero)",
    "lh t0, 0x100(zero); sw t0, 0x104(zero)",
    { given: ["ram[0x100..0x104]"], compare: ["ram[0x104..0x108]"] },
    "differs",
  ],
  ["no time", "mul a0, a0, a0", "nop", { time: 1e-9 }, "unknown", "time"],
])(
  "%s",
  async (_, first, second, options, verdict, cause = "") => {
    const proof = await same(first, second, options);
    expect([proof.verdict, proof.cause ?? ""]).toEqual([verdict, expect.stringContaining(cause)]);
  },
  200_000,
);

test.each([
  [{ given: ["q9"] }, "is not one of rv32im's"],
  [{ given: ["a0=5..1"] }, "is empty"],
  [{ compare: [] }, "which places must agree"],
])("%j is refused", async (options, message) => {
  await expect(same("nop", "nop", options)).rejects.toThrow(message);
});

test.each(
  [
    [evm, evmWeft],
    [arcturus, arcturusWeft],
    [mitra, mitraWeft],
  ].map((pair) => [pair[0].id, ...pair]),
)(
  "code for %s is proved against its Weft program, and a wrong one is caught",
  async (_, isa, target) => {
    const weft =
      "input a, b, up: bool\nlet r = max(a, b)\nif up and a != 77 { r = r + 1 }\nresult r, up";
    const plugins = new Plugins([isa, target]);
    const against = (text) =>
      prove(
        { first: { weft }, second: { isa, code: compileWeft(parseWeft(text), target).main.text } },
        { plugins },
      );
    expect(await against(weft)).toEqual({ format: 1, verdict: "proved" });
    const { counterexample } = await against(weft.replace(" and a != 77", ""));
    expect(counterexample.given).toMatchObject({
      a: expect.toSatisfy((a) => `${a}` === "77"),
      up: true,
    });
  },
  200_000,
);

test("variants are compared instruction by instruction", async () => {
  const { sub, xor, and } = rv32im.instructions;
  const variant = variantOf(rv32im, {
    id: "other",
    instructions: {
      sub: op({ ...sub, run: (a, b) => a.add(b.not()).add(1) }),
      xor: op({ ...xor, run: (a, b) => (a.eq(0xdeadbeef) ? bits(32)(0) : a.xor(b)) }),
      and: op({ ...and, run: (a, b) => bits(32)(a.toNumber() & b.toNumber()) }),
    },
  });
  const proofs = await proveInstructions(rv32im, variant);
  const open = proofs.filter(({ verdict }) => verdict !== "proved");
  expect(Object.fromEntries(open.map(({ name, verdict }) => [name, verdict]))).toEqual({
    xor: "differs",
    and: "unknown",
  });
  expect(Number(open.find(({ name }) => name === "xor").counterexample.reads[0]) >>> 0).toBe(
    0xdeadbeef,
  );
}, 200_000);

test("a proof that holds only because both programs always trap says so", async () => {
  const [first, second] = ["ADD", "MUL"].map((code) => ({ isa: evm, code }));
  const proof = await prove({ first, second }, { given: ["stack[0]"], compare: ["stack[0]"] });
  expect(proof).toMatchObject({
    verdict: "proved",
    warning: expect.stringContaining("says little"),
  });
});
