import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Heap } from "#wasm";
import { kernelsFor } from "../src/kernels/index.ts";
import { MAX_U128 } from "../src/numbers/amount.ts";
import { operators, ROOT_SCALE, squareRoot, type Operator } from "../src/numbers/arithmetic.ts";
import { packItems, unpackItems } from "../src/numbers/items.ts";
import { hardPair, nearSquare, u128 } from "./amounts.ts";

function bench(wasm: boolean) {
  const heap = Heap.acquire({ wasm });
  return {
    heap,
    kernels: kernelsFor(heap),
    put(items: bigint[]) {
      const address = heap.alloc(16 * items.length);
      heap.u8.set(packItems(items), address);
      return address;
    },
    get: (address: number, count: number) =>
      unpackItems(heap.u8.subarray(address, address + 16 * count)),
  };
}

const [plain, wasm] = [bench(false), bench(true)];

/** Runs `job` on both tables, and returns what they agree on. */
function agreed<T>(job: (on: typeof plain) => T): T {
  const [expected, actual] = [job(plain), job(wasm)];
  plain.heap.reset();
  wasm.heap.reset();
  expect(actual).toEqual(expected);
  return expected;
}

const pairs = fc.array(fc.oneof(fc.tuple(u128, u128), hardPair), { maxLength: 40, size: "max" });
const ascending = (items: bigint[]) => [...new Set(items)].sort((a, b) => (a < b ? -1 : 1));
/** Two ascending lists drawn from one pool, in runs, so that both overlaps and long gaps occur. */
const labelLists = fc
  .tuple(
    fc.array(u128, { maxLength: 120, size: "max" }),
    fc.array(fc.nat(3), { minLength: 1 }),
    fc.integer({ min: 1, max: 30 }),
  )
  .map(([pool, owners, run]) =>
    [1, 2].map((side) =>
      ascending(pool).filter((_, i) => owners[Math.floor(i / run) % owners.length] & side),
    ),
  );

describe("the WebAssembly kernels match the plain ones", () => {
  it("really has two tables", () => {
    expect([plain.heap.memory, wasm.heap.memory]).toEqual([undefined, expect.anything()]);
  });

  it.each(Object.keys(operators) as Operator[])("%s, item by item", (name) => {
    const property = fc.property(pairs, (items) => {
      agreed(({ kernels, put, get }) =>
        items.map(([x, y]) => {
          const a = put([x]);
          return [kernels[name](a, put([y]), 16, 1), get(a, 1)];
        }),
      );
    });
    fc.assert(property, { numRuns: name === "mul" || name === "div" ? 800 : 100 });
  });

  it("mul, for products on and beside a whole result, up to and past its short way", () => {
    const near = fc.tuple(
      fc.bigInt(0n, 2n ** 84n),
      fc.integer({ min: 0, max: 84 }),
      fc.bigInt(0n, 2n ** 100n),
      fc.integer({ min: 0, max: 99 }),
    );
    const property = fc.property(fc.array(near, { minLength: 50, maxLength: 50 }), (rows) => {
      const items = rows.flatMap(([result, cut, factor, shift]) => {
        const b = (factor >> BigInt(shift)) + 1n;
        const a = ((result >> BigInt(cut)) * 10n ** 18n) / b;
        return a < MAX_U128
          ? [
              [a, b],
              [a + 1n, b],
              [b, a],
            ]
          : [];
      });
      agreed(({ kernels, put, get }) => {
        const [a, b] = [0, 1].map((side) => put(items.map((pair) => pair[side])));
        return [kernels.mul(a, b, 16, items.length), get(a, items.length)];
      });
    });
    fc.assert(property, { numRuns: 300 });
  });

  it.each(Object.keys(operators) as Operator[])("%s stops at the same item", (name) => {
    const property = fc.property(pairs, fc.constantFrom(0, 16), (items, stride) => {
      agreed(({ kernels, put, get }) => {
        const [a, b] = [put(items.map(([x]) => x)), put(items.map(([, y]) => y))];
        return [kernels[name](a, b, stride, items.length), get(a, items.length)];
      });
    });
    fc.assert(property, { numRuns: 40 });
  });

  it("sqrt, which is the floor of the true root", () => {
    const inputs = fc.array(fc.oneof(u128, nearSquare), { maxLength: 40, size: "max" });
    const property = fc.property(inputs, (items) => {
      agreed(({ kernels, put, get }) => {
        const a = put(items);
        kernels.sqrt(a, items.length);
        return get(a, items.length);
      });
      const wrong = items.filter((x) => {
        const root = squareRoot(x) / ROOT_SCALE;
        return root ** 2n > x || (root + 1n) ** 2n <= x;
      });
      expect(wrong).toEqual([]);
    });
    fc.assert(property, { numRuns: 400, examples: [[[0n, 1n, 2n, 3n, MAX_U128]]] });
  });

  it.each(["sum", "least", "greatest"] as const)("%s", (name) => {
    fc.assert(
      fc.property(u128, fc.array(u128), (start, items) => {
        agreed(({ kernels, put, get }) => {
          const into = put([start]);
          return [kernels[name](into, put(items), items.length), get(into, 1)];
        });
      }),
    );
  });

  it("ascending", () => {
    fc.assert(
      fc.property(fc.array(u128), fc.array(u128), (head, tail) => {
        const items = [...ascending(head), ...tail];
        const fall = items.findIndex((x, i) => i > 0 && items[i - 1] >= x);
        const prefix = agreed(({ kernels, put }) => kernels.ascending(put(items), items.length));
        expect(prefix).toBe(fall < 0 ? items.length : fall);
      }),
    );
  });

  it("union", () => {
    fc.assert(
      fc.property(labelLists, ([a, b]) => {
        const union = agreed(({ kernels, put, get }) => {
          const into = put([...a, ...b]);
          return get(into, kernels.union(into, put(a), a.length, put(b), b.length));
        });
        expect(union).toEqual(ascending([...a, ...b]));
      }),
    );
  });

  it("the joins", () => {
    fc.assert(
      fc.property(labelLists, ([a, b]) => {
        const { kept } = agreed(({ heap, kernels, put, get }) => {
          const pairs = heap.alloc(8 * a.length);
          const count = kernels.match(pairs, put(a), a.length, put(b), b.length);
          const [replaced, added, kept, other] = [put(a), put(a), put(a), put(b.toReversed())];
          kernels.replace(replaced, other, pairs, count);
          kernels.keep(kept, pairs, count);
          return {
            done: kernels.accumulate(added, other, pairs, count),
            added: get(added, a.length),
            replaced: get(replaced, a.length),
            kept: get(kept, count),
          };
        });
        expect(kept).toEqual(a.filter((label) => b.includes(label)));
      }),
      { numRuns: 200 },
    );
  });
});
