import { Problem, type Span } from "../text/diagnostic.ts";
import type { Token } from "../text/scanner.ts";
import { Output, type Block } from "./output.ts";
import { Reader } from "./reader.ts";
import type { Names } from "./symbols.ts";
import type { Statements } from "./words.ts";

/** What a statement came to. */
export interface Outcome {
  /** In addresses. */
  readonly size: number;
  /** The value of the constant that it defined, if it defined one. */
  readonly constant: bigint | undefined;
}

/** Assembles one statement aside, and stops at the first fault. */
class Trial extends Reader {
  #isStarted = false;

  protected statements(words: Statements, origin: Span | undefined): void {
    const isOutermost = !this.#isStarted;
    this.#isStarted = true;
    for (let first = words.begin(); first; first = isOutermost ? undefined : words.begin()) {
      this.statement(first, words, origin);
    }
  }
}

/** What a statement would come to at `address` if names had other values, or undefined if it fails. */
export function tryOut(
  { job, symbols }: Reader,
  statement: { tokens: readonly Token[]; block: Block; origin: Span | undefined },
  address: number,
  valueOf: (name: string) => bigint | undefined,
): Outcome | undefined {
  let constant: bigint | undefined;
  const names: Names = {
    value: (name, here) => valueOf(name) ?? BigInt(here),
    has: (name) => symbols.has(name),
    label: () => undefined,
    constant: (_, value) => (constant = value),
  };
  const output = Output.scratch(job.isa, statement.block, address);
  const block = output.current;
  try {
    new Trial(job, symbols, names, output).read(statement.tokens, statement.origin);
  } catch (error) {
    if (error instanceof Problem) return undefined;
    throw error;
  }
  return output.current === block ? { size: output.address - address, constant } : undefined;
}
