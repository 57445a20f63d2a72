import { createContext, Script } from "node:vm";

/** How a piece of a plugin's code ended. */
export type Ending<T> =
  | { readonly kind: "returned"; readonly value: T }
  | { readonly kind: "threw"; readonly error: unknown }
  | { readonly kind: "hung" };

const script = new Script("action()");
const context = createContext({ action: undefined });

export function caught<T>(action: () => T): Ending<T> {
  try {
    return { kind: "returned", value: action() };
  } catch (error) {
    return { kind: "threw", error };
  }
}

/** Runs `action`, and stops it if it takes too long. Only `node:vm` can stop a loop in its thread. */
export function watched<T>(milliseconds: number, action: () => T): Ending<T> {
  context.action = (): Ending<T> => caught(action);
  // A trap is an exception, and recording its stack takes longer than many runs do.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return script.runInContext(context, { timeout: Math.ceil(milliseconds) }) as Ending<T>;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    return { kind: "hung" };
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** A watchdog is a thread, which costs more to start than a run does. One serves this long. */
const SHIFT = 200;

/** Calls `action` until it gives false or goes wrong. Each call may take `milliseconds`. */
export function watchedLoop(milliseconds: number, action: () => boolean): Ending<boolean> {
  for (;;) {
    const ending = watched(milliseconds + SHIFT, () => {
      const end = performance.now() + SHIFT;
      while (action()) if (performance.now() >= end) return true;
      return false;
    });
    if (ending.kind !== "returned" || !ending.value) return ending;
  }
}

/** A task of many small steps is first given this many timeouts, and then this many times as long. */
const PATIENCE = 3;

/**
 * For a task that calls `beat` at each of its steps, and hangs only if one of those takes `milliseconds`.
 * If it is stopped while it is still getting on, as on a busy machine, it is begun again with more time.
 */
export function watchedTask<T>(milliseconds: number, task: (beat: () => void) => T): Ending<T> {
  for (let limit = PATIENCE * milliseconds; ; limit *= PATIENCE) {
    let last = performance.now();
    const ending = watched(limit, () => task(() => (last = performance.now())));
    if (ending.kind !== "hung" || performance.now() - last >= milliseconds) return ending;
  }
}
