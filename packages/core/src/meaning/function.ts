/** The meaning of a typed function that is no instruction, such as the operator of a vector instruction. */
import { bits } from "../describe/types.ts";
import { termOf } from "../values/symbols.ts";
import type { Term } from "../values/term.ts";
import { Terms } from "../values/terms.ts";
import type { ValueType } from "../values/type.ts";
import { explore, Impure, MAX_WAYS } from "./explore.ts";
import type { Effects } from "./meaning.ts";
import { merge } from "./merge.ts";

/** Each type has one field. One that is `"boolean"` is a real boolean for `run`, and one bit in a term. */
export interface TypedFunction {
  readonly parameters: readonly (ValueType | "boolean")[];
  readonly returns: ValueType | "boolean";
  readonly run: (...values: never[]) => unknown;
}

/** Calls the function itself, on plain values as storage holds them. */
export function onPlainValues({
  parameters,
  returns,
  run,
}: TypedFunction): (...values: never[]) => unknown {
  return (...values) => {
    const result = run(
      ...(parameters.map((type, i) =>
        type === "boolean" ? values[i] : type.typed(values[i]),
      ) as never[]),
    );
    return returns === "boolean" ? result : returns.plain(result);
  };
}

/** The `value` of each unknown in these terms is the position of an argument. */
export interface FunctionMeaning {
  /** What it returns if it does not trap. */
  readonly result: Term;
  readonly traps: Term;
}

/** Throws if any way through the function is opaque. */
export function meaningOfFunction({ parameters, returns, run }: TypedFunction): FunctionMeaning {
  const terms = new Terms();
  const refuse = (why: string): never => {
    throw new TypeError(`the function ${run.name || "given"} cannot be compiled: ${why}`);
  };
  const attempt = (): Effects => {
    const values = parameters.map((type, i) => {
      if (type === "boolean")
        return bits(1)
          .holding([terms.unknown(1, i)])
          .eq(1);
      return type.holding([terms.unknown(type.fields[0]!.sort, i)]);
    });
    const value = run(...(values as never[]));
    const results = [
      [
        returns === "boolean"
          ? terms.truth(value as boolean)
          : termOf(returns.fields[0]!.sort, returns.contentsOf(value)[0]),
      ],
    ];
    return { results, counts: [], charge: terms.constant(64, 0), stores: [], lengths: new Map() };
  };
  try {
    const { ways, effects, escapes } = merge(
      terms,
      explore(terms, attempt) ?? refuse(`it has more than ${MAX_WAYS} ways`),
    );
    for (const { ending } of ways) if (ending.kind === "opaque") refuse(ending.why);
    return { result: effects?.results[0]![0] ?? refuse("it always traps"), traps: escapes };
  } catch (error) {
    if (error instanceof Impure) refuse("it is not pure");
    throw error;
  }
}
