/** An operator of an element loop. It is written once, as a typed function; its code comes from its term. */
import {
  bits,
  float64,
  meaningOfFunction,
  Terms,
  type Bits,
  type Float,
  type Term,
  type TypedFunction,
} from "#core";
import {
  constantOf,
  TermPrinter,
  type Body,
  type Leaf,
  type Expr,
  type F64,
  type I32,
  type I64,
  type V128,
} from "#core/wasm/index";
import { hasVectorForm, vectorOf, type VectorOptions } from "./vector.ts";

/** An int is an i64, a float an f64, and a bool one byte, 0 or 1, that is an i32 once loaded. */
export type ElementType = "int" | "float" | "bool";
export type Scalar<T extends ElementType> = { int: I64; float: F64; bool: I32 }[T];

/** An element as a typed function sees it. */
export type Element<T extends ElementType> = { int: Bits<64>; float: Float; bool: boolean }[T];

export interface ElementOperator {
  readonly input?: ElementType;
  readonly result: ElementType;
  /** It may use an operand more than once, so pass it locals or constants. */
  readonly scalar: (f: Body, a: never, b: never) => Expr;
  /** A comparison gives a mask in each 64-bit lane. Absent if WebAssembly has no such operator. */
  readonly simd?: (a: V128, b: V128, options?: VectorOptions) => V128;
  /** Whether the function would trap, if it can. A loop cannot stop half way, so rule that out first. */
  readonly traps?: ElementOperator;
}

const TYPES = { int: bits(64, { signed: true }), float: float64, bool: "boolean" } as const;

/** The operator that does what `run` does, for one operand or two. It is traced when first used. */
export function elementOperator<I extends ElementType, R extends ElementType>(
  input: I,
  result: R,
  run: (a: Element<I>, b: Element<I>) => Element<R>,
): ElementOperator & { readonly typed: TypedFunction } {
  if (input === "bool" && result !== "bool")
    throw new TypeError("an element loop cannot make a number of a bool");
  const typed = {
    parameters: Array<TypedFunction["returns"]>(run.length === 1 ? 1 : 2).fill(TYPES[input]),
    returns: TYPES[result],
    run,
  };
  return Object.assign(new Derived(input, result, () => meaningOfFunction(typed)), { typed });
}

type Traced = { readonly result: Term; readonly traps?: Term };

class Derived implements ElementOperator {
  readonly input: ElementType;
  readonly result: ElementType;
  readonly #trace: () => Traced;
  #traced: Traced | undefined;
  #traps: Derived | undefined;

  constructor(input: ElementType, result: ElementType, trace: () => Traced) {
    this.input = input;
    this.result = result;
    this.#trace = trace;
  }

  readonly scalar = (f: Body, a: Expr, b: Expr = a): Expr => {
    const term = applied(this.#meaning.result, [a, b]);
    return new TermPrinter(f, [term]).valueOf(term);
  };

  get simd(): ElementOperator["simd"] {
    const { result } = this.#meaning;
    if (!hasVectorForm(result, this.input)) return undefined;
    return (a, b, options = {}) => vectorOf(result, this.input, [a, b], options);
  }

  get traps(): ElementOperator | undefined {
    const { traps } = this.#meaning;
    if (!traps || traps.known === 0n) return undefined;
    return (this.#traps ??= new Derived(this.input, "bool", () => ({ result: traps })));
  }

  get #meaning(): Traced {
    return (this.#traced ??= this.#trace());
  }
}

/** The term on these operands. A constant is folded in, so a test of a constant divisor makes no code. */
function applied(term: Term, operands: readonly Expr[]): Term {
  const terms = new Terms();
  return terms.substitution(({ sort, value }) => {
    const operand = operands[value as number]!;
    const constant = constantOf(operand);
    const leaf: Leaf = { isLocal: true, read: () => operand };
    return constant === undefined ? terms.unknown(sort, leaf) : terms.constant(sort, constant);
  })(term);
}
