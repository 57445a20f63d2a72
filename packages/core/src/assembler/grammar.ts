import { parseInteger } from "../describe/literals.ts";
import { mistake } from "../describe/mistakes.ts";
import type { Definition } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Dialect, Macro, Syntax } from "../interfaces/syntax.ts";
import { Scanner } from "../text/scanner.ts";
import type { Directive } from "./directives/directive.ts";
import { directivesOf } from "./directives/index.ts";
import { LABEL_NAME } from "./words.ts";

/** A layout in pieces: literal text, or the number of an operand. */
export type Layout = readonly (string | number)[];

/** One way to write an instruction: each part is a word that must be there, or an operand's number. */
export interface Shape {
  readonly definition: Definition;
  readonly parts: Layout;
  /** The words among its parts. */
  readonly marks: readonly string[];
}

/** An instruction named `ADC (zp),Y` is one form of the mnemonic `ADC`. */
export function mnemonicOf({ name }: Pick<Definition, "name">): string {
  return name.split(" ", 1)[0]!;
}

const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
const anyOf = (characters: string): string => escaped(characters).replaceAll("-", "\\-");

/** An ISA's syntax with the defaults filled in, in the form that the assembler works from. */
export class Grammar {
  readonly comments: readonly string[];
  readonly statementEnd: NonNullable<Syntax["statementEnd"]>;
  readonly labels: boolean;
  readonly dialect: Dialect | undefined;
  /** The scanner's rules. */
  readonly rules: Readonly<Record<string, RegExp>>;
  /** Every mnemonic, alias, macro and directive, as the ISA spells it. */
  readonly spellings: string[] = [];
  readonly #isa: Isa;
  readonly #definitions = new Map<string, Definition>();
  readonly #forms = new Map<string, Definition[]>();
  readonly #shapes = new Map<readonly Definition[], Shape[]>();
  readonly #directives: Map<string, Directive>;
  readonly #macros = new Map<string, Macro>();
  readonly #layouts = new Map<Definition, Layout[]>();
  readonly #words = new Map<string, string[]>();

  constructor(isa: Isa, definitions: readonly Definition[]) {
    const syntax = isa.syntax ?? {};
    this.#isa = isa;
    this.statementEnd = syntax.statementEnd ?? "line";
    this.comments = syntax.comments ?? [";", "//"].filter((mark) => mark !== this.statementEnd);
    this.labels = syntax.labels ?? true;
    this.dialect = syntax.dialect;
    this.rules = this.#makeRules(syntax);
    this.#directives = new Map(Object.entries(directivesOf(isa)));
    for (const definition of definitions) {
      this.#name(definition.name, definition);
      this.layoutsOf(definition);
    }
    for (const [alias, mnemonic] of Object.entries(syntax.aliases ?? {})) {
      this.#alias(alias, mnemonic);
    }
    // An instruction of the ISA's own takes the place of a directive of the same name.
    for (const name of this.#forms.keys()) this.#directives.delete(name);
    this.spellings.push(...this.#directives.keys());
    for (const [name, macro] of Object.entries(syntax.macros ?? {})) {
      this.#macros.set(name.toLowerCase(), macro);
      this.spellings.push(name);
    }
  }

  /** The instruction of this name, or else the first form of this mnemonic. */
  definition(word: string): Definition | undefined {
    return this.#definitions.get(word.toLowerCase()) ?? this.formsOf(word)?.[0];
  }

  /** The forms of a mnemonic, or the one form that a full name gives. */
  formsOf(word: string): readonly Definition[] | undefined {
    return this.#forms.get(word.toLowerCase());
  }

  /** Each layout of each form. Among several forms, those with more marks come first. */
  shapesOf(forms: readonly Definition[]): readonly Shape[] {
    let shapes = this.#shapes.get(forms);
    if (!shapes) {
      shapes = forms.flatMap((definition) =>
        this.layoutsOf(definition).map((layout) => {
          const parts = layout.flatMap<string | number>((part) =>
            typeof part === "number" ? part : this.wordsIn(part),
          );
          return { definition, parts, marks: parts.filter((part) => typeof part === "string") };
        }),
      );
      if (forms.length > 1) shapes.sort((a, b) => b.marks.length - a.marks.length);
      this.#shapes.set(forms, shapes);
    }
    return shapes;
  }

  directive(word: string): Directive | undefined {
    return this.#directives.get(word.toLowerCase());
  }

  /** An address in hex, as this ISA writes it; in decimal if it has no way to. */
  hex(address: number): string {
    const prefix = ["$", "0x"].find((each) => this.integer(`${each}10`) === 16n);
    if (prefix === undefined || address < 0) return String(address);
    return prefix + address.toString(16).padStart(4, "0");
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
    const key = spelling.toLowerCase();
    const rival = this.#definitions.get(key);
    if (rival) throw mistake(this.#isa, spelling, `its name is taken by ${rival.name}`);
    if (!/^\S+(?: \S+)*$/.test(spelling)) {
      throw mistake(this.#isa, spelling, "a name is a mnemonic, and perhaps a space and a form");
    }
    this.#definitions.set(key, definition);
    const mnemonic = mnemonicOf({ name: spelling });
    const forms = this.#forms.get(mnemonic.toLowerCase()) ?? [];
    if (forms.push(definition) === 1) this.spellings.push(mnemonic);
    this.#forms.set(mnemonic.toLowerCase(), forms);
    if (mnemonic !== spelling) this.#forms.set(key, [definition]);
  }

  #alias(alias: string, target: string): void {
    const [forms, directive] = [this.formsOf(target), this.directive(target)];
    if (forms) {
      const rest = (form: Definition): string => form.name.slice(mnemonicOf(form).length);
      for (const form of forms) this.#name(forms.length > 1 ? alias + rest(form) : alias, form);
    } else if (directive) this.#directives.set(alias.toLowerCase(), directive);
    else throw mistake(this.#isa, alias, `it is an alias of ${target}, which is unknown`);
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

  #makeRules(syntax: Syntax): Record<string, RegExp> {
    const { dialect, separators = dialect ? "" : ",", punctuation = "" } = syntax;
    const byLine = this.statementEnd === "line";
    const end = byLine ? "\\n" : this.statementEnd === ";" ? ";" : "";
    const blanks = anyOf(separators.replace(new RegExp(`[${anyOf(punctuation)}]`, "gu"), ""));
    const comment = this.comments.map(escaped).join("|") || "(?!)";
    const starts = anyOf(this.comments.map((mark) => mark.charAt(0)).join(""));
    const stop = byLine ? "\\n" : "";
    const string = `"[^"\\\\${stop}]*(?:\\\\[^${stop}][^"\\\\${stop}]*)*"`;
    const plain = `[^\\s"${blanks}${anyOf(punctuation)}${end}${starts}]+`;
    const skip = `[^\\S${stop}]+|[${blanks}]+|(?:${comment})[^\\n]*`;
    const unclosed = `"[^${stop}]*`;
    const patterns = dialect
      ? dialectPatterns(dialect, { skip, end, string, unclosed })
      : {
          skip,
          break: `[${end}]`,
          punctuation: `[${anyOf(punctuation)}]`,
          ...(this.labels && { label: `${LABEL_NAME.source}:` }),
          word: `(?:${plain}|${string}|(?!${comment})[${starts}])+`,
          unclosed,
        };
    const rules = Object.entries(patterns).map(([kind, source]) => [kind, new RegExp(source, "u")]);
    return Object.fromEntries(rules) as Record<string, RegExp>;
  }
}

/** In a dialect every mark is a word by itself, since any may be an operator. */
function dialectPatterns(
  { blockComments, statementSeparator = "" }: Dialect,
  { skip, end, string, unclosed }: Record<"skip" | "end" | "string" | "unclosed", string>,
): Record<string, string> {
  return {
    skip: blockComments ? `${skip}|/\\*[^]*?\\*/` : skip,
    word: String.raw`@?[\p{L}\p{N}_.$]+`,
    break: `[${end}${anyOf(statementSeparator)}]`,
    string,
    character: String.raw`'(?:\\(?:[0-7]{1,3}|x[\da-fA-F]{1,2}|.)|.)'?`,
    unclosed: blockComments ? `${unclosed}|/\\*[^]*` : unclosed,
    mark: String.raw`<<|>>|<>|[<>=!:]=|&&|\|\||.`,
  };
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
