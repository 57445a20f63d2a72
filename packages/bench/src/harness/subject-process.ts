import { fork, type ChildProcess } from "node:child_process";
import type { Reply, Request, Round } from "./protocol.ts";
import { nameOf, type Trial } from "./subject.ts";
import { spelledForThisNode } from "./v8-flags.ts";

/** The longest that a subject may take over one round, or over being made and warmed. */
const MAX_ROUND_SECONDS = 300;
const STDERR_KEPT = 2000;

/** A measurement could not be made, or gave a wrong result. */
export class BenchFailure extends Error {
  override readonly name = "BenchFailure";
}

/** The lab's end of one subject's process. */
export class SubjectProcess {
  readonly #child: ChildProcess;
  readonly #name: string;
  #stderr = "";
  #ending: string | undefined;
  #settle: ((reply: Reply) => void) | undefined;

  constructor({ labels, nodeOptions = [] }: Trial) {
    this.#name = nameOf(labels);
    this.#child = fork(new URL("child.js", import.meta.url), {
      execArgv: nodeOptions.map(spelledForThisNode),
      // Node reads these certificates as it starts, which can take longer than all the rest of it.
      env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
      serialization: "advanced",
      stdio: ["ignore", "ignore", "pipe", "ipc"],
    });
    const ended = (error: string): void => this.#settle?.({ error: (this.#ending = error) });
    this.#child.stderr!.on("data", (chunk: Buffer) => {
      this.#stderr = (this.#stderr + chunk.toString()).slice(-STDERR_KEPT);
    });
    this.#child.on("message", (reply: Reply) => this.#settle?.(reply));
    this.#child.on("error", ({ message }) => {
      ended(message);
    });
    this.#child.on("close", (code, signal) => {
      ended(`its process ended with ${signal ?? `code ${String(code)}`}\n${this.#stderr}`.trim());
    });
  }

  async ask(request: Request): Promise<Round> {
    let timer: NodeJS.Timeout | undefined;
    const reply = await new Promise<Reply>((resolve) => {
      this.#settle = resolve;
      const late = { error: `one round took more than ${MAX_ROUND_SECONDS} s` };
      timer = setTimeout(resolve, MAX_ROUND_SECONDS * 1000, late);
      if (this.#ending === undefined) this.#child.send(request);
      else resolve({ error: this.#ending });
    }).finally(() => {
      clearTimeout(timer);
    });
    if ("error" in reply) throw new BenchFailure(`${this.#name}: ${reply.error}`);
    return reply;
  }

  stop(): void {
    this.#child.kill();
  }
}
