import { usageOf } from "../assembler/disassemble.ts";
import type { Definition } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";
import { grammarOf } from "../assembler/grammar.ts";
import { formulaOf } from "../meaning/formula.ts";

/** What an editor needs to colour, complete and explain a language. It is plain data. */
export interface Vocabulary {
  /** What starts a comment that runs to the end of the line. */
  readonly comments: readonly string[];
  /** Whether `name:` defines a label. */
  readonly labels: boolean;
  /** Mnemonics, directives or keywords. */
  readonly words: readonly {
    readonly name: string;
    readonly usage?: string;
    readonly doc?: string;
    /** The opcode, in hex. */
    readonly code?: string;
    readonly operands?: readonly {
      readonly name: string;
      readonly form: string;
      /** The fixed words that it takes. */
      readonly spellings?: readonly string[];
    }[];
    /** What it computes, as pseudo-code. */
    readonly meaning?: string;
    /** If the mnemonic has several forms: each of them. The rest describes the first. */
    readonly forms?: readonly {
      readonly usage: string;
      readonly code: string;
      readonly meaning?: string;
    }[];
  }[];
  /** The fixed words that operands take. */
  readonly spellings: readonly string[];
}

/** Of an ISA's assembly, or of one of its `languages`. */
export function vocabularyOf(isa: Isa, language?: string): Vocabulary {
  if (language !== undefined) {
    const { comments = [], keywords = [] } = isa.languages?.[language] ?? {};
    return { comments, labels: false, words: keywords.map((name) => ({ name })), spellings: [] };
  }
  const grammar = grammarOf(isa);
  const helpFor = (definition: Definition): Omit<Vocabulary["words"][number], "name"> => ({
    usage: usageOf(isa, definition),
    doc: definition.doc,
    ...meaningFor(isa, definition),
    code: codeOf(definition),
    operands: definition.operands.map(({ name, form, spellings }) => ({
      name,
      form,
      ...(spellings && { spellings }),
    })),
  });
  const names = [...new Set(grammar.spellings)];
  const operands = names.flatMap((name) =>
    (grammar.formsOf(name) ?? []).flatMap((form) => form.operands),
  );
  return {
    comments: grammar.comments,
    labels: grammar.labels,
    words: names.map((name) => {
      const [first, ...others] = grammar.formsOf(name) ?? [];
      if (!first) return { name, ...macroHelp(isa, name) };
      const forms = [first, ...others].map((form) => ({
        usage: usageOf(isa, form),
        code: codeOf(form),
        ...meaningFor(isa, form),
      }));
      return { name, ...helpFor(first), ...(others.length > 0 && { forms }) };
    }),
    spellings: [...new Set(operands.flatMap(({ spellings = [] }) => spellings))],
  };
}

function meaningFor(isa: Isa, definition: Definition): { meaning?: string } {
  const meaning = definition.isDeclaration ? undefined : formulaOf(isa, definition);
  return meaning === undefined ? {} : { meaning };
}

function codeOf({ code }: Definition): string {
  return `0x${code.toString(16)}`;
}

function macroHelp(isa: Isa, name: string): { usage: string; doc: string } {
  const macro = grammarOf(isa).macro(name);
  const kind = macro ? `A macro of ${isa.id}'s assembly` : "A directive of the assembler";
  return {
    usage: macro?.usage ?? name,
    doc: macro?.doc ?? `${kind}. It has no opcode of its own.`,
  };
}
