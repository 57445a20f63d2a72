import { acceptCompletion, moveCompletionSelection } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { setDiagnostics, type Diagnostic as Squiggle } from "@codemirror/lint";
import { Annotation, Compartment, EditorState, type Extension, type Text } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import type { Diagnostic, Vocabulary } from "#core";
import { hangingIndent } from "./indent.ts";
import { languageOf } from "./language.ts";
import { breakpointGutter, breakpointLines, lineMarks, setMarks, type LineMarks } from "./marks.ts";
import { theme } from "./theme.ts";

export interface EditorProps extends LineMarks {
  readonly label: string;
  readonly text: string;
  readonly vocabulary: Vocabulary;
  readonly placeholder?: string;
  /** Its nesting is shown by indentation, which a wrapped line keeps. */
  readonly isIndented?: boolean;
  readonly diagnostics?: readonly Diagnostic[];
  /** A line to scroll to. */
  readonly reveal?: number;
  /** Without it, the text cannot be edited. It also gets the lines that the breakpoints are now on. */
  readonly onChange?: (text: string, breakpoints: number[]) => void;
  readonly onCursor?: (line: number) => void;
  readonly onBreakpoint?: (line: number) => void;
}

/** Marks a change that came from the page, not from typing. */
const given = Annotation.define<true>();
const [language, hint] = [new Compartment(), new Compartment()];

export function Editor(props: EditorProps): VNode {
  const { text, vocabulary, diagnostics, next, fault, linked, breakpoints, reveal } = props;
  const host = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView | undefined>(undefined);
  const latest = useRef(props);
  latest.current = props;
  const completes = props.onChange !== undefined;
  const support = useMemo(() => languageOf(vocabulary, { completes }), [vocabulary]);

  useLayoutEffect(() => {
    // In a shadow root CodeMirror needs no <style> element, which a strict policy would forbid.
    const root = host.current!.attachShadow({ mode: "open" });
    const view = new EditorView({
      root,
      parent: root,
      doc: text,
      extensions: extensionsFor(latest),
    });
    editor.current = view;
    return () => {
      view.destroy();
    };
  }, []);
  useLayoutEffect(() => {
    editor.current!.dispatch({ effects: language.reconfigure(support) });
  }, [support]);
  useLayoutEffect(() => {
    const extension = props.placeholder === undefined ? [] : placeholder(props.placeholder);
    editor.current!.dispatch({ effects: hint.reconfigure(extension) });
  }, [props.placeholder]);
  useLayoutEffect(() => {
    const view = editor.current!;
    const { doc } = view.state;
    if (doc.eq(view.state.toText(text))) return;
    const changes = { from: 0, to: doc.length, insert: text };
    view.dispatch({
      changes,
      selection: { anchor: 0 },
      scrollIntoView: true,
      annotations: given.of(true),
    });
  }, [text]);
  useLayoutEffect(() => {
    const view = editor.current!;
    if (diagnostics)
      view.dispatch(setDiagnostics(view.state, squigglesOf(view.state.doc, diagnostics)));
  }, [diagnostics]);
  useLayoutEffect(() => {
    editor.current!.dispatch({ effects: setMarks.of({ next, fault, linked, breakpoints }) });
  }, [text, next, fault, linked?.join(), breakpoints?.join()]);
  useLayoutEffect(() => {
    const view = editor.current!;
    const { doc } = view.state;
    if (reveal === undefined || reveal > doc.lines) return;
    const { from } = doc.line(reveal);
    const offset = view.lineBlockAt(from).top - view.scrollDOM.scrollTop;
    const y = offset < 0 || offset > view.scrollDOM.clientHeight ? "center" : "nearest";
    view.dispatch({ effects: EditorView.scrollIntoView(from, { y, yMargin: 60 }) });
  }, [reveal]);

  return <div class="editor" ref={host} />;
}

function extensionsFor(props: { readonly current: EditorProps }): Extension {
  const { label, onChange, onBreakpoint, isIndented } = props.current;
  const completeFirst = (view: EditorView): boolean =>
    acceptCompletion(view) || (moveCompletionSelection(true)(view) && acceptCompletion(view));
  return [
    theme,
    lineMarks,
    onBreakpoint ? breakpointGutter((line) => props.current.onBreakpoint?.(line)) : [],
    lineNumbers(),
    language.of([]),
    hint.of([]),
    isIndented ? hangingIndent : [],
    history(),
    keymap.of([
      { key: "Tab", run: completeFirst },
      // Ctrl+Enter is the page's, and runs the program.
      ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"),
      ...historyKeymap,
    ]),
    onChange || isIndented ? EditorView.lineWrapping : [],
    EditorState.readOnly.of(!onChange),
    EditorState.tabSize.of(8),
    EditorView.contentAttributes.of({ "aria-label": label }),
    EditorView.updateListener.of(({ view, state, docChanged, selectionSet, transactions }) => {
      if (transactions.some((each) => each.annotation(given))) return;
      const { onChange, onCursor } = props.current;
      if (docChanged) onChange?.(state.doc.toString(), breakpointLines(view));
      if (selectionSet) onCursor?.(state.doc.lineAt(state.selection.main.head).number);
    }),
  ];
}

function squigglesOf(doc: Text, diagnostics: readonly Diagnostic[]): Squiggle[] {
  return diagnostics.flatMap(
    ({ line, column, length = 1, severity, message, hint }): Squiggle[] => {
      if (line === undefined || line > doc.lines) return [];
      const { from: start, to: end } = doc.line(line);
      const indent = /^\s*/.exec(doc.sliceString(start, end))![0].length;
      const from = Math.min(start + (column === undefined ? indent : column - 1), end);
      const full = hint === undefined ? message : `${message}; ${hint}`;
      return [
        { from, to: Math.min(from + length, end), severity: severity ?? "error", message: full },
      ];
    },
  );
}
