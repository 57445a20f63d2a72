import type { Token } from "../text/scanner.ts";

/** What is left of a statement, as an operand's `parse` or a macro reads it. */
export interface Words {
  /** Whether the statement has no words left. */
  readonly done: boolean;
  /** The address of the statement. */
  readonly address: number;
  /** The next word, or one `ahead` of that. It stays. Undefined past the end of the statement. */
  peek(ahead?: number): Token | undefined;
  /**
   * Takes one word and converts it. Where there is none, or `convert` gives undefined, this fails
   * with "expected `form`, found …".
   */
  take<T>(
    form: string,
    convert: (word: string) => T | undefined,
    hint?: (word: string) => string | undefined,
  ): T;
  /** Takes the next word if it is `word`. */
  accept(word: string): boolean;
  expect(word: string): void;
  /** Takes all the words left. */
  rest(): string[];
  /** The integer that `word` spells in this ISA's syntax, if it spells one. */
  integer(word: string): bigint | undefined;
  /** The address of a `name:` label, or undefined if `word` is no name. */
  label(word: string): number | undefined;
  /** Whether the ISA has a `dialect`, in which a value may be an expression of many words. */
  readonly hasExpressions: boolean;
  /**
   * Takes an expression; without a dialect, that is one integer or label. If `fits` refuses its
   * value, this fails with "expected `form`, found …".
   */
  expression(form: string, fits?: (value: bigint) => boolean): bigint;
  /** Takes an operand as text: up to the next comma outside brackets, or without a dialect one word. */
  argument(form: string): string;
  /** The text of a named constant. */
  constant(name: string): string | undefined;
  /** The names of all the constants, for a "did you mean". */
  readonly constants: readonly string[];
  /** Something to keep for the whole source, such as a table of names. `make` is also its key. */
  state<T>(make: () => T): T;
  /** That state as it will be at the end of the source: undefined at first, then a pass follows. */
  finalState<T>(make: () => T): T | undefined;
  /** Warns about the word last taken. */
  warn(message: string, hint?: string): void;
}
