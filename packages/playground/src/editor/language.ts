/** Highlighting, completion and hover help for any language, from its vocabulary alone. */
import {
  autocompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
} from "@codemirror/autocomplete";
import type { Extension } from "@codemirror/state";
import { Decoration, hoverTooltip, MatchDecorator, ViewPlugin } from "@codemirror/view";
import type { DecorationSet, EditorView, Tooltip, ViewUpdate } from "@codemirror/view";
import type { Vocabulary } from "#core";

type Word = Vocabulary["words"][number];

const NAME = String.raw`[\p{L}_#.$&][\p{L}\p{N}_.$@]*`;
const STRING = String.raw`"(?:[^"\\]|\\.)*"?`;
const NUMBER = String.raw`\d\w*(?:\.\d\w*)?`;

export function languageOf(vocabulary: Vocabulary, { completes = true } = {}): Extension {
  const words = new Map(vocabulary.words.map((word) => [word.name.toLowerCase(), word]));
  const spellings = new Set(vocabulary.spellings);
  const tokens = tokensOf(vocabulary);
  const kindOf = ({ groups = {}, 0: text }: RegExpExecArray): string | undefined => {
    if (groups.name === undefined) return Object.keys(groups).find((kind) => groups[kind]);
    if (words.has(text.toLowerCase())) return "keyword";
    return spellings.has(text) ? "spelling" : undefined;
  };
  const tokenAt = (view: Pick<EditorView, "state">, position: number): Token | undefined => {
    const { from, text } = view.state.doc.lineAt(position);
    for (const match of text.matchAll(new RegExp(tokens))) {
      const [start, end] = [from + match.index, from + match.index + match[0].length];
      if (start <= position && position <= end) {
        return { from: start, to: end, text: match[0], isName: match.groups?.name !== undefined };
      }
    }
    return undefined;
  };

  const hover = (view: EditorView, position: number): Tooltip | null => {
    const token = tokenAt(view, position);
    const word = token && words.get(token.text.toLowerCase());
    if (!token || (word?.doc ?? word?.usage) === undefined) return null;
    return { pos: token.from, end: token.to, create: () => ({ dom: helpFor(word!) }) };
  };
  const mnemonics = vocabulary.words.map((word) => ({
    label: word.name,
    detail: word.usage?.slice(word.usage.search(/[\s(]|$/)),
    info: word.doc === undefined ? undefined : () => helpFor(word),
  }));
  const complete = (context: CompletionContext): CompletionResult | null => {
    const token = tokenAt(context, context.pos);
    if (!token?.isName && !context.explicit) return null;
    const from = token?.isName ? token.from : context.pos;
    const { doc } = context.state;
    const before = doc.sliceString(doc.lineAt(from).from, from);
    const statement = namesIn(before, tokens).findLast(({ name }) => words.has(name.toLowerCase()));
    const operands = (statement && words.get(statement.name.toLowerCase())?.operands) ?? [];
    // A macro does not say what its operands are, so it is offered every fixed word.
    const fitting =
      operands.length > 0
        ? new Set(operands.flatMap((operand) => operand.spellings ?? []))
        : spellings;
    // The user's labels and variables are the names in the text that the language does not know.
    const own = namesIn(doc.toString(), tokens)
      .filter(
        ({ name, at }) => at !== from && !words.has(name.toLowerCase()) && !spellings.has(name),
      )
      .map(({ name }) => name);
    const groups = statement ? [fitting, new Set(own), mnemonics] : [mnemonics, new Set(own)];
    const options = groups.flatMap((group, rank) =>
      Array.from<string | Completion, Completion>(group, (option) => ({
        ...(typeof option === "string" ? { label: option } : option),
        boost: 99 * (1 - rank),
      })),
    );
    return { from, options };
  };
  // Nothing is selected until an arrow key is pressed, so that Enter after a name is a new line.
  const completion = autocompletion({
    override: [complete],
    icons: false,
    selectOnOpen: false,
    interactionDelay: 0,
  });
  return [highlighter(tokens, kindOf), hoverTooltip(hover), completes ? completion : []];
}

/** The names and labels in a text, outside its comments and strings. */
function namesIn(text: string, tokens: RegExp): { name: string; at: number }[] {
  return Array.from(text.matchAll(new RegExp(tokens))).flatMap(({ groups = {}, index: at }) => {
    const name = groups.name ?? groups.label?.slice(0, -1);
    return name === undefined ? [] : [{ name, at }];
  });
}

interface Token {
  readonly from: number;
  readonly to: number;
  readonly text: string;
  readonly isName: boolean;
}

function tokensOf({ comments, labels, words }: Vocabulary): RegExp {
  const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
  const anyOf = (texts: readonly string[]): string => texts.map(escaped).join("|") || "(?!)";
  const isPlain = new RegExp(`^${NAME}$`, "u");
  const odd = words.map(({ name }) => name).filter((name) => !isPlain.test(name));
  const patterns = {
    comment: `(?:${anyOf(comments)}).*`,
    string: STRING,
    label: labels ? `${NAME}:` : "(?!)",
    name: `${anyOf(odd.sort((a, b) => b.length - a.length))}|${NAME}`,
    number: NUMBER,
  };
  const groups = Object.entries(patterns).map(([kind, pattern]) => `(?<${kind}>${pattern})`);
  return new RegExp(groups.join("|"), "giu");
}

function highlighter(
  regexp: RegExp,
  kindOf: (match: RegExpExecArray) => string | undefined,
): Extension {
  const matcher = new MatchDecorator({
    regexp,
    decoration: (match) => {
      const kind = kindOf(match);
      return kind === undefined ? null : Decoration.mark({ class: `token-${kind}` });
    },
  });
  class Highlighter {
    decorations: DecorationSet;

    constructor(view: EditorView) {
      this.decorations = matcher.createDeco(view);
    }

    update(update: ViewUpdate): void {
      this.decorations = matcher.updateDeco(update, this.decorations);
    }
  }
  return ViewPlugin.fromClass(Highlighter, { decorations: ({ decorations }) => decorations });
}

function helpFor({
  name,
  usage = name,
  doc = "",
  code,
  operands = [],
  meaning,
  forms = [],
}: Word): HTMLElement {
  const element = (tag: string, className: string, ...children: (Node | string)[]): HTMLElement => {
    const made = Object.assign(document.createElement(tag), { className });
    made.append(...children);
    return made;
  };
  const prose = (text: string): (Node | string)[] =>
    text.split("`").map((part, i) => (i % 2 ? element("code", "", part) : part));
  return element(
    "div",
    "help",
    element(
      "div",
      "help-head",
      element("code", "", usage),
      element("span", "", code === undefined ? "" : `opcode ${code}`),
    ),
    element("p", "", ...prose(doc)),
    ...(meaning === undefined ? [] : [element("p", "", element("code", "", meaning))]),
    ...forms
      .slice(1)
      .map((form) =>
        element("div", "help-operand", ...prose(`\`${form.usage}\`: opcode ${form.code}`)),
      ),
    ...operands.map((each) =>
      element("div", "help-operand", ...prose(`\`${each.name}\`: ${each.form}`)),
    ),
  );
}
