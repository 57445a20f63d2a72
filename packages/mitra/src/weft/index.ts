import { splitResults, type WeftTarget } from "#weft";
import { generate } from "./generator.ts";
import { ports } from "./ports.ts";
import { sizeOf, WORD } from "./memory.ts";

/**
 * Weft on Mitra. The inputs are the bytecode of the transaction's first input, and the results
 * are the start of RAM: both in order, as little-endian words of 8 bytes.
 */
export const mitraWeft: WeftTarget = {
  kind: "weft-target",
  isa: "mitra",
  generate,
  ports,
  encodeInputs(signature, inputs) {
    const words = inputs.flat().map((word) => swapBytes(word.toString(16).padStart(2 * WORD, "0")));
    const input = {
      value: "0",
      bytecode: words.join(""),
      outpoint: { hash: "00".repeat(32), index: 0 },
    };
    return { ram: sizeOf(signature.results), tx: { inputs: [input] } };
  },
  decodeResults(signature, { state }) {
    const hex = (state as { ram: string }).ram.slice(0, 2 * sizeOf(signature.results));
    const words = (hex.match(/.{16}/g) ?? []).map((word) => BigInt(`0x${swapBytes(word)}`));
    return splitResults(signature, words);
  },
};

function swapBytes(hex: string): string {
  return hex.match(/../g)!.reverse().join("");
}
