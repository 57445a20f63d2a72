import { Encoder } from "../codec/encode.ts";
import { DATA_DIRECTIVE, rawBytes } from "../describe/literals.ts";
import type { Definition } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Assembler } from "../interfaces/syntax.ts";
import { Problem, quote, type Span } from "../text/diagnostic.ts";
import { MAX_NESTING, MAX_TOKENS, type Token } from "../text/scanner.ts";
import { didYouMean } from "../text/suggest.ts";
import { userMacroFor } from "./directives/blocks.ts";
import type { Context, Directive } from "./directives/directive.ts";
import { assign } from "./directives/names.ts";
import { usageOf } from "./disassemble.ts";
import { readOperands, type Reading } from "./forms.ts";
import { grammarOf, type Grammar } from "./grammar.ts";
import type { Output } from "./output.ts";
import type { Names, Symbols } from "./symbols.ts";
import { spanOf, Statements } from "./words.ts";

/** What all the passes over one source share. */
export interface Job {
  readonly isa: Isa;
  /** Names that an operand may use, and the text that each stands for. */
  readonly constants: Readonly<Record<string, string>>;
  /**
   * Set once the passes have gone on for long. A short form that then fails to fit a statement is
   * noted here and not tried again, so that no statement goes back and forth between two sizes.
   */
  outgrown?: Set<string>;
}

/** Turns statements into bytes. `Pass` does so for a whole source, and `Trial` for one statement. */
export abstract class Reader {
  readonly job: Job;
  readonly grammar: Grammar;
  readonly symbols: Symbols;
  readonly names: Names;
  readonly output: Output;
  /** Whether the current statement has asked for its own address, or failed to encode. */
  usedAddress = false;
  #previous: Definition | undefined;
  #depth = 0;
  #repeated = 0;

  constructor(job: Job, symbols: Symbols, names: Names, output: Output) {
    this.job = job;
    this.grammar = grammarOf(job.isa);
    this.symbols = symbols;
    this.names = names;
    this.output = output;
  }

  /** Assembles the statements of `words`. What a macro or a front end wrote is blamed on `origin`. */
  protected abstract statements(words: Statements, origin: Span | undefined): void;

  read(source: string | readonly Token[], origin?: Span): void {
    if (this.#depth > MAX_NESTING) {
      throw new Problem(`macros and blocks nest more than ${MAX_NESTING} deep`, { fatal: true });
    }
    this.#depth++;
    try {
      this.statements(new Statements(source, this), origin);
    } finally {
      this.#depth--;
    }
  }

  /** Counts the words that the source's own macros and repeats make. */
  spend(words: number): void {
    if ((this.#repeated += words) <= MAX_TOKENS) return;
    throw new Problem(`macros and repeats make more than ${MAX_TOKENS} words`, { fatal: true });
  }

  protected statement(first: Token, words: Statements, origin: Span | undefined): void {
    const { grammar, output, job } = this;
    const { text } = first;
    const label = this.#labelIn(first, words);
    if (label !== undefined) {
      this.names.label(label, output.address, output.current, origin ?? first);
      return;
    }
    const span = (): Span => origin ?? spanOf(first, words.last);
    const assembler = this.#assemblerFor(first, words, span);
    const macro = grammar.macro(text);
    const directive = this.#directiveFor(text, words, macro !== undefined);
    if (text.toLowerCase() === DATA_DIRECTIVE) assembler.data(rawBytes.parse(words));
    else if (directive) directive(words, { reader: this, origin, span } satisfies Context);
    else if (macro) macro(words, assembler);
    else {
      const fallback = grammar.formsOf(text) ? undefined : job.isa.syntax?.fallback?.(text);
      if (fallback) fallback(words, assembler);
      else assembler.emit(text);
    }
    words.expectEnd();
  }

  #directiveFor(word: string, words: Statements, isMacro: boolean): Directive | undefined {
    const builtIn = isMacro ? undefined : this.grammar.directive(word);
    if (!this.grammar.dialect) return builtIn;
    return isAssignment(words) ? assign : (userMacroFor(word, this.symbols) ?? builtIn);
  }

  /** The name that the statement defines, if it is a label. */
  #labelIn({ kind, text, column }: Token, words: Statements): string | undefined {
    const { dialect, labels } = this.grammar;
    if (!dialect) return kind === "label" ? text.slice(0, -1) : undefined;
    if (!labels || kind !== "word" || /^\d+\D/.test(text)) return undefined;
    if (words.accept(":")) return text;
    if (!dialect.bareLabels || column > 1 || /^[\d.]/.test(text)) return undefined;
    const next = words.peek();
    if (this.#isKnown(text) || isAssignment(words)) return undefined;
    if (next) return this.#isKnown(next.text) ? text : undefined;
    const hint = text.length <= 4 ? didYouMean(text, this.grammar.spellings) : undefined;
    if (hint && /^[A-Z]+$/.test(text)) words.warn(`${quote(text)} is taken for a label`, hint);
    return text;
  }

  #isKnown(word: string): boolean {
    const { grammar, symbols } = this;
    const meaning = grammar.formsOf(word) ?? grammar.macro(word) ?? grammar.directive(word);
    return word.startsWith(".") || (meaning ?? userMacroFor(word, symbols)) !== undefined;
  }

  #assemblerFor(first: Token, words: Statements, span: () => Span): Assembler {
    const { grammar, output, job } = this;
    const formsOf = (name: string): readonly Definition[] =>
      grammar.formsOf(name) ?? this.#unknown(first, name, words);
    const fits = (reading: Reading): boolean => this.#fits(reading, span());
    const choose = (name: string, operands: readonly unknown[]): Reading => {
      const readings = formsOf(name).map((definition) => ({ definition, operands }));
      const suits = (each: Reading): boolean =>
        each.definition.operands.length === operands.length && fits(each);
      return (readings.length > 1 ? readings.find(suits) : undefined) ?? readings.at(-1)!;
    };
    return {
      emit: (name, given) => {
        const { definition, operands } = given
          ? choose(name, given)
          : readOperands(job.isa, formsOf(name), words, fits);
        // A relative operand depends on the address, so a fault here may pass once labels settle.
        const { usedAddress } = this;
        this.usedAddress = true;
        output.instruction(definition, operands, span());
        this.usedAddress = usedAddress;
        this.#previous = definition;
      },
      fits: (name, operands) => fits(choose(name, operands)),
      expand: (text) => {
        this.read(text, span());
      },
      data: (bytes) => {
        output.data(bytes, span());
      },
    };
  }

  #fits({ definition, operands }: Reading, { line, column }: Span): boolean {
    const { isa, outgrown } = this.job;
    const key = outgrown ? `${line}:${column} ${definition.name}` : "";
    if (outgrown?.has(key)) return false;
    try {
      new Encoder(isa, this.output.address).instruction(definition, operands);
      return true;
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      outgrown?.add(key);
      return false;
    }
  }

  #unknown(at: Token, mnemonic: string, words: Statements): never {
    if (words.isUnmarked && this.#previous && /^\d/.test(mnemonic)) {
      const hint = `the form is ${quote(usageOf(this.job.isa, this.#previous))}`;
      throw new Problem(`${quote(mnemonic)} is one operand too many`, { at, hint });
    }
    const hint = didYouMean(mnemonic, this.grammar.spellings);
    const what = this.grammar.dialect && mnemonic.startsWith(".") ? "directive" : "instruction";
    throw new Problem(`unknown ${what} ${quote(mnemonic)}`, { at, hint });
  }
}

function isAssignment(words: Statements): boolean {
  return /^(?::?=|equ)$/i.test(words.peek()?.text ?? "");
}
