/** The kernels in WebAssembly, on 128-bit vectors. Each is compiled when it is first needed. */
import { ElementLoop, func, i32, i64, i64x2, i8x16, kernels, mem, param } from "#wasm";
import type { ElementType, Kernels as Module } from "#wasm";
import type { Operator } from "../values/operators.ts";
import { WIDTH } from "../values/types.ts";
import { plainKernels, type Kernels } from "./plain.ts";
import { mapStrings } from "./strings.ts";

const [count, out, a, b] = ["count", "out", "a", "b"].map((name) => param(name, i32));
const MAP_PARAMS = [count!, out!, a!, b!] as const;

export function dividesInts({ input, simd }: Operator): boolean {
  return input === "int" && (simd === "div" || simd === "rem");
}

/** Whether none of `count` ints is zero. */
export const noZero = func("noZero", [count!, a!], [i32], (f, count, a) => {
  const pairs = f.for(0, count.and(-2), 2, (i) => {
    f.if(i64x2.allTrue(mem.v128(a.add(i.shl(3)))).eqz(), () => {
      f.return(0);
    });
  });
  f.if(pairs.eq(count), () => {
    f.return(1);
  });
  f.return(mem.i64(a.add(pairs.shl(3))).ne(i64(0)));
});

/** Whether each of `count` bools is `value`. */
export const allAre = func("allAre", [count!, a!, param("value", i32)], [i32], (f, n, a, value) => {
  const wanted = f.let(i8x16.splat(value), "wanted");
  f.block("differs", (differs) => {
    const done = f.for(0, n.and(-16), 16, (i) => {
      f.brIf(differs, mem.v128(a.add(i)).xor(wanted).anyTrue());
    });
    f.for(done, n, 1, (i) => {
      f.brIf(differs, mem.u8(a.add(i)).ne(value));
    });
    f.return(1);
  });
  f.return(0);
});

type MapModule = Module<{ map: ReturnType<typeof func<typeof MAP_PARAMS, readonly []>> }>;
const maps = new Map<Operator, MapModule>();
const tests = kernels(() => ({ noZero, allAre }));

function mapModule(operator: Operator): MapModule {
  const { input, result, simd } = operator;
  const map = func(`${input}.${simd!}`, MAP_PARAMS, [], (f, count, out, a, b) => {
    const loop = new ElementLoop();
    const [x, y] = [a, b].map((at) => loop.array(input as ElementType, at).read());
    const unary = operator.apply.length === 1;
    loop
      .array(result as ElementType, out)
      .write(simd === "copy" ? x! : loop.apply(simd!, x!, unary ? x : y));
    loop.emit(f, count);
  });
  const module = kernels(() => ({ map }));
  maps.set(operator, module);
  return module;
}

export const simdKernels: Kernels = {
  map(memory, operator, count, out, a, b) {
    const { heap } = memory;
    if (operator.input === "string") mapStrings(memory, operator, count, out, a, b);
    else if (operator.simd === "copy")
      heap.u8.copyWithin(out, a, a + count * WIDTH[operator.input]);
    else if (!operator.simd || (dividesInts(operator) && !tests.on(heap).noZero(count, b))) {
      // The plain kernel also says what is wrong with a zero divisor.
      plainKernels.map(memory, operator, count, out, a, b);
    } else (maps.get(operator) ?? mapModule(operator)).on(heap).map(count, out, a, b);
  },
  fill(memory, type, count, out, value) {
    // A typed array's own fill is as fast as a kernel.
    const { heap } = memory;
    if (typeof value === "number") heap.f64.fill(value, out >>> 3, (out >>> 3) + count);
    else if (typeof value === "bigint") heap.i64.fill(value, out >>> 3, (out >>> 3) + count);
    else if (typeof value === "boolean") heap.u8.fill(Number(value), out, out + count);
    else plainKernels.fill(memory, type, count, out, value);
  },
  all: ({ heap }, count, at, value) => tests.on(heap).allAre(count, at, Number(value)) === 1,
};
