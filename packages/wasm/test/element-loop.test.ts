import fc from "fast-check";
import { expect, test } from "vitest";
import { compileFunction, float64, onPlainValues } from "#core";
import { ElementLoop, elementOperator, f64, func, i32, i64, type ElementOperatorName } from "#wasm";
import { compiled, heap } from "./support.ts";

const wrap = (n: bigint) => BigInt.asIntN(64, n);
const comparisons = <T>() => ({
  eq: (a: T, b: T) => Number(a === b),
  ne: (a: T, b: T) => Number(a !== b),
  lt: (a: T, b: T) => Number(a < b),
  le: (a: T, b: T) => Number(a <= b),
  gt: (a: T, b: T) => Number(a > b),
  ge: (a: T, b: T) => Number(a >= b),
});
const meanings = {
  int: {
    add: (a: bigint, b: bigint) => wrap(a + b),
    sub: (a: bigint, b: bigint) => wrap(a - b),
    mul: (a: bigint, b: bigint) => wrap(a * b),
    div: (a: bigint, b: bigint) => wrap(a / b),
    rem: (a: bigint, b: bigint) => a % b,
    neg: (a: bigint) => wrap(-a),
    toFloat: Number,
    ...comparisons<bigint>(),
  },
  float: {
    add: (a: number, b: number) => a + b,
    sub: (a: number, b: number) => a - b,
    mul: (a: number, b: number) => a * b,
    div: (a: number, b: number) => a / b,
    rem: (a: number, b: number) => a % b,
    neg: (a: number) => -a,
    toInt: (a: number) =>
      a >= 2 ** 63 ? 2n ** 63n - 1n : BigInt(Math.trunc(Math.max(a, -(2 ** 63))) || 0),
    ...comparisons<number>(),
  },
  bool: {
    and: (a: number, b: number) => a & b,
    or: (a: number, b: number) => a | b,
    eq: (a: number, b: number) => Number(a === b),
    ne: (a: number, b: number) => a ^ b,
    not: (a: number) => 1 - a,
  },
};

const SIZE = 40;
const types = ["int", "int", "float", "float", "bool", "bool"] as const;
const addresses = types.map(() => heap.alloc(8 * SIZE));
const views = types.map((type, n) => {
  const View = { int: BigInt64Array, float: Float64Array, bool: Uint8Array }[type];
  return new View(heap.u8.buffer, addresses[n], SIZE);
});
const int = fc.oneof(
  fc.bigInt(-3n, 12n),
  fc.constantFrom(-1n, -(2n ** 63n)),
  fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
);
const element = { int, float: fc.oneof(fc.double(), fc.nat(4)), bool: fc.nat(1) };
const contents = fc.tuple(
  ...types.map((type) =>
    fc.array<number | bigint>(element[type], { minLength: SIZE, maxLength: SIZE }),
  ),
);
const step = fc.record({ from: fc.nat(5), op: fc.nat(), to: fc.nat(1), splat: fc.boolean() });

test("a fused loop gives what its operations give one after another", () => {
  const steps = fc.array(step, { minLength: 1, maxLength: 8 });
  const agrees = fc.property(contents, steps, fc.nat(SIZE), (initial, steps, count) => {
    const expected = initial.map((values) => [...values]);
    const loop = new ElementLoop();
    const arrays = types.map((type, n) => loop.array(type, i32(addresses[n]!)));
    for (const { from, op, to, splat } of steps) {
      const type = types[from]!;
      const entries = Object.entries(meanings[type]);
      const [name, meaning] = entries[op % entries.length]!;
      const constant = initial[from]![0]!;
      const scalar = { int: i64, float: f64, bool: i32 }[type](constant as number);
      const right = splat ? loop.splat(type, scalar) : arrays[from ^ 1]!.read();
      const result = loop.apply(name as ElementOperatorName<"int">, arrays[from]!.read(), right);
      const target = types.indexOf(result.type) + to;
      arrays[target]!.write(result);
      for (let i = 0; i < count; i++) {
        const [a, b] = [expected[from]![i], splat ? constant : expected[from ^ 1]![i]];
        fc.pre(b !== 0n || (name !== "div" && name !== "rem"));
        expected[target]![i] = meaning(a as never, b as never);
      }
    }
    views.forEach((view, n) => view.set(initial[n] as never));
    compiled(func("fused", [i32], [], (f, n) => loop.emit(f, n)))(count);
    expect(views.map((view) => [...view])).toEqual(expected);
  });
  fc.assert(agrees, { numRuns: 300 });
});

test("the guard refuses only an overlap with a written array", () => {
  const disjoint = compiled(
    func("disjoint", [i32, i32, i32], [i32], (f, a, b, sum) => {
      const loop = new ElementLoop();
      const [x, y] = [loop.array("float", a).read(), loop.array("float", b).read()];
      loop.array("float", sum).write(loop.apply("add", x, y));
      f.return(loop.disjoint(i32(4)));
    }),
  );
  expect([disjoint(0, 0, 32), disjoint(64, 96, 32)]).toEqual([1, 1]);
  expect([disjoint(0, 64, 24), disjoint(0, 64, 40), disjoint(0, 64, 64)]).toEqual([0, 0, 0]);
});

const own = {
  clamp: elementOperator("float", "float", (x, top) => (x.gt(top) ? top : x.abs().sqrt().add(1))),
  mix: elementOperator("int", "int", (a, b) => a.xor(a.shrU(7)).mul(5).add(b.shl(3))),
  isRound: elementOperator("int", "bool", (a, b) => a.remU(3).eq(0) && a.ltS(b)),
  implies: elementOperator("bool", "bool", (a, b) => !a || b),
};

test.each(Object.entries(own))(
  "%s, written on typed values, is the same as SIMD and as JavaScript",
  (name, operator) => {
    const from = types.indexOf(operator.input!);
    const to = types.indexOf(operator.result);
    const loop = new ElementLoop();
    const [a, b] = [from, from + 1].map((n) => loop.array(types[n]!, i32(addresses[n]!)).read());
    loop.array(operator.result, i32(addresses[to]!)).write(loop.apply(operator, a!, b));
    const kernel = compiled(func("own", [i32], [], (f, n) => loop.emit(f, n)));
    const forms = [onPlainValues(operator.typed), compileFunction(operator.typed)] as ((
      ...x: unknown[]
    ) => unknown)[];
    const plain = (x: unknown) => (operator.input === "bool" ? x === 1 : x);
    const agrees = fc.property(contents, (initial) => {
      views.forEach((view, n) => view.set(initial[n] as never));
      kernel(SIZE);
      const got = [...views[to]!].map((x) => (operator.result === "bool" ? x === 1 : x));
      for (const form of forms) {
        expect(initial[from]!.map((x, i) => form(plain(x), plain(initial[from + 1]![i])))).toEqual(
          got,
        );
      }
    });
    fc.assert(agrees, { numRuns: 20 });
    expect(operator.simd !== undefined).toBe(name !== "isRound");
  },
);

test("an operator that cannot be traced says why", () => {
  const sine = elementOperator("float", "float", (x) => float64(Math.sin(x.toNumber())));
  expect(() => sine.simd).toThrow(/cannot be compiled: it asks for a JavaScript number/);
});
