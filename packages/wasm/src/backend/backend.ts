import { defineBackend, jitBackend, type Backend } from "#core";
import { wasmAvailable } from "#core/wasm/index";
import { engineOf } from "./engine.ts";
import type { Lowering } from "./lowering.ts";

/** A module is built whole, in memory; `jit` compiles only what runs. */
const MAX_COMPILED = 2 ** 17;

/** The `wasm` backend of an ISA, for its `backends`. What it refuses runs on `jit`. */
export function wasmBackend<Context>(lower: Lowering<Context>): Backend {
  return defineBackend({
    name: "wasm",
    doc: "WebAssembly generated for the program, with its values in typed locals.",
    specialised: false,
    fallback: jitBackend,
    compile(code) {
      if (!wasmAvailable()) return { refusal: "this host does not allow WebAssembly with SIMD" };
      if (code.operations.length > MAX_COMPILED) {
        return { refusal: `the program has more than ${MAX_COMPILED} instructions` };
      }
      const plan = lower(code);
      if ("refusal" in plan) return plan;
      try {
        return engineOf(code, plan);
      } catch (error) {
        // A browser's main thread compiles only small modules.
        if (error instanceof RangeError) return { refusal: error.message };
        throw error;
      }
    },
  });
}
