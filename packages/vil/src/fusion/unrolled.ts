/**
 * What each instruction computes when every amount is a pair of WebAssembly locals, and a short
 * vector is a list of them. Nothing here checks a type or a position: a loop is fused only after an
 * item of the same shapes has run through it.
 */
import type { Op } from "#core";
import { func, i32, i64, param, wide, type Body, type Func, type Wide } from "#wasm";
import { arithmetic, BINARY, REDUCTIONS } from "../instructions/arithmetic.ts";
import { moves } from "../instructions/moves.ts";
import { structure } from "../instructions/structure.ts";
import { lowered } from "../kernels/wasm/arithmetic.ts";
import { squareRoot, type Fail } from "../kernels/wasm/fixed-point.ts";
import { ONE } from "../numbers/amount.ts";
import type { Operator } from "../numbers/arithmetic.ts";

/** A scalar, a vector or the empty value. */
export type Held = Wide | readonly Wide[] | null;

/** Thrown for a routine that cannot be fused. */
export class Unfusable extends Error {}

/** The most operations on amounts in one routine. */
const MAX_OPERATIONS = 2048;

/** Writes the arithmetic of one routine. It stands in for the context that an instruction reads. */
export class Calculator {
  readonly #f: Body;
  readonly #fail: Fail;
  #operations = 0;

  constructor(f: Body, fail: Fail) {
    this.#f = f;
    this.#fail = fail;
  }

  spend(): void {
    if (++this.#operations > MAX_OPERATIONS) throw new Unfusable();
  }

  apply(operator: Operator, a: Wide, b: Wide): Wide {
    this.spend();
    const f = this.#f;
    if (operator !== "mul" && operator !== "div") {
      return wide.hold(f, lowered[operator](f, a, b, this.#fail));
    }
    const factor = wholeFactor(operator, b);
    if (factor !== undefined) {
      const { low, high } = wide.mulFullU(f, a, wide.constant(factor));
      this.#fail(wide.isZero(high).eqz());
      return wide.hold(f, low);
    }
    const [lo, hi, failed] = f.call(LONG[operator], a.lo, a.hi, b.lo, b.hi);
    this.#fail(failed);
    return { lo, hi };
  }

  root(a: Wide): Wide {
    this.spend();
    const [lo, hi] = this.#f.call(ROOT, a.lo, a.hi);
    return { lo, hi };
  }
}

const constants = new WeakMap<Wide, bigint>();

export function constant(value: bigint): Wide {
  const held = wide.constant(value);
  constants.set(held, value);
  return held;
}

/** A product with a whole constant needs no division, and nor does a quotient by 0.5 or 0.001. */
function wholeFactor(operator: "mul" | "div", other: Wide): bigint | undefined {
  const value = constants.get(other);
  if (!value) return undefined;
  const [above, below] = operator === "mul" ? [value, ONE] : [ONE, value];
  return above % below === 0n ? above / below : undefined;
}

// These take hundreds of instructions, so a routine calls them.
const [LO, HI] = [param("lo", i64), param("hi", i64)];
const long = (operator: Operator): Func<["i64", "i64", "i64", "i64"], ["i64", "i64", "i32"]> =>
  func(operator, [LO, HI, LO, HI], [i64, i64, i32], (f, aLo, aHi, bLo, bHi) => {
    f.block("failed", (failed) => {
      const fail: Fail = (condition) => {
        f.brIf(failed, condition);
      };
      const { lo, hi } = lowered[operator](f, { lo: aLo, hi: aHi }, { lo: bLo, hi: bHi }, fail);
      f.return(lo, hi, 0);
    });
    f.return(i64(0), i64(0), 1);
  });
const LONG = { mul: long("mul"), div: long("div") };
const ROOT = func("sqrt", [LO, HI], [i64, i64], (f, lo, hi) => {
  const root = squareRoot(f, { lo, hi });
  f.return(root.lo, root.hi);
});

export const isVector = (value: Held): value is readonly Wide[] => Array.isArray(value);

/** A register that held a scalar for the first item may be empty for the second. */
export function scalar(value: Held | undefined): Wide {
  if (!value || isVector(value)) throw new Unfusable();
  return value;
}

export function vector(value: Held | undefined): readonly Wide[] {
  if (!value || !isVector(value)) throw new Unfusable();
  return value;
}

export function combined(operator: Operator, top: Held, other: Held, math: Calculator): Held {
  if (!isVector(top)) return math.apply(operator, scalar(top), scalar(other));
  return top.map((item, i) =>
    math.apply(operator, item, scalar(isVector(other) ? other[i] : other)),
  );
}

export function reduced(name: keyof typeof REDUCTIONS, value: Held, math: Calculator): Wide {
  const operator = ({ VSUM: "add", VMIN: "min", VMAX: "max" } as const)[name];
  const start = wide.constant(REDUCTIONS[name].start);
  return vector(value).reduce((total, item) => math.apply(operator, total, item), start);
}

/** It takes what the instruction reads, and gives what its `run` would. A whole stack is an array. */
export type Unrolled = (...reads: never[]) => unknown;

/** By the instruction's own `run`, so that a variant's never has one that was written for another. */
const table = new Map<Op["run"], { readonly op: Op; readonly unrolled: Unrolled }>();

export function unroll(op: Op | undefined, unrolled: Unrolled): void {
  table.set(op!.run, { op: op!, unrolled });
}

export const unrolledFor = (run: Op["run"]): ReturnType<typeof table.get> => table.get(run);

const ops: Readonly<Record<string, Op>> = { ...moves, ...structure, ...arithmetic };

for (const [name, { operator }] of Object.entries(BINARY)) {
  unroll(ops[name], (other: Held, top: Held, math: Calculator) =>
    combined(operator, top, other, math),
  );
}
for (const name of ["VSUM", "VMIN", "VMAX"] as const) {
  unroll(ops[name], (value: Held, math: Calculator) => reduced(name, value, math));
}
unroll(ops.SQRT, (top: Held, math: Calculator) =>
  isVector(top) ? top.map((item) => math.root(item)) : math.root(scalar(top)),
);
unroll(ops.LDD, (value: Held) => value);
unroll(ops.LDR, (value: Held) => value);
unroll(ops.LDM, (value: Held) => [value, null]);
unroll(ops.STR, (_old: Held, _register: number, stack: Held[]) => stack.pop());
unroll(ops.POPN, () => undefined);
unroll(ops.PKV, (values: Held[]) => values.map(scalar));
unroll(ops.UNPK, (stack: Held[]) => stack.push(...vector(stack.pop())));
unroll(ops.VPUSH, (list: Held, item: bigint) => [...vector(list), wide.constant(item)]);
unroll(ops.VPOP, (list: Held) => vector(list).slice(0, -1));
unroll(ops.ZEROS, (model: Held) => vector(model).map(() => wide.constant(0n)));
unroll(ops.ONES, (model: Held) => vector(model).map(() => wide.constant(ONE)));
