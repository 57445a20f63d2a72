import type { Backend } from "../interfaces/backend.ts";

export function defineBackend(
  spec: Omit<Backend, "kind" | "optimised"> & { readonly optimised?: boolean },
): Backend {
  return { optimised: true, ...spec, kind: "backend" };
}
