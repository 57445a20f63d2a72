/** A place in a source text. Lines and columns count from 1. */
export interface Span {
  readonly line: number;
  readonly column: number;
  readonly length: number;
}

/** Something wrong, or doubtful, in a program or its input. */
export interface Diagnostic {
  readonly message: string;
  /** Absent for an error. */
  readonly severity?: "warning";
  /** What to do about it: the expected form, or "did you mean". */
  readonly hint?: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  readonly length?: number;
  /** The source line, cut down to the neighbourhood of the fault if it is very long. */
  readonly excerpt?: { readonly text: string; readonly column: number };
}

/** A text, and the name to call it by in messages. */
export interface Source {
  readonly text: string;
  readonly file?: string;
  /** The front end that compiled it, if it is not assembly. */
  readonly language?: string;
}

/** Thrown when a program, an input or a setting is refused before anything runs. */
export class Rejection extends Error {
  override readonly name = "Rejection";
  readonly diagnostics: readonly Diagnostic[];

  constructor(reason: string | readonly Diagnostic[]) {
    const diagnostics = typeof reason === "string" ? [{ message: reason }] : reason;
    super(diagnostics.map((diagnostic) => formatDiagnostic(diagnostic)).join("\n"));
    this.diagnostics = diagnostics;
  }
}

/** One fault found by a parser or a decoder. Whoever catches it knows the file and the place. */
export class Problem extends Error {
  override readonly name = "Problem";
  readonly at: Span | undefined;
  readonly hint: string | undefined;
  /** A limit was passed, so the rest of the text is not read. */
  readonly fatal: boolean;

  constructor(message: string, details: { at?: Span; hint?: string; fatal?: boolean } = {}) {
    super(message);
    this.at = details.at;
    this.hint = details.hint;
    this.fatal = details.fatal ?? false;
  }
}

export const MAX_ERRORS = 20;
const EXCERPT_MARGIN = 80;

/** Collects the faults of one source, so that a user sees several at once. */
export class Diagnostics {
  readonly #source: Source | undefined;
  readonly #errors: Diagnostic[] = [];
  readonly #warnings: Diagnostic[] = [];
  readonly #firstLine: number;
  /** The line last looked up. Splitting a text of millions of lines would cost far more. */
  #cursor = { line: 1, offset: 0 };

  /** `firstLine` is where the source starts in its file, if it is only a part of it. */
  constructor(source?: Source, firstLine = 1) {
    this.#source = source;
    this.#firstLine = firstLine;
  }

  get warnings(): readonly Diagnostic[] {
    return this.#warnings;
  }

  /** Records an error, and gives up on the source once there are more than anyone would read. */
  error(message: string, at?: Span, hint?: string): void {
    if (this.#errors.length === MAX_ERRORS) {
      throw new Rejection([...this.#sorted(), { message: `stopped after ${MAX_ERRORS} errors` }]);
    }
    this.#errors.push(this.locate(message, at, hint));
  }

  warn(message: string, at?: Span, hint?: string): void {
    if (this.#warnings.length === MAX_ERRORS) return;
    this.#warnings.push({ severity: "warning", ...this.locate(message, at, hint) });
  }

  /** Runs `action`; if it throws a `Problem`, records that and returns undefined. */
  attempt<T>(action: () => T, at?: Span): T | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      this.error(error.message, error.at ?? at, error.hint);
      if (error.fatal) this.check();
      return undefined;
    }
  }

  /** Throws a `Rejection` if there has been any error. */
  check(): void {
    if (this.#errors.length > 0) throw new Rejection(this.#sorted());
  }

  #sorted(): Diagnostic[] {
    return this.#errors.toSorted((a, b) => (a.line ?? 0) - (b.line ?? 0));
  }

  /** A diagnostic with its file, place and excerpt. It is not recorded. */
  locate(message: string, at: Span | undefined, hint: string | undefined): Diagnostic {
    const file = this.#source?.file;
    const general = { message, ...(hint && { hint }), ...(file && { file }) };
    if (!at) return general;
    const { column, length } = at;
    const placed = { ...general, line: at.line + this.#firstLine - 1, column, length };
    const line = this.#lineAt(at.line);
    if (line === undefined) return placed;
    const start = Math.max(0, at.column - 1 - EXCERPT_MARGIN);
    const text = line.slice(start, at.column + EXCERPT_MARGIN);
    return { ...placed, excerpt: { text, column: at.column - start } };
  }

  #lineAt(wanted: number): string | undefined {
    const text = this.#source?.text;
    if (text === undefined || wanted < 1) return undefined;
    let { line, offset } = this.#cursor;
    for (; line > wanted; line--) offset = offset < 2 ? 0 : text.lastIndexOf("\n", offset - 2) + 1;
    for (; line < wanted; line++) {
      offset = text.indexOf("\n", offset) + 1;
      if (offset === 0) return undefined;
    }
    this.#cursor = { line, offset };
    const end = text.indexOf("\n", offset);
    return text.slice(offset, end < 0 ? undefined : end);
  }
}

/** Lays a diagnostic out as a compiler would: place, message, the line with a caret, the hint. */
export function formatDiagnostic(
  diagnostic: Diagnostic,
  kind: string = diagnostic.severity ?? "error",
): string {
  const { file, line, column, excerpt, hint } = diagnostic;
  const place = [file, line, column].filter((part) => part !== undefined).join(":");
  const lines = [`${place && `${place}: `}${kind}: ${diagnostic.message}`];
  if (excerpt && line !== undefined) {
    const indent = excerpt.text.slice(0, excerpt.column - 1).replace(/[^\t]/gu, " ");
    const room = excerpt.text.length - excerpt.column + 1;
    const carets = "^".repeat(Math.max(1, Math.min(diagnostic.length ?? 1, room)));
    lines.push(
      ` ${line} | ${excerpt.text}`,
      ` ${" ".repeat(`${line}`.length)} | ${indent}${carets}`,
    );
  }
  if (hint !== undefined) lines.push(`  hint: ${hint}`);
  // Control characters from a user's file must not reach their terminal.
  return lines.join("\n").replace(/[^\P{Cc}\n\t]/gu, "\uFFFD");
}

/** What cannot be seen, or passes for a space, a quote or a minus: word processors put these in. */
const DECEPTIVE = /[^\P{Z} ]|[^\P{Cc}\t\n]|[\p{Cf}\u2010-\u2015\u2018-\u201F\u2212]/gu;

/** Sets a piece of the user's text off in a message, shortened if it is long. */
export function quote(text: string): string {
  const short = text.length > 48 ? `${text.slice(0, 47)}…` : text;
  const named = short.replace(DECEPTIVE, (char) => {
    return `<U+${char.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}>`;
  });
  return `\`${named}\``;
}
