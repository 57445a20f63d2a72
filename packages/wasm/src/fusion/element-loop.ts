import { i32, type Body, type I32 } from "#core/wasm/index";
import { emitLoop, WIDTH, type Elements, type Write } from "./emit.ts";
import type { ElementOperator, ElementType, Scalar } from "./operator.ts";
import { elementOperators } from "./operators.ts";

export type ElementOperatorName<T extends ElementType> = T extends ElementType
  ? keyof (typeof elementOperators)[T] & string
  : never;

/** An array in linear memory. A read gives what the loop last wrote to it, without a load. */
export interface ElementArray {
  read(): Elements;
  write(value: Elements): void;
}

/**
 * Gathers element-wise operations and emits them as one SIMD loop. What is never written to an
 * array lives in registers only. Each operator rounds by itself, so floats stay bit-exact.
 */
export class ElementLoop {
  readonly #values: Elements[] = [];
  readonly #arrays: { type: ElementType; address: I32 }[] = [];
  readonly #writes = new Map<object, Write>();

  /** `address` is used more than once: pass a local or a constant. */
  array(type: ElementType, address: I32): ElementArray {
    const array = { type, address };
    let contents: Elements | undefined;
    this.#arrays.push(array);
    return {
      read: () => (contents ??= this.#add({ kind: "load", type, address })),
      write: (value) => {
        if (value.type !== type) throw new TypeError(`cannot write ${value.type} to ${type}`);
        contents = value;
        this.#writes.set(array, { address, value });
      },
    };
  }

  /** The same value in every element. It is evaluated once, where the loop is emitted. */
  splat<T extends ElementType>(type: T, value: Scalar<T>): Elements {
    return this.#add({ kind: "splat", type, value });
  }

  /** Applies an operator of your own, or one of `elementOperators` by its name. */
  apply(name: ElementOperatorName<ElementType> | ElementOperator, a: Elements, b = a): Elements {
    const table: Partial<Record<string, ElementOperator>> = elementOperators[a.type];
    const operator = typeof name === "string" ? table[name] : name;
    if (!operator || a.type !== b.type || (operator.input ?? a.type) !== a.type) {
      const what =
        typeof name === "string"
          ? `there is no element-wise ${name} of`
          : "the operator does not take";
      throw new TypeError(`${what} ${a.type} and ${b.type}`);
    }
    return this.#add({ kind: "apply", type: operator.result, operator, args: [a, b] });
  }

  /** Whether no written array overlaps another array: part of the guard of a fused loop. */
  disjoint(count: I32): I32 {
    let apart = i32(1);
    this.#arrays.forEach((a, index) => {
      for (const b of this.#arrays.slice(0, index)) {
        if (!this.#writes.has(a) && !this.#writes.has(b)) continue;
        const [aEnd, bEnd] = [a, b].map(({ type, address }) => address.add(count.mul(WIDTH[type])));
        apart = apart.and(aEnd!.leU(b.address).or(bEnd!.leU(a.address)));
      }
    });
    return apart;
  }

  /** Every load of an element precedes every store to it, so an output may be an input exactly. */
  emit(f: Body, count: I32): void {
    const writes = [...this.#writes.values()];
    const needed = new Set(writes.map(({ value }) => value));
    for (const value of needed) {
      if (value.kind === "apply") for (const arg of value.args) needed.add(arg);
    }
    const values = this.#values.filter((value) => needed.has(value));
    if (writes.length > 0) emitLoop(f, values, writes, count);
  }

  #add(value: Elements): Elements {
    this.#values.push(value);
    return value;
  }
}
