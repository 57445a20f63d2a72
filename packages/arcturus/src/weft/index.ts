import { parseWord, splitResults, type WeftTarget } from "#weft";
import { generate } from "./generator.ts";
import { ports } from "./ports.ts";

/**
 * Weft on Arcturus. Inputs are read, and results printed, in order and one number or truth value
 * to a line.
 */
export const arcturusWeft: WeftTarget = {
  kind: "weft-target",
  isa: "arcturus",
  generate,
  ports,
  encodeInputs(signature, inputs) {
    const lines = signature.inputs.flatMap(({ type }, k) =>
      inputs[k]!.map((word) => `${String(type === "bool" ? word === 1n : word)}\n`),
    );
    return { stdin: lines.join("") };
  },
  decodeResults(signature, { output }) {
    const lines = output.split("\n").slice(0, -1);
    return splitResults(signature, lines.map(parseWord));
  },
};
