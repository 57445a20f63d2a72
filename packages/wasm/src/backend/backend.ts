import { defineBackend, jitBackend, type Backend } from "#core";
import { wasmAvailable } from "#core/wasm/index";
import { engineOf, isEngineLimit } from "./engine.ts";
import type { Lowering } from "./lowering.ts";
import { sizeOf } from "./partition.ts";

/** A module is built whole, in memory; `jit` compiles only what runs. */
const MAX_COMPILED = 2 ** 17;

/** For the lowering's own blocks, which may hold an instruction several times. */
const MAX_SIZE = 2 ** 19;
/** A block is written whole into one function, of which V8 takes 7,654,321 bytes and 50,000 locals. */
const MAX_BLOCK_SIZE = 2 ** 14;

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
      const sizes = plan.blocks.map(sizeOf);
      if (sizes.reduce((sum, size) => sum + size, 0) > MAX_SIZE) {
        return { refusal: `its code would be as long as more than ${MAX_SIZE} instructions` };
      }
      if (sizes.some((size) => size > MAX_BLOCK_SIZE)) {
        return {
          refusal: "one block has too many operands or successors for a WebAssembly function",
        };
      }
      try {
        return engineOf(code, plan);
      } catch (error) {
        if (!isEngineLimit(error)) throw error;
        return {
          refusal: `the WebAssembly engine does not take its module: ${(error as Error).message}`,
        };
      }
    },
  });
}
