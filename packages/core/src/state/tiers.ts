import type { Host } from "./host.ts";

const highest = new WeakMap<Host, "jit" | "wasm">();

/** Records that a run on the default backend has reached a tier above the interpreter. */
export function noteTier(host: Host, tier: "jit" | "wasm"): void {
  if (highest.get(host) !== "wasm") highest.set(host, tier);
}

export function highestTierOf(host: Host): string {
  return highest.get(host) ?? "closure";
}
