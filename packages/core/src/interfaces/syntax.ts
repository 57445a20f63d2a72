import type { Diagnostics, Source, Span } from "../text/diagnostic.ts";
import type { Operand } from "./operand.ts";
import type { Program } from "./program.ts";
import type { Words } from "./words.ts";

/** How an ISA's assembly is written. Mnemonics match in any letter case. */
export interface Syntax {
  /** What starts a comment that runs to the end of the line; `;` and `//` by default. */
  readonly comments?: readonly string[];
  /** What ends a statement: `"line"` by default, a character, or just its last operand. */
  readonly statementEnd?: "line" | ";" | "operands";
  /** Characters that count as white space; the comma by default. */
  readonly separators?: string;
  /** Characters that are words by themselves, such as brackets. */
  readonly punctuation?: string;
  /** Whether `name:` defines a label; it does by default. */
  readonly labels?: boolean;
  /** Reads an integer, or gives undefined; `parseInteger` by default. It must read plain decimal. */
  integer?(word: string): bigint | undefined;
  /** The layout of an instruction that has none of its own; `" {a}, {b}"` by default. */
  layout?(operands: readonly Operand[]): string | readonly string[];
  /** Other spellings, each with the mnemonic that it stands for. */
  readonly aliases?: Readonly<Record<string, string>>;
  /** Directives and pseudo-instructions. One named as an instruction takes its place. */
  readonly macros?: Readonly<Record<string, Macro>>;
  /** The macro for a word that is nothing else, if there is one. */
  fallback?(word: string): Macro | undefined;
  /** Statements that a disassembly needs ahead of its instructions. */
  prologue?(program: Program): readonly string[];
}

/** Reads the rest of a statement, and assembles what it stands for. */
export type Macro = (words: Words, assembler: Assembler) => void;

/** What a macro can do. */
export interface Assembler {
  /** Assembles an instruction from its operands' values, or without them from the words left. */
  readonly emit: (mnemonic: string, operands?: readonly unknown[]) => void;
  /** Assembles other text in the statement's place. */
  readonly expand: (text: string) => void;
  readonly data: (bytes: ArrayLike<number>) => void;
}

/** A statement of assembly, and the place in another language's source that it came from. */
export interface Line {
  readonly text: string;
  readonly span: Span;
}

/** A front end: a language that compiles to an ISA's assembly. */
export interface Language {
  readonly doc: string;
  /** With the dot. */
  readonly extension: string;
  /** For an editor's highlighting. */
  readonly comments?: readonly string[];
  readonly keywords?: readonly string[];
  /** Faults go to `diagnostics`, or are thrown as `Problem`s. */
  compile(source: Source, diagnostics: Diagnostics): readonly Line[];
}
