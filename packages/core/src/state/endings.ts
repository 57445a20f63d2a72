import type { Host } from "./host.ts";

const actions = new WeakMap<Host, (() => void)[]>();

/** Has a backend give back what it holds for a run, once nobody will look at the machine again. */
export function atEndOfRun(host: Host, action: () => void): void {
  if (!actions.get(host)?.push(action)) actions.set(host, [action]);
}

export function endRun(host: Host): void {
  for (const action of actions.get(host)?.splice(0) ?? []) action();
}
