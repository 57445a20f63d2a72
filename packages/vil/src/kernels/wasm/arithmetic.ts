import { func, i32, wide, type Body, type Func, type Wide } from "#wasm";
import { ONE } from "../../numbers/amount.ts";
import type { Operator } from "../../numbers/arithmetic.ts";
import { ITEM_BYTES } from "../../numbers/items.ts";
import { mulDiv, multiply, squareRoot, type Fail } from "./fixed-point.ts";
import { copyItem, ints, itemAt, load, store } from "./items.ts";

/** Each operator of ../../numbers/arithmetic.ts again, as code for one item. */
export const lowered: Record<Operator, (f: Body, a: Wide, b: Wide, fail: Fail) => Wide> = {
  add(f, a, b, fail) {
    const sum = wide.add(f, a, b);
    // Only top bits can overflow, and testing them first keeps the comparison off the usual path.
    f.if(a.hi.or(b.hi).ltS(0), () => {
      fail(wide.ltU(sum, a));
    });
    return sum;
  },
  sub(f, a, b, fail) {
    fail(wide.ltU(a, b));
    return wide.sub(f, a, b);
  },
  ssb: (f, a, b) => wide.choose(f.let(wide.ltU(a, b)), wide.constant(0n), wide.sub(f, a, b)),
  mul: multiply,
  div: (f, a, b, fail) => mulDiv(f, a, wide.constant(ONE), b, fail),
  min: (f, a, b) => wide.choose(f.let(wide.ltU(a, b)), a, b),
  max: (f, a, b) => wide.choose(f.let(wide.ltU(a, b)), b, a),
};

const elementWise = (name: Operator): Func<["i32", "i32", "i32", "i32"], ["i32"]> =>
  func(name, ints("a", "b", "stride", "count"), [i32], (f, a, b, stride, count) => {
    const done = f.for(0, count, 1, (_, exit) => {
      const result = lowered[name](f, load(f, a), load(f, b), (failed) => {
        f.brIf(exit, failed);
      });
      store(f, a, result);
      f.set(a, a.add(ITEM_BYTES));
      f.set(b, b.add(stride));
    });
    f.return(done);
  });

const reduction = (name: string, operator: Operator): Func<["i32", "i32", "i32"], ["i32"]> =>
  func(name, ints("into", "a", "count"), [i32], (f, into, a, count) => {
    const start = load(f, into);
    const total = { lo: f.let(start.lo, "lo"), hi: f.let(start.hi, "hi") };
    const done = f.for(0, count, 1, (_, exit) => {
      const next = lowered[operator](f, total, load(f, a), (failed) => {
        f.brIf(exit, failed);
      });
      f.set(total.lo, next.lo);
      f.set(total.hi, next.hi);
      f.set(a, a.add(ITEM_BYTES));
    });
    store(f, into, total);
    f.return(done);
  });

export const arithmeticKernels = {
  add: elementWise("add"),
  sub: elementWise("sub"),
  ssb: elementWise("ssb"),
  mul: elementWise("mul"),
  div: elementWise("div"),
  min: elementWise("min"),
  max: elementWise("max"),
  sum: reduction("sum", "add"),
  least: reduction("least", "min"),
  greatest: reduction("greatest", "max"),

  sqrt: func("sqrt", ints("a", "count"), [], (f, a, count) => {
    f.for(0, count, 1, () => {
      store(f, a, squareRoot(f, load(f, a)));
      f.set(a, a.add(ITEM_BYTES));
    });
  }),

  fill: func("fill", ints("a", "item", "count"), [], (f, a, item, count) => {
    f.for(0, count, 1, (i) => {
      copyItem(f, itemAt(a, i), item);
    });
  }),
};
