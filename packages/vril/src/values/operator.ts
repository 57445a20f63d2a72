/** An operator on elements, and the forms of it that the backends use. */
import { compileFunction, onPlainValues } from "#core";
import { elementOperator, type Element, type ElementOperator, type ElementType } from "#wasm";
import type { Scalar, ValueType } from "./types.ts";

/** A unary operator ignores `b`. */
export type Apply = (a: Scalar, b: Scalar) => Scalar;

export interface Operator {
  readonly input: ValueType;
  readonly result: ValueType;
  readonly arity: number;
  /** Calls the meaning as it is written. `reference` uses only this. */
  readonly apply: Apply;
  /** The same as generated JavaScript, which is made when it is first asked for. */
  readonly compiled: () => Apply;
  /** The same as WebAssembly, for one element and for SIMD. */
  readonly element?: ElementOperator;
}

/** For an operator that is written on typed values, from which all its code is derived. */
export function onTyped<I extends ElementType>(input: I) {
  return <R extends ElementType>(
    result: R,
    meaning: (a: Element<I>, b: Element<I>) => Element<R>,
  ): Operator => {
    const element = elementOperator(input, result, meaning);
    let compiled: Apply | undefined;
    return {
      input,
      result,
      arity: meaning.length,
      apply: onPlainValues(element.typed) as Apply,
      compiled: () => (compiled ??= compileFunction(element.typed) as Apply),
      element,
    };
  };
}

/** For one that only JavaScript can compute: it makes or reads a string, or is a sine or the like. */
export function onPlain<I extends ValueType>(input: I) {
  return <R extends ValueType>(
    result: R,
    meaning: (a: Scalar<I>, b: Scalar<I>) => Scalar<R>,
  ): Operator => {
    const apply = meaning as unknown as Apply;
    return { input, result, arity: meaning.length, apply, compiled: () => apply };
  };
}

/** The form of an operator that a run uses. */
export function applierOf(
  { optimised }: { readonly optimised: boolean },
  operator: Operator,
): Apply {
  return optimised ? operator.compiled() : operator.apply;
}
