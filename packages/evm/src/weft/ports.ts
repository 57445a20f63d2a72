import type { WeftPorts } from "#weft";
import { memory } from "../storage.ts";

const WORD = 32;
const MOST_RESULTS = 2 ** 16;

/** The call's data is one word for each input, and what it returns one for each result. */
export const ports: WeftPorts = {
  instructions: {
    CALLDATALOAD({ terms, reads, inputs, known, require }) {
      const offset = known(reads.at(-1)![0]!);
      require(terms.truth(offset % WORD === 0), "it reads across two inputs");
      return [[terms.resize(inputs[offset / WORD]?.word ?? terms.constant(64, 0), 256)]];
    },
    RETURN({ terms, reads, known, load, result, require }) {
      const [size, offset] = reads.slice(-2).map(([word]) => known(word!)) as [number, number];
      require(terms.truth(
        size <= WORD * MOST_RESULTS && offset + size < 2 ** 32,
      ), "it returns too much");
      for (let at = 0; at + WORD <= size; at += WORD) result(load(memory, offset + at, 256));
      return [];
    },
  },
};
