// Holds every operator to BigInt on every backend, so a new printer of terms is tested by being listed.
import { describe, expect, test } from "vitest";
import { Dice } from "#check/generate/dice";
import * as vm from "#core";
import { eagerClosure } from "./typed-toys.ts";

const { bits, op } = vm;
const { asIntN, asUintN } = BigInt;
const WIDTHS = [1, 7, 31, 32, 33, 64, 65, 128, 256, 512];

const digits = (a, w) => a.toString(2).padStart(w, "0");
const rotated = (a, by, w) => BigInt(`0b${digits(a, w).slice(by)}${digits(a, w).slice(0, by)}`);
const most = (b, w) => (b < w ? b : BigInt(w));

/** Each takes unsigned values and the width. The test cuts its result to that width. */
const BINARY = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  divU: (a, b) => (b ? a / b : -1n),
  remU: (a, b) => (b ? a % b : a),
  divS: (a, b, w) => (b ? asIntN(w, a) / asIntN(w, b) : asIntN(w, a) < 0 ? 1n : -1n),
  remS: (a, b, w) => (b ? asIntN(w, a) % asIntN(w, b) : a),
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  shl: (a, b, w) => a << most(b, w),
  shrU: (a, b, w) => a >> most(b, w),
  shrS: (a, b, w) => asIntN(w, a) >> most(b, w),
  rotl: (a, b, w) => rotated(a, Number(b % BigInt(w)), w),
  rotr: (a, b, w) => rotated(a, w - Number(b % BigInt(w)), w),
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  ltU: (a, b) => a < b,
  leU: (a, b) => a <= b,
  gtU: (a, b) => a > b,
  geU: (a, b) => a >= b,
  ltS: (a, b, w) => asIntN(w, a) < asIntN(w, b),
  leS: (a, b, w) => asIntN(w, a) <= asIntN(w, b),
  gtS: (a, b, w) => asIntN(w, a) > asIntN(w, b),
  geS: (a, b, w) => asIntN(w, a) >= asIntN(w, b),
  neg: (a) => -a,
  not: (a) => ~a,
  clz: (a, _, w) => `${digits(a, w)}1`.indexOf("1"),
  ctz: (a, _, w) => w - 1 - digits(a, w).lastIndexOf("1"),
  popcount: (a, _, w) => digits(a, w).split("1").length - 1,
};

/** Rows of a name, a `run`, and what it must give. */
function rowsAt(w) {
  const rows = Object.entries(BINARY).map(([name, expected]) => [
    name,
    (a, b) => (typeof expected(0n, 0n, w) === "boolean" ? bits(w)(a[name](b)) : a[name](b)),
    expected,
  ]);
  const half = Math.ceil(w / 2);
  rows.push(
    ["sign", (a) => a.truncate(half).signExtend(w), (a) => asIntN(half, a)],
    ["high", (a) => a.slice(w - half, half).zeroExtend(w), (a) => a >> BigInt(w - half)],
  );
  if (w > 1) {
    const run = (a, b) => a.truncate(w - half).concat(b.truncate(half), w);
    rows.push(["concat", run, (a, b) => (a << BigInt(half)) | asUintN(half, b)]);
  }
  if (w <= 256) {
    const high = (extend) => (a, b) =>
      a[extend](2 * w)
        .mul(b[extend](2 * w))
        .slice(w, w);
    rows.push(
      ["mulhu", high("zeroExtend"), (a, b) => (a * b) >> BigInt(w)],
      ["mulh", high("signExtend"), (a, b) => (asIntN(w, a) * asIntN(w, b)) >> BigInt(w)],
    );
  }
  if (w <= 64) {
    const limit = 2n ** BigInt(w - 1);
    const within = (x, min, max) => (x < min ? min : x > max ? max : BigInt(Math.trunc(x)));
    rows.push(
      [
        "viaU",
        (a) => a.toFloatU().mul(1.5).toIntU(w),
        (a) => within(Number(a) * 1.5, 0n, 2n * limit - 1n),
      ],
      [
        "viaS",
        (a) => a.toFloatS().mul(1.5).toIntS(w),
        (a) => within(Number(asIntN(w, a)) * 1.5, -limit, limit - 1n),
      ],
    );
  }
  return rows;
}

/**
 * A machine with an instruction for each `run`. It takes its arguments from two registers, or one of
 * them from its operand, and leaves its result on a stack.
 */
function machineOf(type, runs, constants) {
  const r = vm.registersOf({ count: 2, type });
  const results = vm.stackOf({ type });
  const forms = [
    [r.at(0), r.at(1)],
    ...constants.flatMap((value) => [
      [r.at(0), type.of(vm.constant(value))],
      [type.of(vm.constant(value)), r.at(1)],
    ]),
  ];
  const ops = forms.flatMap((reads) => runs.map((run) => ({ reads, writes: [results.push], run })));
  const isa = vm.defineIsa({
    id: "operators",
    storage: { r, results },
    encoding: { opcodeBytes: 2 },
    instructions: Object.fromEntries(
      ops.map((spec, code) => [`i${code}`, op({ code, doc: "", ...spec })]),
    ),
    start: (input) => input,
    boot: (machine) => {
      machine.context.forEach((value, i) => machine.of(r).set(i, value));
      // An engine leaves a stack that must grow to `step`, which would test nothing.
      for (let i = 0; i <= ops.length; i++) machine.of(results).push(machine.context[0]);
      machine.of(results).take(ops.length + 1);
    },
    state: (machine) => ({ results: machine.of(results).slice() }),
  });
  const program = vm.assemble(isa, Object.keys(isa.instructions).join("\n"));
  const prepared = vm.backendsOf(isa).map((backend) => vm.prepare(program, { backend }));
  prepared.unshift(vm.prepare(program, { backend: eagerClosure }));
  return {
    prepared,
    argumentsOf: (a, b) => [
      [a, b],
      ...constants.flatMap((value) => [
        [a, value],
        [value, b],
      ]),
    ],
  };
}

function edgesOf(w) {
  const top = 2n ** BigInt(w - 1);
  const edges = [
    0n,
    1n,
    -1n,
    top,
    top - 1n,
    BigInt(w),
    BigInt(w - 1),
    10n,
    32n,
    2n ** 32n,
    2n ** 64n - 1n,
  ];
  return [...new Set(edges.map((edge) => asUintN(w, edge)))];
}

const plainOf = (type, value) => type.plain(type(value));
const anyOf = (random, w) => vm.sampleInteger(random, 0n, 2n ** BigInt(w) - 1n);

describe.each(WIDTHS)("%d bits", (w) => {
  test("each operator agrees with BigInt", () => {
    const random = Dice.seeded(w);
    const type = bits(w, { signed: w % 3 === 1 });
    const [rows, edges] = [rowsAt(w), edgesOf(w)];
    const constants = [random.pick(edges), anyOf(random, w)];
    const { prepared, argumentsOf } = machineOf(
      type,
      rows.map(([, run]) => run),
      constants,
    );
    const pairs = [
      ...edges.slice(0, 5).flatMap((a) => edges.slice(0, 5).map((b) => [a, b])),
      ...Array.from({ length: 12 }, (_, i) => [
        anyOf(random, w),
        i % 2 ? anyOf(random, w) : random.pick(edges),
      ]),
    ];
    for (const [a, b] of pairs) {
      const cases = argumentsOf(a, b).flatMap(([x, y]) =>
        rows.map(([name, , expected]) => ({
          name,
          x,
          y,
          value: plainOf(type, BigInt(expected(x, y, w))),
        })),
      );
      for (const each of prepared) {
        const { results } = each.run({ input: [plainOf(type, a), plainOf(type, b)] }).state;
        const wrong = cases.findIndex(({ value }, i) => results[i] !== value);
        expect(cases[wrong], `${each.backend} gave ${results[wrong]}`).toBeUndefined();
      }
    }
  });
});

/** A function that mixes operators, widths and choices, as a real instruction does. */
function formula(random, w, depth) {
  const [kind, other] = [
    depth === 0 ? random.int(0, 2) : random.int(2, 9),
    random.pick(WIDTHS.slice(0, 8)),
  ];
  const resized = (value, extend) => (value.width >= w ? value.truncate(w) : value[extend](w));
  const extend = random.pick(["zeroExtend", "zeroExtend", "signExtend"]);
  if (kind < 2) return (...values) => resized(values[kind], extend);
  if (kind === 2) {
    const value = random.pick([anyOf(random, w), ...edgesOf(w)]);
    return () => bits(w)(value);
  }
  const [f, g] = [formula(random, kind < 5 ? other : w, depth - 1), formula(random, w, depth - 1)];
  if (kind === 3) return (a, b) => resized(f(a, b), extend);
  if (kind === 4) {
    const low = random.int(0, other - 1);
    return (a, b) => resized(f(a, b).slice(low, Math.min(w, other - low)), extend);
  }
  const name = random.pick(Object.keys(BINARY));
  return (a, b) => {
    const [x, y] = [f(a, b), g(a, b)];
    const result = x[name](y);
    return result === true ? x.add(y) : result === false ? y : result;
  };
}

function expectAgreement(prepared, input) {
  const [expected, ...others] = prepared
    .toReversed()
    .map((each) => each.run({ input }).state.results);
  others.reverse().forEach((results, i) => {
    const wrong = expected.findIndex((value, at) => !Object.is(results[at], value));
    expect(wrong, `${prepared[i].backend} on ${input}`).toBe(-1);
  });
}

test.each([1, 16, 32, 64, 128])("formulas on %d bits agree with reference", (w) => {
  const random = Dice.seeded(w + Number(process.env.SEED ?? 0));
  const type = bits(w, { signed: w % 3 === 1 });
  const runs = Array.from({ length: Number(process.env.RUNS ?? 60) }, () => formula(random, w, 4));
  const { prepared } = machineOf(type, runs, []);
  const value = () => plainOf(type, random.int(0, 1) ? anyOf(random, w) : random.pick(edgesOf(w)));
  for (let i = 0; i < 16; i++) expectAgreement(prepared, [value(), value()]);
});

test.each([vm.float32, vm.float64])("each operator on $name agrees with reference", (type) => {
  const values = [0, -0, 1, -2.5, 3.5, 0.1, 2 ** 31, -(2 ** 63), 1e38, 5e-324, Infinity, NaN].map(
    (x) => plainOf(type, x),
  );
  const methods = (names) => names.split(" ");
  const runs = [
    ...methods("add sub mul div rem min max neg abs sqrt floor ceil trunc nearest").map(
      (name) => (a, b) => a[name](b),
    ),
    ...methods("eq ne lt le gt ge isNaN isFinite").map(
      (name) => (a, b) => type(Number(a[name](b))),
    ),
    ...[7, 32, 33, 64].flatMap((w) => [
      (a) => a.toIntU(w).toFloatU().toFloat(a.precision),
      (a) => a.toIntS(w).toFloatS().toFloat(a.precision),
    ]),
    (a) => a.asBits().xor(1).asFloat(),
  ];
  const { prepared } = machineOf(type, runs, [-0, 3]);
  for (const a of values) for (const b of values) expectAgreement(prepared, [a, b]);
});
