import type { Words } from "../interfaces/words.ts";
import { Problem, quote, type Span } from "../text/diagnostic.ts";
import { Scanner, type Token } from "../text/scanner.ts";
import { evaluate } from "./expression.ts";
import type { Reader } from "./reader.ts";

export const LABEL_NAME = /[\p{L}_.$][\p{L}\p{N}_.$]*/u;
export const WHOLE_LABEL_NAME = new RegExp(`^${LABEL_NAME.source}$`, "u");

const MAX_WARNINGS = 20;
/** A statement's words are kept until it ends. */
export const MAX_WORDS = 2 ** 16;
/** Where nothing marks the end of a statement, it is taken to end within this many more words. */
const LOOKAHEAD = 16;

const END: Token = { kind: "end", text: "", line: 0, column: 0, length: 0 };

/** Tokens that were scanned before, given as a `Scanner` would. */
function replay(tokens: readonly Token[]): Pick<Scanner, "peek" | "next"> {
  let at = 0;
  return { peek: () => tokens[at] ?? END, next: () => tokens[at++] ?? END };
}

export function spanOf(first: Token, last: Token): Span {
  const length = last.line === first.line ? last.column + last.length - first.column : first.length;
  return { line: first.line, column: first.column, length };
}

/** The text of some tokens, with a space between those that did not touch. */
export function textOf(tokens: readonly Token[]): string {
  const touches = ({ line, column }: Token, before?: Token): boolean =>
    !before || (before.line === line && before.column + before.length === column);
  return tokens.map((token, i) => (touches(token, tokens[i - 1]) ? "" : " ") + token.text).join("");
}

/** The words of a text, one statement at a time, with a way back for trying another layout. */
export class Statements implements Words {
  /** How many of the statement's words have been taken. */
  position = 0;
  /** The statement's first word. */
  first = END;
  readonly hasExpressions: boolean;
  /** Whether a statement ends with its last operand, and no mark. */
  readonly isUnmarked: boolean;
  readonly #scanner: Pick<Scanner, "peek" | "next">;
  readonly #reader: Reader;
  #seen: Token[] = [];

  constructor(source: string | readonly Token[], reader: Reader) {
    const { rules, dialect, statementEnd } = reader.grammar;
    this.#scanner =
      typeof source === "string"
        ? new Scanner({ text: source }, rules, { tokens: Infinity })
        : replay(source);
    this.#reader = reader;
    this.hasExpressions = dialect !== undefined;
    this.isUnmarked = statementEnd === "operands";
  }

  /** Moves to the next statement, and takes its first word. */
  begin(): Token | undefined {
    this.#seen = this.#seen.slice(this.position);
    while (this.#seen.length === 0 && this.#scanner.peek().kind === "break") this.#scanner.next();
    this.position = 0;
    const first = this.peek();
    if (first) this.position++;
    this.first = first ?? this.first;
    return first;
  }

  /** Drops the words taken and the next one, which must be there. */
  skip(): void {
    this.#seen = this.#seen.slice(this.position + 1);
    this.position = 0;
  }

  /** The word last taken. */
  get last(): Token {
    return this.#seen[this.position - 1]!;
  }

  get done(): boolean {
    return this.peek() === undefined;
  }

  get address(): number {
    this.#reader.usedAddress = true;
    return this.#reader.output.address;
  }

  /** All the statement's words, from its first. */
  tokens(): readonly Token[] {
    this.peek(this.isUnmarked ? LOOKAHEAD : Infinity);
    return this.#seen;
  }

  /** The words taken since `position` was `start`. */
  spanFrom(start: number): Span {
    return spanOf(this.#seen[start]!, this.last);
  }

  peek(ahead = 0): Token | undefined {
    while (this.position + ahead >= this.#seen.length) {
      const { kind } = this.#scanner.peek();
      if (kind === "break" || kind === "end") return undefined;
      this.#seen.push(this.#scanner.next());
      if (this.#seen.length > MAX_WORDS) {
        const message = `this statement has more than ${MAX_WORDS} words`;
        throw new Problem(message, { at: this.#seen[0], fatal: true });
      }
    }
    return this.#seen[this.position + ahead];
  }

  take<T>(
    form: string,
    convert: (word: string) => T | undefined,
    hint?: (word: string) => string | undefined,
  ): T {
    const at = this.peek();
    if (!at) {
      const after = { ...this.last, column: this.last.column + this.last.length, length: 1 };
      throw new Problem(`expected ${form}, found the end of the statement`, { at: after });
    }
    this.position++;
    if (at.kind === "unclosed") throw new Problem("this string is never closed", { at });
    let value: T | undefined;
    try {
      value = convert(at.text);
    } catch (error) {
      if (!(error instanceof Problem) || error.at) throw error;
      throw new Problem(error.message, { at, hint: error.hint });
    }
    if (value !== undefined) return value;
    throw new Problem(`expected ${form}, found ${quote(at.text)}`, { at, hint: hint?.(at.text) });
  }

  accept(word: string): boolean {
    const next = this.peek()?.text;
    const found =
      next === word || (this.hasExpressions && next?.toLowerCase() === word.toLowerCase());
    if (found) this.position++;
    return found;
  }

  expect(word: string): void {
    if (!this.accept(word)) this.take<never>(quote(word), () => undefined);
  }

  expectEnd(): void {
    const at = this.isUnmarked ? undefined : this.peek();
    if (at) throw new Problem(`expected the end of the statement, found ${quote(at.text)}`, { at });
  }

  argument(form: string): string {
    const start = this.position;
    const first = this.take(form, (word) =>
      this.hasExpressions && word === "," ? undefined : word,
    );
    if (!this.hasExpressions) return first;
    for (let depth = Number(first === "("), next = this.peek(); next; next = this.peek()) {
      if (next.text === "," && depth <= 0) break;
      depth += Number(next.text === "(") - Number(next.text === ")");
      this.position++;
    }
    return textOf(this.#seen.slice(start, this.position));
  }

  expression(form: string, fits?: (value: bigint) => boolean): bigint {
    const { dialect } = this.#reader.grammar;
    const start = this.position;
    const simple = (word: string): bigint | undefined =>
      this.integer(this.constant(word) ?? word) ??
      (WHOLE_LABEL_NAME.test(word) ? this.named(word) : undefined);
    const value = dialect ? evaluate(this, dialect, form) : this.take(form, simple);
    if (!fits || fits(value)) return value;
    const text = textOf(this.#seen.slice(start, this.position));
    const found = text === String(value) ? quote(text) : `${quote(text)}, which is ${value}`;
    throw new Problem(`expected ${form}, found ${found}`, { at: this.spanFrom(start) });
  }

  /** The value of a label or a constant. */
  named(name: string): bigint {
    return this.#reader.names.value(name, this.#reader.output.address);
  }

  rest(): string[] {
    const words: string[] = [];
    while (!this.done) words.push(this.take("a word", (word) => word));
    return words;
  }

  integer(word: string): bigint | undefined {
    return this.#reader.grammar.integer(word);
  }

  label(word: string): number | undefined {
    if (!WHOLE_LABEL_NAME.test(word)) return undefined;
    // A word such as `$20` is a number, unless the source has a label of that name.
    if (this.integer(word) !== undefined && !this.#reader.names.has(word)) return undefined;
    return Number(this.named(word));
  }

  constant(name: string): string | undefined {
    const { constants } = this.#reader.job;
    return Object.hasOwn(constants, name) ? constants[name] : undefined;
  }

  get constants(): string[] {
    return Object.keys(this.#reader.job.constants);
  }

  state<T>(make: () => T): T {
    return this.#reader.symbols.state(make);
  }

  finalState<T>(make: () => T): T | undefined {
    return this.#reader.symbols.finalState(make);
  }

  warn(message: string, hint?: string): void {
    const { warnings } = this.#reader.symbols;
    if (warnings.length < MAX_WARNINGS)
      warnings.push(new Problem(message, { at: this.last, hint }));
  }
}
