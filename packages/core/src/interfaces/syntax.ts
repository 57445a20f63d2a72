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
  /** Other spellings, each with the mnemonic or directive that it stands for. */
  readonly aliases?: Readonly<Record<string, string>>;
  /** Directives and pseudo-instructions. One named as an instruction takes its place. */
  readonly macros?: Readonly<Record<string, Macro>>;
  /** The macro for a word that is nothing else, if there is one. */
  fallback?(word: string): Macro | undefined;
  /** Statements that a disassembly needs ahead of its instructions. */
  prologue?(program: Program): readonly string[];
  /** Gives the ISA expressions, constants, sections and directives. `{}` takes the defaults. */
  readonly dialect?: Dialect;
}

/** Where the assemblers of real processors differ from one another. */
export interface Dialect {
  /** Prefix operators of its own, such as `%hi` or `<`, in lower case. */
  readonly operators?: Readonly<Record<string, PrefixOperator>>;
  /** What stands for the current address; `.` by default. */
  readonly here?: string;
  /** Values wrap as signed integers of this many bits. By default they do not wrap. */
  readonly wrapsAt?: number;
  /** A character that ends a statement within a line. */
  readonly statementSeparator?: string;
  /** Whether it has C's block comments. */
  readonly blockComments?: boolean;
  /** Whether a name in the first column is a label even without a colon. */
  readonly bareLabels?: boolean;
  /** A label that starts with this belongs to the last label that did not. */
  readonly localPrefix?: string;
  /** The size of `.word`; 4 by default. */
  readonly wordBytes?: number;
  /** Whether `.align 3` means a multiple of 8. */
  readonly alignsByExponent?: boolean;
  /** Whether `.org` takes an offset within the section, and not an address. */
  readonly orgIsOffset?: boolean;
  /** Code, constants, data and zeros each start at a multiple of this; 1 by default. */
  readonly sectionAlignment?: number;
  /** The instruction that pads code when it is aligned; zeros by default. */
  readonly padding?: readonly number[];
}

export interface PrefixOperator {
  /** Whether it applies to all the rest of the expression, and not just to the next term. */
  readonly takesRest?: boolean;
  /** Faults are thrown as `Problem`s. */
  apply(value: bigint, words: Words): bigint;
}

/** Reads the rest of a statement, and assembles what it stands for. */
export type Macro = ((words: Words, assembler: Assembler) => void) & {
  /** For an editor's hover help: its form, such as `li rd, value`, and a sentence. */
  readonly usage?: string;
  readonly doc?: string;
};

/** What a macro can do. */
export interface Assembler {
  /** Assembles an instruction from its operands' values, or without them from the words left. */
  readonly emit: (mnemonic: string, operands?: readonly unknown[]) => void;
  /** Whether `emit` could encode these values here, so that a macro can choose a longer way. */
  readonly fits: (mnemonic: string, operands: readonly unknown[]) => boolean;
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
  /** Where an ISA and its variants all have it, the id of the one that its files are for by default. */
  readonly preferredIsa?: string;
  /** For an editor's highlighting. */
  readonly comments?: readonly string[];
  readonly keywords?: readonly string[];
  /** Faults go to `diagnostics`, or are thrown as `Problem`s. */
  compile(source: Source, diagnostics: Diagnostics): readonly Line[];
}
