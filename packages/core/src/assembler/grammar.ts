import { parseInteger } from "../describe/literals.ts";
import { mistake } from "../describe/mistakes.ts";
import type { Definition } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Macro, Syntax } from "../interfaces/syntax.ts";
import { Scanner } from "../text/scanner.ts";

/** A layout in pieces: literal text, or the number of an operand. */
export type Layout = readonly (string | number)[];

export const LABEL_NAME = /[\p{L}_.$][\p{L}\p{N}_.$]*/u;

const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
const anyOf = (characters: string): string => escaped(characters).replaceAll("-", "\\-");

/** An ISA's syntax with the defaults filled in, in the form that the assembler works from. */
export class Grammar {
  readonly comments: readonly string[];
  readonly statementEnd: NonNullable<Syntax["statementEnd"]>;
  readonly labels: boolean;
  /** The scanner's rules. */
  readonly rules: Readonly<Record<string, RegExp>>;
  /** Every mnemonic, alias and macro, as the ISA spells it. */
  readonly spellings: string[] = [];
  readonly #isa: Isa;
  readonly #definitions = new Map<string, Definition>();
  readonly #macros = new Map<string, Macro>();
  readonly #layouts = new Map<Definition, Layout[]>();
  readonly #words = new Map<string, string[]>();

  constructor(isa: Isa, definitions: readonly Definition[]) {
    const syntax = isa.syntax ?? {};
    this.#isa = isa;
    this.statementEnd = syntax.statementEnd ?? "line";
    this.comments = syntax.comments ?? [";", "//"].filter((mark) => mark !== this.statementEnd);
    this.labels = syntax.labels ?? true;
    this.rules = this.#makeRules(syntax);
    for (const definition of definitions) {
      this.#name(definition.name, definition);
      this.layoutsOf(definition);
    }
    for (const [alias, mnemonic] of Object.entries(syntax.aliases ?? {})) {
      const definition = this.definition(mnemonic);
      if (!definition) throw mistake(isa, alias, `it is an alias of ${mnemonic}, which is unknown`);
      this.#name(alias, definition);
    }
    for (const [name, macro] of Object.entries(syntax.macros ?? {})) {
      this.#macros.set(name.toLowerCase(), macro);
      this.spellings.push(name);
    }
  }

  definition(word: string): Definition | undefined {
    return this.#definitions.get(word.toLowerCase());
  }

  macro(word: string): Macro | undefined {
    return this.#macros.get(word.toLowerCase());
  }

  integer(word: string): bigint | undefined {
    const { syntax } = this.#isa;
    return syntax?.integer ? syntax.integer(word) : parseInteger(word);
  }

  layoutsOf(definition: Definition): readonly Layout[] {
    let layouts = this.#layouts.get(definition);
    if (!layouts) {
      const { layout, operands } = definition;
      const given = layout ?? this.#isa.syntax?.layout?.(operands) ?? this.#plainLayout(definition);
      layouts = [given].flat().map((text) => this.#split(definition, text));
      this.#layouts.set(definition, layouts);
    }
    return layouts;
  }

  /** The words in a literal piece of a layout. */
  wordsIn(literal: string): readonly string[] {
    let words = this.#words.get(literal);
    if (!words) {
      const scanner = new Scanner({ text: literal }, this.rules);
      for (words = []; !scanner.done;) words.push(scanner.next().text);
      this.#words.set(literal, words);
    }
    return words;
  }

  #name(spelling: string, definition: Definition): void {
    const rival = this.definition(spelling);
    if (rival) throw mistake(this.#isa, spelling, `its name is taken by ${rival.name}`);
    if (!/^\S+$/.test(spelling)) throw mistake(this.#isa, spelling, "a mnemonic is one word");
    this.#definitions.set(spelling.toLowerCase(), definition);
    this.spellings.push(spelling);
  }

  #plainLayout({ operands }: Definition): string {
    const { separators = ",", punctuation = "" } = this.#isa.syntax ?? {};
    const comma = (separators + punctuation).includes(",") ? "," : "";
    return operands.map(({ name }) => ` {${name}}`).join(comma);
  }

  #split({ name, operands }: Definition, text: string): Layout {
    const names = operands.map((operand) => operand.name);
    const twice = names.find((operand, i) => names.indexOf(operand) < i);
    if (twice !== undefined) throw mistake(this.#isa, name, `two operands are named ${twice}`);
    const layout = text
      .split(/\{([^{}]+)\}/)
      .map((part, i) => (i % 2 ? names.indexOf(part) : part));
    const used = layout.filter((part) => typeof part === "number");
    if (used.length !== names.length || names.some((_, i) => !used.includes(i))) {
      throw mistake(this.#isa, name, `the layout "${text}" must name each of its operands once`);
    }
    // A mark that touches an operand would be read back as part of the operand's word.
    for (const [mark] of text.matchAll(/[^\s{}](?=\{[^{}]+\})|(?<=\{[^{}]+\})[^\s{}]/gu)) {
      if (this.wordsIn(`0${mark}0`).length > 1) continue;
      const fault = `in the layout "${text}", \`${mark}\` touches an operand`;
      throw mistake(this.#isa, name, `${fault}, so list it in syntax.punctuation`);
    }
    return layout;
  }

  #makeRules({ separators = ",", punctuation = "" }: Syntax): Record<string, RegExp> {
    const byLine = this.statementEnd === "line";
    const end = byLine ? "\\n" : this.statementEnd === ";" ? ";" : "";
    const blanks = anyOf(separators.replace(new RegExp(`[${anyOf(punctuation)}]`, "gu"), ""));
    const comment = this.comments.map(escaped).join("|") || "(?!)";
    const starts = anyOf(this.comments.map((mark) => mark.charAt(0)).join(""));
    const stop = byLine ? "\\n" : "";
    const string = `"[^"\\\\${stop}]*(?:\\\\[^${stop}][^"\\\\${stop}]*)*"`;
    const plain = `[^\\s"${blanks}${anyOf(punctuation)}${end}${starts}]+`;
    const patterns = {
      skip: `[^\\S${stop}]+|[${blanks}]+|(?:${comment})[^\\n]*`,
      break: `[${end}]`,
      punctuation: `[${anyOf(punctuation)}]`,
      ...(this.labels && { label: `${LABEL_NAME.source}:` }),
      word: `(?:${plain}|${string}|(?!${comment})[${starts}])+`,
      unclosed: `"[^${stop}]*`,
    };
    const rules = Object.entries(patterns).map(([kind, source]) => [kind, new RegExp(source, "u")]);
    return Object.fromEntries(rules) as Record<string, RegExp>;
  }
}

const grammars = new WeakMap<Isa, Grammar>();

/** Built once for each ISA. */
export function grammarOf(isa: Isa): Grammar {
  if (!grammars.has(isa)) {
    const definitions = [...Object.values(isa.instructions), ...Object.values(isa.declarations)];
    grammars.set(isa, new Grammar(isa, definitions));
  }
  return grammars.get(isa)!;
}
