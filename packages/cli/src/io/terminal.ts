import { readSync, writeSync } from "node:fs";
import { isatty } from "node:tty";
import { formatDiagnostic, Rejection, type Diagnostic } from "#core";

/** What a shell reports for a process that a closed pipe ended: 128 + SIGPIPE. */
const CUT_SHORT = 141;

/** Why standard output takes no more, once it has failed. */
let failure: NodeJS.ErrnoException | undefined;
let hasCommitted = false;

/** Gives the error that stopped it, if any. */
function write(descriptor: 1 | 2, content: string | Uint8Array): NodeJS.ErrnoException | undefined {
  // A Windows console reads bytes in its own code page. Node's stream converts the text for it.
  if (process.platform === "win32" && isatty(descriptor)) {
    (descriptor === 1 ? process.stdout : process.stderr).write(content);
    return undefined;
  }
  // Elsewhere the streams would only queue the text, since a run never returns to the event loop.
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  for (let at = 0; at < bytes.length;) {
    try {
      at += writeSync(descriptor, bytes, at);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") return error as Error;
      pause();
    }
  }
  return undefined;
}

/** Whether the reader, such as `head`, has all that it wants. Windows calls that EOF. */
function isClosedPipe({ code }: NodeJS.ErrnoException): boolean {
  return code === "EPIPE" || code === "EOF" || code === "ECONNRESET";
}

/** Waits a moment for a pipe or a terminal that is not ready. */
function pause(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
}

/** Writes control characters as JSON does, so they cannot act on a terminal and JSON keeps its value. */
function escaped(text: string): string {
  return text.replace(
    /[^\P{Cc}\n\t]/gu,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** To standard output. If that fails the command goes on, so that its exit code is the true one. */
export function print(text: string): void {
  printVerbatim(escaped(text));
}

/** Like `print`, for what must keep every byte: a guest's output, bytecode, assembly. */
export function printVerbatim(content: string | Uint8Array): void {
  failure ??= write(1, content);
}

/** A guest's bytes to standard error. */
export function noteVerbatim(content: string | Uint8Array): void {
  write(2, content);
}

/** Ends work that may never end by itself, such as a run, once its output has nowhere to go. */
export function stopIfUnread(): void {
  if (!failure) return;
  if (isClosedPipe(failure)) process.exit(CUT_SHORT);
  const { message } = failure;
  failure = undefined;
  throw new Rejection(`cannot write the output: ${message}`);
}

/** Says that the command has changed something for good, so that doing it again would be wrong. */
export function markCommitted(): void {
  hasCommitted = true;
}

/** Reports output that was lost, and gives the exit code for a command that ended with `code`. */
export function settleOutput(code: number): number {
  if (!failure || isClosedPipe(failure)) return code;
  const message = `cannot write the output: ${failure.message}`;
  const hint = "only the output is lost: the command's changes were made";
  noteDiagnostics([hasCommitted ? { severity: "warning", message, hint } : { message }]);
  return code === 0 && !hasCommitted ? 2 : code;
}

/** A line to standard error. `control` is a terminal's sequence to send before it. */
export function note(text: string, control = ""): void {
  write(2, `${control}${escaped(text)}\n`);
}

export function noteDiagnostics(diagnostics: readonly Diagnostic[] = []): void {
  for (const diagnostic of diagnostics) note(formatDiagnostic(diagnostic));
}

/** Keeps a user's text to one line and one column a character, as a table needs. */
export function harmless(text: string): string {
  return text.replace(/\p{Cc}/gu, "\uFFFD");
}

/** Like `readSync`, but waits where the descriptor does not block. Gives 0 at the end. */
export function readSome(descriptor: number, buffer: Uint8Array): number {
  for (;;) {
    try {
      return readSync(descriptor, buffer);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EOF") return 0;
      if (code !== "EAGAIN") throw error;
      pause();
    }
  }
}
