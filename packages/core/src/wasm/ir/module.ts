import type { Func } from "./function.ts";

/** A module is given by its exports. It imports one memory, as `host.memory`. */
export type Exports = Readonly<Record<string, Func>>;

/** The exports and all that they call, host functions first, as WebAssembly numbers them. */
export function functionsOf(exports: Exports): Func[] {
  const found = new Set(Object.values(exports));
  for (const { body } of found) {
    for (const statement of body?.().statements ?? []) {
      if (statement.kind === "call") found.add(statement.callee);
    }
  }
  const all = [...found];
  return [...all.filter(({ body }) => !body), ...all.filter(({ body }) => body)];
}
