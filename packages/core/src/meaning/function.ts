/** The meaning of a typed function that is no instruction, such as the operator of a vector instruction. */
import { termOf } from "../values/symbols.ts";
import type { Term } from "../values/term.ts";
import { Terms } from "../values/terms.ts";
import type { ValueType } from "../values/type.ts";
import { explore, Impure, MAX_WAYS } from "./explore.ts";
import type { Effects } from "./meaning.ts";
import { merge } from "./merge.ts";

/** The `value` of each unknown in these terms is the position of an argument. */
export interface FunctionMeaning {
  /** What it returns if it does not trap. */
  readonly result: Term;
  readonly traps: Term;
}

/** Traces a function whose types have one field each. Throws if any way through it is opaque. */
export function meaningOfFunction(
  parameters: readonly ValueType[],
  returns: ValueType,
  run: (...values: never[]) => unknown,
): FunctionMeaning {
  const terms = new Terms();
  const refuse = (why: string): never => {
    throw new TypeError(`the function ${run.name || "given"} cannot be compiled: ${why}`);
  };
  const attempt = (): Effects => {
    const values = parameters.map((type, i) =>
      type.holding([terms.unknown(type.fields[0]!.sort, i)]),
    );
    const [content] = returns.contentsOf(run(...(values as never[])));
    const results = [[termOf(returns.fields[0]!.sort, content)]];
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
