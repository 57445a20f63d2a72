import fc from "fast-check";
import { afterEach, expect, it, vi } from "vitest";
import { checkInput, gasModelFor, load, op, prepare, variantOf } from "#core";
import * as compiler from "../src/fusion/compile.ts";
import { formatAmount, vil, vilAbacus } from "../src/index.ts";
import { u128 } from "./amounts.ts";

const compile = vi.spyOn(compiler, "compileLoop");
const fused = () => compile.mock.results.some(({ value }) => value !== undefined);
afterEach(() => compile.mockClear());

const ITEMS = Array.from({ length: 40 }, (_, i) => `${1 + (i % 7)}.${i}`);

/** The frame has a scalar and a vector of two. `jit` runs it until it is hot, and then once more. */
function agree(isa, body, { items = ITEMS, start = "3", limits = {}, gasModel = "default" } = {}) {
  const storage = {
    1: { code: body },
    2: { vector: items },
    3: { code: "STR _a LDR _a MUL 1 LDM _a" },
  };
  const program = load(isa, `IMMS ${start} IMMS 1 IMMS 2.5 PKV 2 LDV 2 FOLD 1 2 2 2`);
  const [slow, fast] = ["reference", "jit"].map((backend) =>
    prepare(program, { backend, gasModel }),
  );
  const hot = { input: checkInput(isa, { storage }) };
  for (let i = 0; i < 80 && compile.mock.calls.length === 0; i++)
    fast.run({ ...hot, state: false });
  const expected = slow.run({ ...hot, limits });
  expect(fast.run({ ...hot, limits })).toEqual({ ...expected, backend: "jit" });
  return expected;
}

/** Each takes `scalar vector x` to the same shapes, with another x. */
const phrases = (isa) => [
  ...["ADD", "SUB", "SSB", "MUL", "DIV", "MIN", "MAX"].map((name) => `${name} 2`),
  ...["ADD", "SSB", "MUL", "DIV"].map((name) => `SWAP 1 ${name} 1 SWAP 1`),
  "SQRT",
  "SWAP 1 SQRT SWAP 1",
  "SWAP 2",
  "STR _a LDR _a LDM _a ADD 1 SWAP 1 POPN 1",
  "LDD 0 STR _b",
  "LDD 1 UNPK SWAP 2 PKV 2 SWAP 2 POPN 1",
  "LDD 1 ONES 0 MAX 1 ZEROS 0 ADD 1 SWAP 4 POPN 3",
  "LDD 2 B 3 2 1 1 ADD 2",
  ...["VSUM", "VMIN", "VMAX"].map((name) =>
    isa === vil ? `LDD 1 ${name} SWAP 2 POPN 2` : `LDD 1 ${name} SWAP 1 POPN 1`,
  ),
  isa === vil ? "SWAP 1 VPOP VPUSH 0.5 SWAP 1" : "SWAP 1 VPOP SWAP 2 POPN 1 VPUSH 0.5 SWAP 1",
];

it.each([vil, vilAbacus])("a fused loop gives reference's report on $id", (isa) => {
  let [count, traps] = [0, 0];
  const body = fc.array(fc.constantFrom(...phrases(isa)), { minLength: 1, maxLength: 6 });
  const late = fc.oneof(u128, fc.constant(0n));
  const property = fc.property(body, late, (lines, item) => {
    compile.mockClear();
    const items = ITEMS.with(30, formatAmount(item));
    const { status } = agree(isa, `${lines.join(" ")} SWAP 2 POPN 1`, { items });
    count += Number(fused());
    traps += Number(fused() && status === "trapped");
  });
  fc.assert(property, { numRuns: 60 });
  expect([count > 30, traps > 0]).toEqual([true, true]);
});

const BODY = "LDD 2 B 3 2 1 1 SQRT LDD 1 POPN 1 SWAP 2 POPN 1";

it("stops where reference does at each limit", () => {
  const { steps, gas } = agree(vil, BODY);
  expect(fused()).toBe(true);
  const limits = [
    ...[100, 101, 333, steps - 1, steps].map((steps) => ({ steps })),
    ...[9000, 9001, gas - 1, gas].map((gas) => ({ gas })),
    ...[800, 895, 896].map((memory) => ({ memory })),
    ...[3, 4, 5].map((stack) => ({ stack })),
    { callDepth: 1 },
  ];
  for (const each of limits) {
    compile.mockClear();
    agree(vil, BODY, { limits: each });
  }
});

it("leaves alone a loop whose gas depends on values or on storage, and a variant's instruction", () => {
  const gasModel = { ...gasModelFor(vil), name: "wide", default: { weights: { wide: 3 } } };
  const { stack } = vil.storage;
  const SQRT = op({
    code: 55,
    doc: "Halve.",
    counters: { items: 1 },
    reads: [stack.pop],
    writes: [stack.push],
    run: (x) => x / 2n,
  });
  const variant = variantOf(vil, { id: "halving", instructions: { SQRT } });
  for (const [isa, options] of [
    [vil, { gasModel }],
    [vil, { gasModel: "stylus" }],
    [variant, {}],
  ]) {
    compile.mockClear();
    agree(isa, BODY, options);
    expect([compile.mock.calls.length, fused()]).toEqual([1, false]);
  }
});
