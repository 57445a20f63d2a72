import type { Term } from "#core";
import type { WeftPorts } from "#weft";
import { FALSE, INT, tagged, TRUE } from "../tagged.ts";

/** A line of input or of output is one number or truth value. */
export const ports: WeftPorts = {
  instructions: {
    INPUT({ terms, nextInput }) {
      const { word, isBool } = nextInput();
      const zero = tagged
        .split(0)
        .map((content, f) => terms.constant(tagged.fields[f]!.sort, content));
      const tag = terms.choose(terms.resize(word, 1), terms.constant(zero[0]!.sort, TRUE), FALSE);
      return [isBool ? zero.with(0, tag) : zero.with(1, word)];
    },
    PRINT({ terms, reads, result, require }) {
      const [tag, int] = reads[0]!;
      const is = (kind: number): Term => terms.compare("eq", tag!, kind);
      const isBool = terms.apply("or", is(TRUE), is(FALSE));
      require(terms.apply(
        "or",
        is(INT),
        isBool,
      ), "it prints something other than an int or a bool");
      result(terms.choose(isBool, terms.resize(is(TRUE), 64), int!));
      return [];
    },
  },
};
