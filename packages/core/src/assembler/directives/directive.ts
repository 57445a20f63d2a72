import type { Span } from "../../text/diagnostic.ts";
import type { Reader } from "../reader.ts";
import type { Statements } from "../words.ts";

export interface Context {
  readonly reader: Reader;
  /** What the statement is blamed on, if a macro or a front end wrote it. */
  readonly origin: Span | undefined;
  /** The statement, as far as it has been read. */
  readonly span: () => Span;
}

/** A statement that the core provides. Unlike an ISA's macro, it reaches the sections and symbols. */
export type Directive = (words: Statements, context: Context) => void;

export type Directives = Readonly<Record<string, Directive>>;

/** The same directive under each of several names. */
export function named(names: string, directive: Directive): Directives {
  return Object.fromEntries(names.split(" ").map((name) => [name, directive]));
}

/** An expression whose value must be from `min` to `max`. */
export function within(words: Statements, what: string, min: number, max: number): number {
  return Number(
    words.expression(`${what} from ${min} to ${max}`, (value) => value >= min && value <= max),
  );
}

/** Runs `read` for each item of a list with commas, which may be empty. */
export function eachItem(words: Statements, read: () => void): void {
  if (words.done) return;
  do read();
  while (words.accept(","));
}
