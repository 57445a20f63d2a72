import { Encoder } from "../codec/encode.ts";
import { MAX_INSTRUCTIONS, TOO_MANY_INSTRUCTIONS } from "../codec/program.ts";
import { DATA_DIRECTIVE, rawBytes } from "../describe/literals.ts";
import type { Definition } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Assembler } from "../interfaces/syntax.ts";
import { grammarOf, type Grammar, type Layout } from "./grammar.ts";
import { Problem, quote, type Span } from "../text/diagnostic.ts";
import type { Token } from "../text/scanner.ts";
import { didYouMean } from "../text/suggest.ts";
import { usageOf } from "./disassemble.ts";
import type { Symbols } from "./symbols.ts";
import { Statements } from "./words.ts";

/** More than `Diagnostics` will show. */
const MAX_PROBLEMS = 25;

/** One walk over the source, from words to bytes. */
export class Pass {
  readonly encoder: Encoder;
  readonly problems: Problem[] = [];
  /** The source of the bytes that start at each offset. */
  readonly spans = new Map<number, Span>();
  /** The offsets among those at which an instruction was written. */
  readonly starts: number[] = [];
  readonly #isa: Isa;
  readonly #grammar: Grammar;
  readonly #symbols: Symbols;
  /** Whether a statement ends with its last operand, and no mark. */
  readonly #isUnmarked: boolean;
  #previous: Definition | undefined;

  constructor(isa: Isa, symbols: Symbols) {
    this.encoder = new Encoder(isa);
    this.#isa = isa;
    this.#grammar = grammarOf(isa);
    this.#symbols = symbols;
    this.#isUnmarked = this.#grammar.statementEnd === "operands";
  }

  get hopeless(): boolean {
    return this.problems.length >= MAX_PROBLEMS || this.problems.some(({ fatal }) => fatal);
  }

  /** Assembles `text`. Text that a macro or a front end wrote is attributed to `origin`. */
  read(text: string, origin?: Span): void {
    try {
      this.#statements(text, origin);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      this.#note(error, origin ?? error.at);
    }
  }

  #note({ message, hint, fatal }: Problem, at: Span | undefined): void {
    this.problems.push(new Problem(message, { at, hint, fatal }));
  }

  #statements(text: string, origin: Span | undefined): void {
    const words = new Statements(text, this.#grammar, this.#symbols, this.encoder);
    for (let first = words.begin(); first && !this.hopeless; first = words.begin()) {
      try {
        this.#statement(first, words, origin);
      } catch (error) {
        if (!(error instanceof Problem)) throw error;
        this.#note(error, origin ?? error.at ?? spanOf(first, words.last));
        if (error.fatal) return;
        this.#recover(words);
      }
    }
  }

  #statement(first: Token, words: Statements, origin: Span | undefined): void {
    if (first.kind === "label") {
      this.#symbols.define(first.text.slice(0, -1), words.address, origin ?? first);
      return;
    }
    const span = (): Span => origin ?? spanOf(first, words.last);
    const assembler: Assembler = {
      emit: (mnemonic, given) => {
        const definition = this.#grammar.definition(mnemonic) ?? this.#unknown(first, mnemonic);
        const operands = given ?? this.#operands(definition, words);
        this.#place(span());
        this.starts.push(this.encoder.offset);
        this.encoder.instruction(definition, operands);
        this.#previous = definition;
      },
      expand: (text) => {
        this.read(text, span());
      },
      data: (bytes) => {
        this.#place(span());
        this.encoder.data(bytes);
      },
    };
    const { text } = first;
    const known = this.#grammar.definition(text) !== undefined;
    const macro =
      this.#grammar.macro(text) ?? (known ? undefined : this.#isa.syntax?.fallback?.(text));
    if (text.toLowerCase() === DATA_DIRECTIVE) assembler.data(rawBytes.parse(words));
    else if (macro) macro(words, assembler);
    else assembler.emit(text);
    this.#expectEnd(words);
  }

  #place(span: Span): void {
    if (this.spans.size === MAX_INSTRUCTIONS) {
      throw new Problem(TOO_MANY_INSTRUCTIONS, { fatal: true });
    }
    this.spans.set(this.encoder.offset, span);
  }

  /** Reads the operands by the first layout that fits, or fails as the one that got furthest did. */
  #operands(definition: Definition, words: Statements): unknown[] {
    const start = words.position;
    let best: { problem: Problem; position: number } | undefined;
    for (const layout of this.#grammar.layoutsOf(definition)) {
      words.position = start;
      try {
        return this.#follow(layout, definition, words);
      } catch (problem) {
        if (!(problem instanceof Problem) || problem.fatal) throw problem;
        if (!best || words.position > best.position) best = { problem, position: words.position };
      }
    }
    const { problem, position } = best!;
    words.position = position;
    const usage = `the form is ${quote(usageOf(this.#isa, definition))}`;
    // With nothing to end a statement, a missing operand shows as the next mnemonic in its place.
    if (this.#isUnmarked && position > start && this.#grammar.definition(words.last.text)) {
      words.position--;
      throw new Problem(`${quote(definition.name)} lacks an operand`, { hint: usage });
    }
    throw new Problem(problem.message, { at: problem.at, hint: problem.hint ?? usage });
  }

  #follow(layout: Layout, { operands }: Definition, words: Statements): unknown[] {
    const values = new Array<unknown>(operands.length);
    for (const part of layout) {
      if (typeof part === "number") values[part] = operands[part]!.parse(words);
      else for (const word of this.#grammar.wordsIn(part)) words.expect(word);
    }
    this.#expectEnd(words);
    return values;
  }

  #expectEnd(words: Statements): void {
    const spare = this.#isUnmarked ? undefined : words.peek();
    if (!spare) return;
    throw new Problem(`expected the end of the statement, found ${quote(spare.text)}`, {
      at: spare,
    });
  }

  #unknown(at: Token, mnemonic: string): never {
    if (this.#isUnmarked && this.#previous && /^\d/.test(mnemonic)) {
      const hint = `the form is ${quote(usageOf(this.#isa, this.#previous))}`;
      throw new Problem(`${quote(mnemonic)} is one operand too many`, { at, hint });
    }
    const hint = didYouMean(mnemonic, this.#grammar.spellings);
    throw new Problem(`unknown instruction ${quote(mnemonic)}`, { at, hint });
  }

  /** Skips to where the next statement seems to start, so that one fault gives one message. */
  #recover(words: Statements): void {
    for (let next = words.peek(); next; next = words.peek()) {
      if (this.#isUnmarked && this.#grammar.definition(next.text)) return;
      words.skip();
    }
  }
}

function spanOf(first: Token, last: Token): Span {
  const length = last.line === first.line ? last.column + last.length - first.column : first.length;
  return { line: first.line, column: first.column, length };
}
