import { EditorView } from "@codemirror/view";
import { INDENTS } from "./indent.ts";

/** The editor is in a shadow root, which only the page's colour variables reach. */
export const theme = EditorView.theme({
  "&": { height: "100%", color: "var(--text)", fontSize: "0.875rem" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.55", scrollbarWidth: "thin" },
  ".cm-content": { caretColor: "var(--text)", padding: "0.4rem 0" },
  ".cm-line": { padding: "0 0.6rem" },
  ...Object.fromEntries(
    INDENTS.map((depth) => [
      `.cm-line.hang-${depth}`,
      { paddingLeft: `calc(0.6rem + ${depth + 2}ch)`, textIndent: `-${depth + 2}ch` },
    ]),
  ),
  ".cm-placeholder": { color: "var(--faint)" },
  ".cm-gutters": { background: "var(--surface)", color: "var(--faint)", border: "none" },
  ".cm-lineNumbers .cm-gutterElement": { padding: "0 0.3rem 0 0.4rem" },

  ".breakpoints .cm-gutterElement": { width: "1.1rem", cursor: "pointer", textAlign: "right" },
  ".breakpoints .cm-gutterElement::before": { content: '"●"', color: "var(--bad)", opacity: "0" },
  ".breakpoints .cm-gutterElement:hover::before": { opacity: "0.35" },
  ".breakpoints .cm-gutterElement.breakpoint::before": { opacity: "1" },
  ".line-linked": { background: "var(--linked)" },
  ".line-next": { background: "var(--read-wash)", boxShadow: "inset 3px 0 var(--read)" },
  ".line-fault": { background: "var(--bad-wash)", boxShadow: "inset 3px 0 var(--bad)" },

  ".token-keyword": { color: "var(--keyword)", fontWeight: "600" },
  ".token-spelling, .token-label": { color: "var(--spelling)" },
  ".token-number": { color: "var(--number)" },
  ".token-string": { color: "var(--string)" },
  ".token-comment": { color: "var(--muted)", fontStyle: "italic" },

  // CodeMirror's own squiggle is an inline image, which a strict policy would forbid.
  ".cm-lintRange": { backgroundImage: "none !important", textUnderlineOffset: "0.2em" },
  ".cm-lintRange-error": { textDecoration: "underline wavy var(--bad)" },
  ".cm-lintRange-warning": { textDecoration: "underline wavy var(--written)" },

  ".cm-tooltip": {
    background: "var(--raised)",
    border: "1px solid var(--line-strong)",
    borderRadius: "0.4rem",
    boxShadow: "var(--shadow)",
    fontFamily: "var(--sans)",
  },
  ".cm-tooltip.cm-tooltip-autocomplete > ul": { fontFamily: "var(--mono)" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul > li": { padding: "0.15rem 0.5rem" },
  ".cm-tooltip-autocomplete ul li[aria-selected]": {
    background: "var(--accent)",
    color: "var(--on-accent)",
  },
  ".cm-tooltip.cm-completionInfo": { padding: "0" },
  ".cm-completionDetail": { opacity: "0.7", margin: "0", fontStyle: "normal" },
  ".cm-completionMatchedText": { textDecoration: "none", fontWeight: "700" },
  ".help": { padding: "0.5rem 0.7rem", maxWidth: "24rem", whiteSpace: "normal" },
  ".help code": { fontFamily: "var(--mono)", color: "var(--keyword)" },
  ".help p": { margin: "0.3rem 0" },
  ".help-head": { display: "flex", gap: "1.5rem", justifyContent: "space-between" },
  ".help-head span, .help-operand": { color: "var(--muted)" },
});
