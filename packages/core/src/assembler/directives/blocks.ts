// Directives that take the lines after them: conditions, repeats and the source's own macros.
import { Problem, quote } from "../../text/diagnostic.ts";
import { MAX_TOKENS, type Token } from "../../text/scanner.ts";
import type { Symbols } from "../symbols.ts";
import { textOf, type Statements } from "../words.ts";
import { named, within, type Context, type Directive, type Directives } from "./directive.ts";
import { takeName } from "./names.ts";

const CONDITIONS = [".if", ".ifdef", ".ifndef"];
const REPEATS = [".rept", ".irp"];

/** The tokens up to the matching one of `closers`, whose own statement becomes the current one. */
function body(words: Statements, openers: readonly string[], closers: readonly string[]): Token[] {
  const opener = words.first;
  const tokens: Token[] = [];
  words.rest();
  for (let depth = 0, first = words.begin(); first; first = words.begin()) {
    if (words.accept(":")) {
      tokens.push(first, words.last);
      continue;
    }
    const word = first.text.toLowerCase();
    if (depth === 0 && closers.includes(word)) return tokens;
    if (openers.includes(word)) depth++;
    if (word === closers[0]) depth--;
    for (const token of words.tokens()) tokens.push(token);
    if (tokens.push({ ...first, kind: "break", text: "\n" }) > MAX_TOKENS) break;
    words.position = words.tokens().length;
  }
  throw new Problem(`${quote(opener.text)} has no ${quote(closers[0]!)}`, {
    at: opener,
    fatal: true,
  });
}

/** Reads a block's first line. Its fault is kept until the block is passed, and so is the only one. */
function heading<T>(words: Statements, read: () => T): () => T {
  try {
    const value = read();
    words.expectEnd();
    return () => value;
  } catch (error) {
    if (!(error instanceof Problem) || error.fatal) throw error;
    return () => {
      throw error;
    };
  }
}

const condition: Directive = (words, { reader, origin }) => {
  const branches: [holds: () => boolean, tokens: Token[]][] = [];
  for (let word = words.first.text.toLowerCase(); word !== ".endif";) {
    const holds = heading(words, () => {
      if (word === ".else") return true;
      if (word === ".if" || word === ".elseif") return words.expression("a condition") !== 0n;
      const name = takeName(words);
      const isDefined = reader.symbols.knows(name) || words.constant(name) !== undefined;
      return isDefined === (word === ".ifdef");
    });
    branches.push([holds, body(words, CONDITIONS, [".endif", ".else", ".elseif"])]);
    word = words.first.text.toLowerCase();
  }
  const tokens = branches.find(([holds]) => holds())?.[1] ?? [];
  reader.spend(tokens.length);
  reader.read(tokens, origin);
};

const repeat: Directive = (words, { reader, origin }) => {
  const count = heading(words, () => within(words, "a count", 0, MAX_TOKENS));
  const tokens = body(words, REPEATS, [".endr"]);
  reader.spend(count() * (tokens.length + 1));
  for (let left = count(); left > 0; left--) reader.read(tokens, origin);
};

const expansions = (): { count: number } => ({ count: 0 });

/** `\name` stands for an argument, `\@` for a number that is new each time, and `\()` for nothing. */
function expand(text: string, values: ReadonlyMap<string, string>, context: Context): void {
  const { reader, span } = context;
  const serial = String(reader.symbols.state(expansions).count++);
  reader.spend(1 + text.length / 4);
  const expanded = text.replace(/\\(\(\)|@|\w+)/g, (whole, name: string) => {
    const value = name === "()" ? "" : name === "@" ? serial : (values.get(name) ?? whole);
    reader.spend(value.length / 4);
    return value;
  });
  reader.read(expanded, span());
}

function argumentsIn(words: Statements): string[] {
  const given: string[] = [];
  while (!words.done) {
    given.push(words.peek()?.text === "," ? "" : words.argument("an argument"));
    words.accept(",");
  }
  return given;
}

const repeatOver: Directive = (words, context) => {
  const at = context.span();
  const read = heading(words, () => {
    const name = takeName(words);
    words.accept(",");
    return argumentsIn(words).map((value) => new Map([[name, value]]));
  });
  const text = textOf(body(words, REPEATS, [".endr"]));
  for (const values of read()) expand(text, values, { ...context, span: () => at });
};

const userMacros = (): Map<string, Directive> => new Map();

/** The macro that the source has defined under this name, if it has. */
export function userMacroFor(word: string, symbols: Symbols): Directive | undefined {
  const macros = symbols.state(userMacros);
  return macros.size === 0 ? undefined : macros.get(word.toLowerCase());
}

const macro: Directive = (words, { reader }) => {
  const read = heading(words, () => {
    const name = takeName(words);
    const defaults = new Map<string, string>();
    for (words.accept(","); !words.done; words.accept(",")) {
      defaults.set(takeName(words), words.accept("=") ? words.argument("a value") : "");
    }
    return { name, defaults };
  });
  const text = textOf(body(words, [".macro"], [".endm"]));
  const { name, defaults } = read();
  reader.symbols.state(userMacros).set(name.toLowerCase(), (words, context) => {
    const given = argumentsIn(words);
    if (given.length > defaults.size) {
      throw new Problem(`${quote(name)} takes ${defaults.size} arguments, not ${given.length}`);
    }
    context.reader.spend(defaults.size);
    const values = [...defaults].map(([key, usual], i) => [key, given[i] || usual] as const);
    expand(text, new Map(values), context);
  });
};

export const BLOCKS: Directives = {
  ...named(CONDITIONS.join(" "), condition),
  ".rept": repeat,
  ".irp": repeatOver,
  ".macro": macro,
  ...named(".else .elseif .endif .endr .endm", (words) => {
    throw new Problem(`${quote(words.first.text)} has no block to end`);
  }),
  ".end": (words) => {
    do words.rest();
    while (words.begin());
  },
  ".error": (words) => {
    throw new Problem(
      words
        .rest()
        .join(" ")
        .replace(/^"(.*)"$/, "$1") || "the source asks to fail",
    );
  },
};
