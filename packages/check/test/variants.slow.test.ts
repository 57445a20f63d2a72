import { describe, expect, test } from "vitest";
import { arcturus } from "#arcturus";
import { check } from "#check";
import { backendFor, backendsOf, behaviour, defineBackend, defineIsa, load, op } from "#core";
import { prepare, run, stackOf, trap, variantOf, type Backend, type Isa } from "#core";
import { mitra } from "#mitra";
import { mitraHints } from "#mitra/hints/index";
import { rv32im } from "#riscv";
import { vil } from "#vil";
import { vilHints } from "#vil/hints/index";
import { vril } from "#vril";
import { vrilHints } from "#vril/hints/index";

const everywhere = (isa: Isa, source: string, view) => [
  ...new Set(backendsOf(isa).map(({ name }) => view(run(isa, source, { backend: name })))),
];

describe("in a plugin that matches by mnemonic", () => {
  const stack = stackOf<number>();
  const giving = (n: number) => behaviour({ writes: [stack.push], run: () => n });
  const NUMBERS = { fast: 1, linked: 2, lowered: 3 };
  const byName = (wanted: string) => (program, _, editor) => {
    for (const { definition, index } of program.instructions) {
      if (definition.name === wanted) editor.replace(index, giving(NUMBERS[wanted]));
    }
  };
  const lowering: Backend = defineBackend({
    name: "lowering",
    doc: "Runs `lowered` itself.",
    compile: ({ operations }) => ({
      run(frame) {
        if (operations[frame.pc]!.instruction.definition.name !== "lowered") return;
        if (frame.meter.steps >= frame.meter.stepLimit) return;
        frame.of(stack).push(3);
        frame.pc++;
        frame.meter.steps++;
        frame.meter.gas += operations[frame.pc - 1]!.cost;
      },
    }),
  });
  const form = (code: number, n: number) => ({ code, doc: "Push.", ...giving(n) });
  const base = defineIsa({
    id: "base",
    storage: { stack },
    instructions: { fast: form(1, 1), linked: form(2, 0), lowered: form(3, 3) },
    verify: () => undefined,
    link: byName("linked"),
    specialise: byName("fast"),
    backends: [lowering],
  });
  const instructions = { fast: form(1, 7), linked: form(2, 8), lowered: form(3, 9) };
  const stackOn = (isa: Isa) =>
    everywhere(isa, "fast\nlinked\nlowered", ({ state }) => String(state.stack));

  test.each([
    ["variantOf", variantOf(base, { id: "v", instructions })],
    ["a spread", defineIsa({ ...base, id: "v", instructions })],
    ["a variant's variant", variantOf(variantOf(base, { id: "v", instructions }), { id: "w" })],
    [
      "passes that call the base's",
      variantOf(base, {
        id: "v",
        instructions,
        link: (...given) => base.link!(...given),
        specialise: (...given) => base.specialise!(...given),
      }),
    ],
  ])("an override made by %s holds on every backend", (_, variant) => {
    expect(stackOn(base)).toEqual(["1,2,3"]);
    expect(stackOn(variant)).toEqual(["7,8,9"]);
  });

  test("a variant's own link is not specialised away", () => {
    const link = (_program, _facts, linker) => linker.replace(0, giving(5));
    expect(stackOn(variantOf(base, { id: "v", link }))).toEqual(["5,0,3"]);
  });

  test("fast paths stay for programs that use nothing new, and say why they do not", () => {
    const variant = variantOf(base, {
      id: "v",
      instructions: { more: form(4, 4), lowered: { ...base.instructions.lowered!, code: 5 } },
    });
    const notesOf = (source: string) =>
      prepare(load(variant, source), { backend: "lowering" }).notes;
    expect(notesOf("lowered")).toEqual([]);
    expect(notesOf("more")[0]).toContain("it was written for base, and v has its own `more`");
  });

  test("what the inherited verifier let through is a trap, not an exception", () => {
    const odd = op({ code: 4, doc: "Throw.", run: () => void BigInt("x") });
    const variant = variantOf(base, { id: "v", instructions: { odd } });
    expect(everywhere(variant, "odd", ({ trap }) => trap.code)).toEqual(["Unverified"]);
  });

  test("the law passes, but finds a loose backend that goes by mnemonic", async () => {
    const options = { laws: ["variants" as const], runs: 60 };
    expect((await check(base, options)).failures).toEqual([]);
    const loose = { ...lowering, name: "loose", fallback: backendFor(base, "closure") };
    const { failures } = await check([base, loose], options);
    expect(failures).toMatchObject([
      { backend: "loose", case: { source: expect.stringMatching(/^\s*lowered\s*$/) } },
    ]);
  });
});

test("an Arcturus whose ADD subtracts does so on every backend", () => {
  const { ADD, SUB } = arcturus.instructions;
  const changed = variantOf(arcturus, {
    id: "c",
    instructions: { ADD: { ...ADD!, run: SUB!.run } },
  });
  const source = "ARC_START\nPUSH 7\nPUSH 3\nADD 2\nPRINT\nARC_END";
  expect(everywhere(changed, source, ({ output }) => output)).toEqual(["4\n"]);
});

describe("a variant of Mitra", () => {
  const { add_u, lt_u, length } = mitra.instructions;
  const variant = variantOf(mitra, {
    id: "v",
    instructions: {
      plus: { ...add_u!, code: 0xf0 },
      size: { ...length!, code: 0xf1 },
      sub_u: { ...lt_u!, code: mitra.instructions.sub_u!.code },
    },
  });
  const outcomes = (source: string) =>
    everywhere(variant, source, (report) => report.diagnostics?.[0].message ?? report.status);

  test("has the operands of an added instruction checked", () => {
    expect(outcomes("ram\nplus(<0>, <0>)")[0]).toContain("is a slice, but an integer is needed");
    expect(outcomes("size(<0>)")[0]).toContain("but a slice is needed");
    expect(outcomes("ram\nsize(<0>)\nplus(<0>, <0>)\nlength(<2>)")).toEqual(["halted"]);
  });

  test("does not keep the signature of what it overrides", () => {
    const source = "const.i64(1)\nsub(<0>, <0>)\ncast_extend.i16(<0>)";
    expect(run(mitra, source).status).toBe("rejected");
    expect(outcomes(source)).toEqual(["halted"]);
  });

  test("still loops if it only counts something more at `end`", () => {
    const end = { ...mitra.instructions.end!, counters: { rounds: 0, words: 1 } };
    const counting = variantOf(mitra, { id: "c", instructions: { end } });
    const source = "loop_fixed(3)\nnop\nend";
    expect(everywhere(counting, source, ({ steps }) => steps)).toEqual([run(mitra, source).steps]);
  });
});

describe("the verifier law finds a verifier that is wrong", () => {
  /** The real verifier, shown one instruction as another. */
  const mistaking = (isa: Isa, change) =>
    variantOf(isa, {
      id: isa.id,
      verify: (program, verifier) =>
        isa.verify!({ ...program, instructions: program.instructions.map(change) }, verifier),
    });
  const taking = (isa: Isa, name: string, other: string) =>
    mistaking(isa, (each) =>
      each.definition.name === name ? { ...each, definition: isa.instructions[other] } : each,
    );

  test.each([
    ["VIL's overlooks STR", taking(vil, "STR", "POPN"), vilHints, "register"],
    ["VRIL's overlooks ALLOCR", taking(vril, "ALLOCR", "ALLOC"), vrilHints, "rank"],
    ["Mitra's takes lt for add", taking(mitra, "lt_u", "add_u"), mitraHints, "type i8"],
  ])("%s", async (_, isa, hints, words) => {
    const { failures } = await check([isa, hints], { laws: ["verifier"], runs: 500 });
    expect(failures[0]?.message).toMatch(new RegExp(`^it verifies, yet before .*${words}`));
  });
});

test("a load and a store may be overridden by one function", () => {
  const stop = () => trap("Stopped");
  const { lh, sh } = rv32im.instructions;
  const instructions = { lh: { ...lh!, run: stop }, sh: { ...sh!, run: stop } };
  const variant = variantOf(rv32im, { id: "v", instructions });
  for (const source of ["sh a0, 0(a1)", "lh a0, 0(a1)"]) {
    expect(everywhere(variant, source, (report) => report.trap.code)).toEqual(["Stopped"]);
  }
});
