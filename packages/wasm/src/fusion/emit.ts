/** The code of an element loop: rounds of sixteen elements in SIMD, then the rest one by one. */
import {
  constantOf,
  f64x2,
  i16x8,
  i64x2,
  i8x16,
  i64,
  mem,
  select,
  type Body,
  type Expr,
  type I32,
  type Place,
  type V128,
} from "#core/wasm/index";
import type { ElementOperator, ElementType } from "./operator.ts";
import { TRUE_BYTES } from "./vector.ts";

/** One value for each element of a loop. */
export type Elements = { readonly type: ElementType } & (
  | { readonly kind: "load"; readonly address: I32 }
  | { readonly kind: "splat"; readonly value: Expr }
  | {
      readonly kind: "apply";
      readonly operator: ElementOperator;
      readonly args: readonly [Elements, Elements];
    }
);
type Applied = Extract<Elements, { kind: "apply" }>;

export interface Write {
  readonly address: I32;
  readonly value: Elements;
}

export const WIDTH = { int: 8, float: 8, bool: 1 };
const ELEMENT = { int: mem.i64, float: mem.f64, bool: mem.u8 };
/** Sixteen bools fill one vector, and sixteen numbers hide the cost of the loop's own branch. */
const ROUND = 16;

/** `values` are in the order of their definition. */
export function emitLoop(
  f: Body,
  values: readonly Elements[],
  writes: readonly Write[],
  count: I32,
): void {
  f.scope(() => {
    const scalars = new Map<Elements, Expr>();
    const vectors = new Map<Elements, V128>();
    for (const value of values) {
      if (value.kind !== "splat") continue;
      const scalar = f.once(value.value, "scalar");
      scalars.set(value, scalar);
      vectors.set(value, f.let(splat(value.type, scalar), "splat"));
    }
    const varying = values.filter(({ kind }) => kind !== "splat");
    const done = f.for(0, count.and(-ROUND), ROUND, (i) => {
      emitRound(f, varying, writes, vectors, i);
    });
    f.for(done, count, 1, (i) => {
      const element = (type: ElementType, address: I32): Place =>
        ELEMENT[type](address.add(i.mul(WIDTH[type])));
      for (const value of varying) {
        if (value.kind === "load") scalars.set(value, f.let(element(value.type, value.address)));
        if (value.kind !== "apply") continue;
        const [a, b] = value.args.map((arg) => scalars.get(arg) as never);
        scalars.set(value, f.let(value.operator.scalar(f, a!, b!)));
      }
      for (const { address, value } of writes) {
        f.set(element(value.type, address), scalars.get(value)!);
      }
    });
  });
}

/** No operator makes a number of a bool, so the numbers go first, in pairs, and the bools last. */
function emitRound(
  f: Body,
  values: readonly Elements[],
  writes: readonly Write[],
  vectors: Map<Elements, V128>,
  i: I32,
): void {
  const cursors = new Map<I32, I32>();
  const vectorAt = (type: ElementType, address: I32, offset: number): Place<"v128"> => {
    if (!cursors.has(address)) cursors.set(address, f.let(address.add(i.mul(WIDTH[type])), "at"));
    return mem.v128(cursors.get(address)!, offset);
  };
  const compute = (some: readonly Elements[], offset: number): void => {
    for (const value of some) {
      if (value.kind === "splat") continue;
      const { kind, type } = value;
      const vector =
        kind === "load" ? vectorAt(type, value.address, offset) : simd(f, value, vectors);
      vectors.set(value, f.let(vector, "v"));
    }
  };
  const store = (bools: boolean, offset: number): void => {
    for (const { address, value } of writes) {
      if ((value.type === "bool") !== bools) continue;
      f.set(vectorAt(value.type, address, offset), vectors.get(value)!);
    }
  };
  const fromNumbers = (value: Elements): boolean =>
    (value.kind === "apply" ? value.args[0] : value).type !== "bool";
  const numeric = values.filter(fromNumbers);
  const comparisons = numeric.filter(({ type }) => type === "bool");

  /** Does `count` elements, and returns the mask of each comparison, narrowed to one vector. */
  const span = (first: number, count: number): V128[] => {
    if (count === 2) {
      compute(numeric, 8 * first);
      store(false, 8 * first);
      return comparisons.map((value) => vectors.get(value)!);
    }
    const [low, high] = [span(first, count / 2), span(first + count / 2, count / 2)];
    const { narrowS } = count === ROUND ? i8x16 : i16x8;
    return low.map((mask, n) => f.let(narrowS(mask, high[n]!), "mask"));
  };
  span(0, ROUND).forEach((mask, n) => vectors.set(comparisons[n]!, mask.and(TRUE_BYTES)));
  compute(
    values.filter((value) => !fromNumbers(value)),
    0,
  );
  store(true, 0);
}

function simd(f: Body, value: Applied, vectors: ReadonlyMap<Elements, V128>): V128 {
  const { operator, args, type } = value;
  const [a, b] = [vectors.get(args[0])!, vectors.get(args[1])!];
  const known = args.map((arg) => (arg.kind === "splat" ? constantOf(arg.value) : undefined));
  if (operator.simd) return operator.simd(a, b, { f, known });
  const { lane } = args[0].type === "int" ? i64x2 : f64x2;
  const operand = (arg: Elements, n: number): Expr =>
    arg.kind === "splat" && constantOf(arg.value) !== undefined
      ? arg.value
      : f.let(lane(vectors.get(arg)!, n) as Expr, "lane");
  const [low, high] = [0, 1].map((n) => {
    const result = operator.scalar(f, operand(args[0], n) as never, operand(args[1], n) as never);
    return type === "bool" ? select(result as I32, i64(-1), 0) : result;
  });
  return type === "float"
    ? f64x2.withLane(splat(type, low!), 1, high as Expr<"f64">)
    : i64x2.withLane(splat("int", low!), 1, high as Expr<"i64">);
}

function splat(type: ElementType, value: Expr): V128 {
  if (type === "int") return i64x2.splat(value as Expr<"i64">);
  if (type === "float") return f64x2.splat(value as Expr<"f64">);
  return i8x16.splat(value as Expr<"i32">);
}
