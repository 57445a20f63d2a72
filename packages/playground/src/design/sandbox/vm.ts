/**
 * Stands in for `node:vm`, with which the laws stop a hang. A worker cannot stop its own loop, so
 * here the action simply runs, and the page stops the whole worker.
 */
export function createContext<T>(context: T): T {
  return context;
}

export class Script {
  runInContext({ action }: { action: () => unknown }): unknown {
    return action();
  }
}
