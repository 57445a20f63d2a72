import type { Term } from "#core";
import type { WeftPort, WeftPorts } from "#weft";
import { integer, NAN, type Item } from "../values/item.ts";
import { tagged } from "../values/tagged.ts";
import { BITS } from "../values/types.ts";
import { WORD } from "./memory.ts";

const sliceOf = (writable: boolean): Item => ({
  type: "slice",
  memory: new DataView(new ArrayBuffer(0)),
  start: 0,
  length: 0,
  writable,
});

function has({ terms }: WeftPort, [tag]: readonly Term[], like: Item): Term {
  return terms.compare("eq", tag!, tagged.split(like)[0] as bigint);
}

/** Which word of its memory an access to a slice is for. Only whole words at known places are followed. */
function wordAt(port: WeftPort, slice: readonly Term[], offset: Term): number {
  const { terms, known, require } = port;
  const [start, length] = [0, 32].map((low) =>
    known(terms.make("slice", 32, [slice[1]!], low)),
  ) as [number, number];
  const at = known(offset);
  require(terms.truth(
    at + WORD <= length && (start + at) % WORD === 0,
  ), "it is not for one whole word of its slice");
  return (start + at) / WORD;
}

function load(type: "i8" | "i64"): (port: WeftPort) => Term[][] {
  return (port) => {
    const { terms, reads, inputs, require } = port;
    require(has(port, reads[0]!, sliceOf(false)), "it loads from RAM");
    const { word } = inputs[wordAt(port, reads[0]!, reads[1]![0]!)]!;
    const zero = tagged
      .split(integer(type, 0n))
      .map((content, f) => terms.constant(tagged.fields[f]!.sort, content));
    return [zero.with(1, terms.resize(terms.resize(word, BITS[type]), 64))];
  };
}

/** The only read-only slice that a proof can come by is the inputs. The start of RAM is the results. */
export const ports: WeftPorts = {
  harmless: ["ram", "txinfo.input_bytecode_at"],
  instructions: {
    "load.i8": load("i8"),
    "load.i64": load("i64"),
    store(port) {
      const [slice, item, offset] = port.reads as [Term[], Term[], Term[]];
      const { terms } = port;
      const isEither = (a: Item, b: Item): Term =>
        terms.apply("or", has(port, item, a), has(port, item, b));
      port.trapIf(isEither(NAN.i8, NAN.i64), "NotANumber");
      port.require(has(port, slice, sliceOf(true)), "it does not store in RAM");
      // One byte is the whole word only while the other seven are still zero.
      const index = wordAt(port, slice, offset[0]!);
      const isByte = terms.apply(
        "and",
        has(port, item, integer("i8", 0n)),
        terms.truth(!port.hasResult(index)),
      );
      port.require(
        terms.apply("or", has(port, item, 0n), isByte),
        "it stores only a part of a result",
      );
      port.result(item[1]!, index);
      return [];
    },
  },
};
