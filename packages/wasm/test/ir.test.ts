import * as ir from "#wasm";
import * as opcodes from "#core/wasm/ir/opcodes";
import { expect, test } from "vitest";
import { apply } from "#core/wasm/ir/expression";
import { f64, f64x2, func, global, hostFunc, i32, i64, kernels, mem, param } from "#wasm";
import { compiled, heap } from "./support.ts";

const scale = func(
  "scale",
  [param("at", i32), param("bytes", i32), param("by", f64)],
  [],
  (f, at, bytes, by) => {
    const both = f.let(f64x2.splat(by), "both");
    const done = f.for(0, bytes.and(-16), 16, (i) => {
      f.set(mem.v128(at.add(i)), f64x2.mul(mem.v128(at.add(i)), both));
    });
    f.if(done.ltU(bytes), () => {
      f.set(mem.f64(at.add(done)), mem.f64(at.add(done)).mul(by));
    });
  },
);

test("a SIMD kernel works on the heap", () => {
  const at = heap.alloc(32);
  heap.f64.set([1, 2, 3, 4], at / 8);
  compiled(scale)(at, 24, 1.5);
  expect([...heap.f64.subarray(at / 8, at / 8 + 4)]).toEqual([1.5, 3, 4.5, 4]);
});

test("a listing reads like C", () => {
  expect(ir.printModule({ scale })).toMatchInlineSnapshot(`
    "func scale(i32 at, i32 bytes, f64 by) {
      v128 both = f64x2.splat(by)
      i32 i = 0
      i32 end = bytes & -16
      done: {
        if (!(i <u end)) break done
        again: loop {
          v128[at + i] = f64x2.mul(v128[at + i], both)
          i = i + 16
          if (i <u end) continue again
        }
      }
      if (i <u bytes) {
        f64[at + i] = f64[at + i] * by
      }
    }
    "
  `);
});

const tables = Object.entries(opcodes).filter(([name]) => name.endsWith("Operators"));

test.each(tables)("%s have distinct opcodes and the types that the engine expects", (_, table) => {
  const signatures = Object.entries(table as Record<string, opcodes.Signature>);
  expect(new Set(signatures.map(([, { code }]) => code)).size).toBe(signatures.length);
  const all = func("all", [], [], (f) => {
    for (const [name, signature] of signatures) f.let(apply(name, signature, [1, 1, 1]));
  });
  expect(WebAssembly.validate(ir.encodeModule({ all }))).toBe(true);
});

// A wrong opcode with the right types still validates, so each lane is held to a scalar operator.
test.each([
  ["i32x4", "i32", 4, [-7, 3, 3, 1 << 30], [2, 3, -5, 9]],
  ["i64x2", "i64", 2, [-7, 3], [2, -5]],
  ["f64x2", "f64", 2, [-7.5, 3.25], [2, 3.25]],
] as const)("%s does to each lane what %s does", (shape, type, count, a, b) => {
  const scalars: Record<string, opcodes.Signature> = opcodes[`${type}Operators`];
  const lanes = ir[shape] as typeof f64x2;
  const vector = (values: readonly number[]) =>
    values.reduce((v, value, lane) => lanes.withLane(v, lane, value), ir.v128(0n));
  for (const [name, signature] of Object.entries(opcodes[`${shape}Operators`])) {
    const scalar = scalars[name];
    if (!scalar) continue;
    const shift = name.startsWith("sh");
    const result = apply(name, signature, [vector(a), shift ? 2 : vector(b)]) as ir.V128;
    const compares = /^(eq|ne|[lg][te][SU]?)$/.test(name);
    for (let lane = 0; lane < count; lane++) {
      const expected = apply(name, scalar, [a[lane]!, shift ? 2 : b[lane]!]);
      const actual = compares
        ? ir.i32x4.lane(result, (lane * 4) / count).and(1)
        : lanes.lane(result, lane);
      const both = func("both", [], [expected, actual], (f) => f.return(expected, actual));
      const [x, y] = compiled(both)() as unknown[];
      expect(y, `${name}, lane ${lane}`).toBe(x);
    }
  }
});

test.each([0n, 63n, 64n, -64n, -65n, 1n << 31n, -(1n << 31n) - 1n, (1n << 63n) - 1n, -(1n << 63n)])(
  "the constant %d survives encoding",
  (value) => {
    expect(compiled(func("constant", [], [i64], (f) => f.return(value)))()).toBe(value);
  },
);

test("functions call the host and share globals", () => {
  const twice = hostFunc("twice", [i32], [i32]);
  const total = global("total", i32);
  const add = func("add", [i32], [i32], (f, n) => {
    f.set(total, total.add(f.call(twice, n)[0]));
    f.return(total);
  });
  const host = () => ({ twice: (n: number) => 2 * n });
  const instance = kernels(() => ({ add }), host).on(heap);
  expect([instance.add(1), instance.add(20)]).toEqual([2, 42]);
});

test("a deep expression needs no recursion", () => {
  let sum = i32(0);
  for (let i = 0; i < 30_000; i++) sum = sum.add(1);
  expect(compiled(func("deep", [], [i32], (f) => f.return(sum)))()).toBe(30_000);
});

test("a mistake names its function", () => {
  const build = (body: (f: ir.Body) => void) => () =>
    ir.encodeModule({ wrong: func("wrong", [], [], body) });
  expect(build((f) => f.open("loop", "spin"))).toThrow("in function wrong, loop spin has no end");
  expect(build((f) => f.return(1))).toThrow("a return needs 0 values, but has 1");
  expect(build((f) => f.let(i32(1).add(i64(1) as never)))).toThrow("expected i32, but got i64");
});
