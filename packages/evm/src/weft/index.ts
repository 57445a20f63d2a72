import { splitResults, type WeftTarget } from "#weft";
import { generate } from "./generator.ts";
import { ports } from "./ports.ts";

/** Weft on the EVM. The inputs are the call's data, and the results what it returns, a word each. */
export const evmWeft: WeftTarget = {
  kind: "weft-target",
  isa: "evm",
  generate,
  ports,
  encodeInputs(_signature, inputs) {
    const words = inputs.flat().map((word) => word.toString(16).padStart(64, "0"));
    return { data: `0x${words.join("")}` };
  },
  decodeResults(signature, { state }) {
    const { returned } = state as { returned: string };
    const words = returned.slice(2).match(/.{64}/g) ?? [];
    return splitResults(
      signature,
      words.map((word) => BigInt(`0x${word}`)),
    );
  },
};
