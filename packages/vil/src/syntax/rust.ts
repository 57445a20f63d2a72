/** Takes the body of a `devil!` or `abacus!` macro out of a Rust file. */
import {
  Problem,
  Scanner,
  type Language,
  type Line,
  type Op,
  type Source,
  type Token,
} from "#core";
import { RAW_CONSTANTS } from "./operands.ts";

const MACROS = ["abacus", "devil"];
const CLOSERS: Readonly<Record<string, string>> = { "{": "}", "(": ")", "[": "]" };
const TOKENS = { skip: /[\s,]+/, word: /[\p{L}\p{N}_]+(?:\.\d[\p{L}\p{N}_]*)?/u, mark: /[^]/u };
/** In a file with several bodies, this comment inside one chooses it. */
const CHOSEN = /\/\/[ \t]*vmloom\b/;

/** What starts a comment, a string or a character. */
const OPENER = /\/\/|\/\*|(?<![\p{L}\p{N}_])[bc]?r#*"|"|'(?:\\.[^'\n]{0,8}|[^\\'\n])'/gu;

/** The text with its comments and literals blanked, and all else in its place. */
function codeOf(text: string): string {
  const pieces: string[] = [];
  let done = 0;
  for (OPENER.lastIndex = 0; ; OPENER.lastIndex = done) {
    const found = OPENER.exec(text);
    if (!found) return pieces.join("") + text.slice(done);
    const end = endOf(found[0], text, OPENER.lastIndex);
    const blanked = text.slice(found.index, end).replace(/[^\n]/g, " ");
    // A literal leaves a mark, so that one inside a body is an error and not a gap.
    pieces.push(
      text.slice(done, found.index),
      found[0].startsWith("/") ? blanked : `"${blanked.slice(1)}`,
    );
    done = end;
  }
}

function endOf(opener: string, text: string, from: number): number {
  if (opener.startsWith("'")) return from;
  if (opener === "/*" || opener === '"') {
    const marks = opener === '"' ? /\\[^]|"/g : /\/\*|\*\//g;
    marks.lastIndex = from;
    for (let depth = 1, mark; (mark = marks.exec(text));) {
      if (mark[0] === "/*") depth++;
      else if (!mark[0].startsWith("\\") && --depth === 0) return marks.lastIndex;
    }
    return text.length;
  }
  const closer = opener === "//" ? "\n" : `"${opener.replace(/[^#]/g, "")}`;
  const at = text.indexOf(closer, from);
  return at < 0 ? text.length : at + closer.length;
}

interface Body {
  readonly name: Token;
  readonly words: readonly Token[];
  readonly closer: Token;
}

function bodiesIn(source: Source): Body[] {
  const scanner = new Scanner({ ...source, text: codeOf(source.text) }, TOKENS);
  const bodies: Body[] = [];
  while (!scanner.done) {
    const name = scanner.next();
    if (!MACROS.includes(name.text) || !scanner.accept("!")) continue;
    const opener = scanner.peek().text;
    if (!Object.hasOwn(CLOSERS, opener)) continue;
    const words: Token[] = [];
    scanner.next();
    while (scanner.peek().text !== CLOSERS[opener]) {
      if (scanner.peek().kind === "end")
        throw new Problem(`this ${name.text}! is never closed`, { at: name });
      words.push(scanner.next());
    }
    bodies.push({ name, words, closer: scanner.next() });
  }
  return bodies;
}

/** Whether a text is Rust with such a macro in it. Assembly has no `!` outside its comments. */
export function isRust(text: string): boolean {
  return text.includes("!") && /\b(?:abacus|devil)\s*!/.test(codeOf(text));
}

function chosenIn(source: Source): Body {
  const bodies = bodiesIn(source);
  const lines = source.text.split("\n");
  const marked = bodies.filter(({ name, closer }) =>
    lines.slice(name.line - 1, closer.line - 1).some((line) => CHOSEN.test(line)),
  );
  const [first, second] = marked.length > 0 ? marked : bodies;
  if (!first) throw new Problem("there is no abacus! or devil! macro in this file");
  if (!second) return first;
  const hint = "put the comment `// vmloom` inside the one to run";
  const message = `this file has ${bodies.length} VIL programs; another starts at line ${first.name.line}`;
  throw new Problem(message, { at: second.name, hint });
}

/** `instructions` says how many operands each mnemonic takes, so that each statement has its own place. */
export function rust(instructions: Readonly<Record<string, Op>>): Language {
  return {
    doc: "The body of the one `abacus!` or `devil!` macro in a Rust file.",
    extension: ".rs",
    preferredIsa: "vil-abacus",
    comments: ["//"],
    compile(source) {
      const { name, words } = chosenIn(source);
      const lines: Line[] = [{ text: RAW_CONSTANTS, span: name }];
      let wanted = 0;
      for (const word of words) {
        const text = /^\d/.test(word.text)
          ? word.text.replace(/_?[ui](?:8|16|32|64|128|size)$/, "")
          : word.text;
        const mnemonic = text.toUpperCase();
        const isKnown = Object.hasOwn(instructions, mnemonic);
        const last = lines.at(-1)!;
        // After a mnemonic that only a variant knows, all is operands up to the next known one.
        if (wanted === 0 || (wanted < 0 && isKnown)) {
          lines.push({ text, span: word });
          wanted = isKnown ? (instructions[mnemonic]!.operands?.length ?? 0) : -1;
        } else {
          const { line, column } = last.span;
          const length = word.line === line ? word.column + word.length - column : last.span.length;
          lines[lines.length - 1] = {
            text: `${last.text} ${text}`,
            span: { ...last.span, length },
          };
          wanted--;
        }
      }
      return lines;
    },
  };
}
