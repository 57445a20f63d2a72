import { Decoration, MatchDecorator, ViewPlugin } from "@codemirror/view";
import type { DecorationSet, EditorView, ViewUpdate } from "@codemirror/view";

/** The theme has a rule for each of these depths, since a strict policy forbids inline styles. */
export const INDENTS = Array.from({ length: 13 }, (_, i) => 2 * i);

const matcher = new MatchDecorator({
  regexp: /^ *\S/g,
  decorate(add, from, _, [start]) {
    const depth = INDENTS.findLast((each) => each < start.length)!;
    add(from, from, Decoration.line({ class: `hang-${depth}` }));
  },
});

/** Sets the rest of a wrapped line a little further in than its start. */
export const hangingIndent = ViewPlugin.fromClass(
  class {
    decorations: DecorationSet;

    constructor(view: EditorView) {
      this.decorations = matcher.createDeco(view);
    }

    update({ view, docChanged, viewportChanged }: ViewUpdate): void {
      if (docChanged || viewportChanged) this.decorations = matcher.createDeco(view);
    }
  },
  { decorations: ({ decorations }) => decorations },
);
