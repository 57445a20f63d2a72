import { spawn, type ChildProcessWithoutNullStreams } from "node:child_process";
import { quote, Rejection } from "#core";
import { responseOf, type Question, type Response, type Session } from "./protocol.ts";

/** In characters. */
const [MAX_LINE, STDERR_KEPT] = [2 ** 26, 8000];
const LAST_LINES = 10;
/** How long a command has to end by itself once its input is closed, or to finish its last words. */
const GRACE_MS = 500;
/** The exit codes with which a shell says that it could not run the command. */
const NOT_RUN = [126, 127, 9009];

/** Asks a shell command, a line at a time. The command is started again after it has gone wrong. */
export class CommandSession implements Session {
  readonly #command: string;
  #child: Child | undefined;
  #hasAnswered = false;

  constructor(command: string) {
    if (command.trim() === "") throw new Rejection("the command is empty");
    this.#command = command;
  }

  /** Throws a `Rejection` if the command cannot be started at all. */
  async ask(question: Question, milliseconds: number): Promise<Response> {
    const child = (this.#child ??= new Child(this.#command));
    const reply = await child.exchange(JSON.stringify(question), milliseconds);
    const response = typeof reply === "string" ? responseTo(question, reply) : reply;
    if (response.kind === "answered" || response.kind === "declined") {
      this.#hasAnswered = true;
      return response;
    }
    child.kill();
    this.#child = undefined;
    if (this.#hasAnswered) return response;
    if (NOT_RUN.includes(child.exitCode ?? 0)) {
      throw new Rejection(`the command could not be started: ${response.message}`);
    }
    const hint = response.kind === "hung" ? "; does it flush its output after each line?" : "";
    return { ...response, message: response.message + hint };
  }

  async close(): Promise<void> {
    await this.#child?.end();
    this.#child = undefined;
  }
}

function responseTo(question: Question, line: string): Response {
  let response: Response;
  try {
    response = responseOf(JSON.parse(line), question);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    response = { kind: "garbled", message: "it is not JSON" };
  }
  if (response.kind !== "garbled") return response;
  return { ...response, message: `it wrote ${quote(line)}, but ${response.message}` };
}

/** The end of what a command wrote to its standard error, without the frames of a stack trace. */
function lastWords(text: string): string {
  const lines = text.split(/\r?\n/).filter((line) => line.trim() && !/^\s+at /.test(line));
  return lines
    .slice(-LAST_LINES)
    .map((line) => line.slice(0, 200))
    .join("\n");
}

/** One process of the command. */
class Child {
  exitCode: number | null = null;
  readonly #process: ChildProcessWithoutNullStreams;
  readonly #lines: string[] = [];
  #partLine = "";
  #stderr = "";
  /** Set once no more lines will come. */
  #ending: Response | undefined;
  #wake = (): void => undefined;

  constructor(command: string) {
    // In a group of its own, Ctrl-C does not crash it, and what it starts can be ended with it.
    const detached = process.platform !== "win32";
    const child = (this.#process = spawn(command, { shell: true, detached, windowsHide: true }));
    process.on("exit", this.kill);
    // A broken pipe means that the process has ended, which is reported below.
    child.stdin.on("error", () => undefined);
    child.stdout.setEncoding("utf8").on("data", (chunk: string) => {
      this.#read(chunk);
    });
    child.stderr.setEncoding("utf8").on("data", (chunk: string) => {
      this.#stderr = (this.#stderr + chunk).slice(-STDERR_KEPT);
    });
    const crashed = (how: string): void => {
      const words = lastWords(this.#stderr);
      this.#read("\n");
      this.#stop({ kind: "crashed", message: words ? `${how}:\n${words}` : how });
    };
    child.on("error", ({ message }) => {
      crashed(message);
    });
    child.on("exit", (code, signal) => {
      this.exitCode = code;
      const report = (): void => {
        crashed(`it ended with ${signal ?? `exit code ${code!}`}`);
      };
      // Its pipes stay open if it left a process behind.
      child.on("close", report);
      setTimeout(report, GRACE_MS).unref();
    });
  }

  /** Sends a line, and gives the next one that comes back. */
  async exchange(line: string, milliseconds: number): Promise<string | Response> {
    const [early] = this.#lines;
    if (early !== undefined) {
      return { kind: "garbled", message: `it wrote ${quote(early)} before it was asked` };
    }
    this.#stderr = this.#ending ? this.#stderr : "";
    this.#process.stdin.write(`${line}\n`);
    await this.#event(milliseconds);
    const message = `there was no answer in ${milliseconds / 1000} s`;
    return this.#lines.shift() ?? this.#ending ?? { kind: "hung", message };
  }

  async end(): Promise<void> {
    this.#process.stdin.end();
    await this.#event(GRACE_MS);
    this.kill();
  }

  readonly kill = (): void => {
    const { pid, stdin, stdout, stderr } = this.#process;
    process.off("exit", this.kill);
    for (const stream of [stdin, stdout, stderr]) stream.destroy();
    if (pid === undefined) return;
    if (process.platform === "win32") {
      spawn("taskkill", ["/pid", String(pid), "/t", "/f"], { stdio: "ignore" });
      return;
    }
    try {
      process.kill(-pid, "SIGKILL");
    } catch {
      // The whole group has ended already.
    }
  };

  /** Waits for a line or for the end, but no longer than this. */
  async #event(milliseconds: number): Promise<void> {
    if (this.#ending) return;
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.#wake = resolve;
      // An answer that came while this process was busy is read before the time is called up.
      timer = setTimeout(() => setImmediate(resolve), milliseconds);
    });
    clearTimeout(timer);
  }

  #read(chunk: string): void {
    const pieces = chunk.split("\n");
    pieces[0] = this.#partLine + pieces[0]!;
    this.#partLine = pieces.pop()!;
    // Two lines are enough to show that it is out of step.
    for (const line of pieces)
      if (line.trim() && this.#lines.length < 2) this.#lines.push(line.trim());
    if (this.#lines.length > 0) this.#wake();
    if (this.#partLine.length <= MAX_LINE) return;
    this.#partLine = "";
    this.#stop({ kind: "garbled", message: `it wrote a line of over ${MAX_LINE} characters` });
  }

  #stop(ending: Response): void {
    this.#ending ??= ending;
    this.#wake();
  }
}
