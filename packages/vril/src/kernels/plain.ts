/** The kernels in plain TypeScript: what `reference` runs. */
import type { Memory } from "../machine/memory.ts";
import type { Operator } from "../values/operator.ts";
import { WIDTH, type Scalar, type ValueType } from "../values/types.ts";

/** The loops behind the vector instructions. `out`, `a`, `b` and `at` are heap addresses. */
export interface Kernels {
  /** `out[i] = operator(a[i], b[i])`. An output may be an input, but may not overlap it otherwise. */
  map(memory: Memory, operator: Operator, count: number, out: number, a: number, b: number): void;
  fill(memory: Memory, type: ValueType, count: number, out: number, value: Scalar): void;
  /** Whether every bool is `value`. */
  all(memory: Memory, count: number, at: number, value: boolean): boolean;
}

export const plainKernels: Kernels = {
  map(memory, { input, result, apply }, count, out, a, b) {
    const [from, to] = [WIDTH[input], WIDTH[result]];
    for (let i = 0; i < count; i++) {
      const value = apply(memory.read(input, a + i * from), memory.read(input, b + i * from));
      memory.write(out + i * to, value);
    }
  },
  fill(memory, type, count, out, value) {
    const width = WIDTH[type];
    for (let i = 0; i < count; i++) memory.write(out + i * width, value);
  },
  all(memory, count, at, value) {
    for (let i = 0; i < count; i++) if (memory.read("bool", at + i) !== value) return false;
    return true;
  },
};
