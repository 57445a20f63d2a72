/** The kernels in WebAssembly, on 128-bit vectors. Each is compiled when it is first needed. */
import { ElementLoop, func, i32, i8x16, kernels, mem, param } from "#wasm";
import type { ElementOperator, ElementType, Func, I32, Kernels as Module } from "#wasm";
import type { Operator } from "../values/operator.ts";
import { isCopy } from "../values/operators.ts";
import { WIDTH } from "../values/types.ts";
import { plainKernels, type Kernels } from "./plain.ts";
import { mapStrings } from "./strings.ts";

const [count, out, a, b] = ["count", "out", "a", "b"].map((name) => param(name, i32));
const MAP_PARAMS = [count!, out!, a!, b!] as const;

const scans = new WeakMap<ElementOperator, Func<["i32", "i32"], ["i32"]>>();

/** Whether any of `count` divisors meets the condition `traps`. Only a division of ints has one. */
export function anyTraps(traps: ElementOperator): Func<["i32", "i32"], ["i32"]> {
  if (scans.has(traps)) return scans.get(traps)!;
  const scan = func("anyTraps", [count!, b!], [i32], (f, count, divisors) => {
    f.block("found", (found) => {
      const pairs = f.for(0, count.and(-2), 2, (i) => {
        const pair = mem.v128(divisors.add(i.shl(3)));
        f.brIf(found, traps.simd!(pair, pair).anyTrue());
      });
      f.for(pairs, count, 1, (i) => {
        const last = f.let(mem.i64(divisors.add(i.shl(3))), "last") as never;
        f.brIf(found, traps.scalar(f, last, last) as I32);
      });
      f.return(0);
    });
    f.return(1);
  });
  scans.set(traps, scan);
  return scan;
}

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

type MapModule = Module<{ map: Func<["i32", "i32", "i32", "i32"], ["i32"]> }>;
const maps = new Map<Operator, MapModule>();
const tests = kernels(() => ({ allAre }));

/** Its kernel gives 0, and does nothing, if the operator would trap. */
function mapModule(operator: Operator, element: ElementOperator): MapModule {
  const { input, result, arity } = operator;
  const map = func(`map_${input}`, MAP_PARAMS, [i32], (f, count, out, a, b) => {
    if (element.traps) {
      f.if(f.call(anyTraps(element.traps), count, b)[0], () => {
        f.return(0);
      });
    }
    const loop = new ElementLoop();
    const [x, y] = [a, b].map((at) => loop.array(input as ElementType, at).read());
    loop.array(result as ElementType, out).write(loop.apply(element, x!, arity === 1 ? x : y));
    loop.emit(f, count);
    f.return(1);
  });
  const module = kernels(() => ({ map }));
  maps.set(operator, module);
  return module;
}

export const simdKernels: Kernels = {
  map(memory, operator, count, out, a, b) {
    const [{ heap }, { input, element }] = [memory, operator];
    if (input === "string") mapStrings(memory, operator, count, out, a, b);
    else if (isCopy(operator)) heap.u8.copyWithin(out, a, a + count * WIDTH[input]);
    else if (
      !element ||
      !(maps.get(operator) ?? mapModule(operator, element)).on(heap).map(count, out, a, b)
    ) {
      // The plain kernel also says what is wrong with a zero divisor.
      plainKernels.map(memory, operator, count, out, a, b);
    }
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
