import type { Request, Response, Service, Work } from "../protocol.ts";
import { connectToSandbox } from "./sandbox.ts";

type Answer<M extends keyof Service> = Awaited<ReturnType<Service[M]>>;

export interface Connection {
  send(request: Request): void;
  /** Ends the worker, whatever it is doing. */
  close(): void;
}

export interface Listener {
  onResponse(response: Response): void;
  onFailure(message: string): void;
}

/** A worker that has not answered for this long is replaced, not waited for. */
const PATIENCE_MS = 1500;

/** A worker, started when it is first needed. It can be stopped in the middle of anything. */
export class Remote {
  readonly #connect: (listener: Listener) => Connection;
  #connection: Connection | undefined;
  #serial = 0;
  #isWarm = false;
  #lastHeard = 0;
  readonly #waiting = new Map<number, (response: Response) => void>();

  /** Work that has a description gets the sandbox. */
  constructor(work?: Work) {
    this.#connect = work?.description === undefined ? connectToWorker : connectToSandbox;
  }

  /** If the worker is stopped first, the promise never settles. */
  call<M extends keyof Service>(
    method: M,
    ...parameters: Parameters<Service[M]>
  ): Promise<Answer<M>> {
    const id = this.#serial++;
    if (this.#waiting.size === 0) this.#lastHeard = performance.now();
    (this.#connection ??= this.#start()).send({ id, method, parameters });
    return new Promise((resolve, reject) => {
      this.#waiting.set(id, (response) => {
        if ("error" in response) reject(new Error(response.error));
        else resolve(response.result as Answer<M>);
      });
    });
  }

  stop(): void {
    this.#connection?.close();
    this.#connection = undefined;
    this.#isWarm = false;
    this.#waiting.clear();
  }

  /** For when the answers that are due no longer matter: waits for them a little, then stops. */
  async takeOver(): Promise<void> {
    const last = this.#serial - 1;
    while (this.#waiting.has(last)) {
      const patience = this.#isWarm ? PATIENCE_MS : 4 * PATIENCE_MS;
      if (performance.now() - this.#lastHeard > patience) this.stop();
      else await new Promise((resolve) => setTimeout(resolve, 10));
    }
  }

  #start(): Connection {
    return this.#connect({
      onResponse: (response) => {
        this.#isWarm = true;
        this.#lastHeard = performance.now();
        this.#waiting.get(response.id)?.(response);
        this.#waiting.delete(response.id);
      },
      onFailure: (error) => {
        for (const [id, settle] of this.#waiting) settle({ id, error });
        this.stop();
      },
    });
  }
}

function connectToWorker(listener: Listener): Connection {
  const worker = new Worker(new URL("../worker/worker.ts", import.meta.url), { type: "module" });
  worker.addEventListener("message", ({ data }: MessageEvent<Response>) => {
    listener.onResponse(data);
  });
  worker.addEventListener("error", () => {
    listener.onFailure("the worker that runs programs failed; reload the page to try again");
  });
  // The first message says where the user's plugins are.
  worker.postMessage(new URL("plugins.js", document.baseURI).href);
  return {
    send: (request) => {
      worker.postMessage(request);
    },
    close: () => {
      worker.terminate();
    },
  };
}
