/** Where a typed value turns when it holds a term and not a number. The tracer supplies the answers. */
import { Term, type Operator, type Sort } from "./term.ts";
import type { Terms } from "./terms.ts";

export interface Questioner {
  readonly terms: Terms;
  /** Says whether a condition holds on the way that is being traced. */
  decide(condition: Term): boolean;
  /** Ends the way, which needs what only a real run has. It throws. */
  giveUp(why: string): never;
  /** A value has become text. That is harmless if the way then traps, with the text as its message. */
  spell(): string;
}

let current: Questioner | undefined;

/** Runs `action` with `questioner` answering for every symbol. */
export function questionedBy<T>(questioner: Questioner, action: () => T): T {
  const outer = current;
  current = questioner;
  try {
    return action();
  } finally {
    current = outer;
  }
}

export function questioner(): Questioner {
  if (current) return current;
  throw new Error("it is not pure: it uses a value that an earlier call left behind");
}

/** What a typed value holds, as a term. */
export function termOf(sort: Sort, content: unknown): Term {
  return content instanceof Term ? content : questioner().terms.constant(sort, content);
}

/** What a typed value should hold for a term: a constant becomes an ordinary value again. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- the caller knows what its sort holds
export function contentOf<T>(term: Term): T | Term {
  return term.op === "constant" ? (term.value as T) : term;
}

/** Applies an operator to contents that are all of the sort `from`. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- the caller knows what its sort holds
export function symbolic<T>(op: Operator, to: Sort, from: Sort, ...contents: unknown[]): T | Term {
  const args = contents.map((content) => termOf(from, content));
  return contentOf<T>(questioner().terms.make(op, to, args));
}

/** The answer to a comparison of contents that are of the sort `from`. */
export function asked(op: Operator, from: Sort, a: unknown, b: unknown): boolean {
  const asking = questioner();
  return asking.decide(asking.terms.make(op, 1, [termOf(from, a), termOf(from, b)]));
}

export const NO_OPERATORS = "a typed value has no operators: use its methods, such as a.add(b)";
