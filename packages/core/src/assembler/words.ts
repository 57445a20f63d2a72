import type { Encoder } from "../codec/encode.ts";
import type { Words } from "../interfaces/words.ts";
import { Problem, quote } from "../text/diagnostic.ts";
import { Scanner, type Token } from "../text/scanner.ts";
import { LABEL_NAME, type Grammar } from "./grammar.ts";
import type { Symbols } from "./symbols.ts";

const WHOLE_LABEL_NAME = new RegExp(`^${LABEL_NAME.source}$`, "u");
const MAX_WARNINGS = 20;
/** A statement's words are kept until it ends. */
export const MAX_WORDS = 2 ** 16;

/** The words of a text, one statement at a time, with a way back for trying another layout. */
export class Statements implements Words {
  /** How many of the statement's words have been taken. */
  position = 0;
  readonly #scanner: Scanner;
  readonly #grammar: Grammar;
  readonly #symbols: Symbols;
  readonly #encoder: Encoder;
  #seen: Token[] = [];

  constructor(text: string, grammar: Grammar, symbols: Symbols, encoder: Encoder) {
    this.#scanner = new Scanner({ text }, grammar.rules, { tokens: Infinity });
    this.#grammar = grammar;
    this.#symbols = symbols;
    this.#encoder = encoder;
  }

  /** Moves to the next statement, and takes its first word. */
  begin(): Token | undefined {
    this.#seen = this.#seen.slice(this.position);
    while (this.#seen.length === 0 && this.#scanner.peek().kind === "break") this.#scanner.next();
    this.position = 0;
    const first = this.peek();
    if (first) this.position++;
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
    return this.#encoder.address;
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
    const found = this.peek()?.text === word;
    if (found) this.position++;
    return found;
  }

  expect(word: string): void {
    if (!this.accept(word)) this.take<never>(quote(word), () => undefined);
  }

  rest(): string[] {
    const words: string[] = [];
    while (!this.done) words.push(this.take("a word", (word) => word));
    return words;
  }

  integer(word: string): bigint | undefined {
    return this.#grammar.integer(word);
  }

  label(word: string): number | undefined {
    return WHOLE_LABEL_NAME.test(word) ? this.#symbols.label(word, this.address) : undefined;
  }

  constant(name: string): string | undefined {
    const { constants } = this.#symbols;
    return Object.hasOwn(constants, name) ? constants[name] : undefined;
  }

  get constants(): string[] {
    return Object.keys(this.#symbols.constants);
  }

  state<T>(make: () => T): T {
    return this.#symbols.state(make);
  }

  finalState<T>(make: () => T): T | undefined {
    return this.#symbols.finalState(make);
  }

  warn(message: string, hint?: string): void {
    const { warnings } = this.#symbols;
    if (warnings.length < MAX_WARNINGS)
      warnings.push(new Problem(message, { at: this.last, hint }));
  }
}
