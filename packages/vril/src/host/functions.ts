/** The functions that a user's host offers to `CALLX`. */
import type { Host } from "#core";
import type { Scalar, Value, ValueType } from "../values/types.ts";
import { signatureOf, type Declared, type Signature, type Variadic } from "./signature.ts";

/** An array as a host function takes or returns it. It is a copy, in row-major order. */
export interface HostArray<T extends ValueType = ValueType> {
  readonly shape: readonly number[];
  readonly values: readonly Scalar<T>[];
}

type Passed<D> = D extends ValueType
  ? Scalar<D>
  : D extends "any"
    ? Scalar
    : D extends `${infer T extends ValueType}[${string}`
      ? HostArray<T>
      : D extends `any[${string}`
        ? Value
        : never;

/** One of the arguments of a variadic parameter. */
type Repeated<D> = D extends `...${infer Each}[]...[]`
  ? Passed<`${Each}[]`>
  : D extends `...${infer Each}[]`
    ? Passed<Each>
    : never;

type Arguments<P> = P extends readonly [...infer Fixed, infer Last extends Variadic]
  ? [...{ [K in keyof Fixed]: Passed<Fixed[K]> }, ...Repeated<Last>[]]
  : { [K in keyof P]: Passed<P[K]> };

export interface HostFunction extends Signature {
  readonly invoke: (host: Host, args: readonly (Scalar | HostArray)[]) => unknown;
}

/** A result as the journal keeps it. The host may use its arrays again before the run is replayed. */
export function kept<T>(result: T): T {
  const { shape, values } = (result ?? {}) as Partial<Record<keyof HostArray, unknown>>;
  if (!Array.isArray(shape) || !Array.isArray(values)) return result;
  return { ...result, shape: shape.slice(), values: values.slice() };
}

/** Declares a function for `createVril`. The types of `call` follow from the declaration. */
export function hostFunction<
  const P extends readonly (Declared | Variadic)[],
  R extends Declared | "void" = "void",
>(spec: {
  readonly name: string;
  readonly parameters: P;
  readonly returns?: R;
  readonly call: (
    ...args: Arguments<P> & readonly unknown[]
  ) => R extends "void" ? unknown : Passed<R>;
}): HostFunction {
  const call = spec.call as unknown as (...args: readonly unknown[]) => unknown;
  return {
    ...signatureOf(spec.name, spec.parameters, spec.returns),
    invoke: (host, args) => host.call(() => kept(call(...args))),
  };
}
