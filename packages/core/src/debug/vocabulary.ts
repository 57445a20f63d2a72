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
    code: `0x${definition.code.toString(16)}`,
    operands: definition.operands.map(({ name, form, spellings }) => ({
      name,
      form,
      ...(spellings && { spellings }),
    })),
  });
  const names = [...new Set(grammar.spellings)];
  const operands = names.flatMap((name) => grammar.definition(name)?.operands ?? []);
  return {
    comments: grammar.comments,
    labels: grammar.labels,
    words: names.map((name) => {
      const definition = grammar.definition(name);
      return { name, ...(definition && helpFor(definition)) };
    }),
    spellings: [...new Set(operands.flatMap(({ spellings = [] }) => spellings))],
  };
}

function meaningFor(isa: Isa, definition: Definition): { meaning?: string } {
  const meaning = definition.isDeclaration ? undefined : formulaOf(isa, definition);
  return meaning === undefined ? {} : { meaning };
}
