/** RAM, and windows on it or on the transaction. Nothing here copies or allocates guest memory. */
import { bits, op, trap, type Bits, type Memory, type Op } from "#core";
import { wordsOf } from "../gas/work.ts";
import { readBytes, writeBytes } from "../values/slice.ts";
import {
  bitsIn,
  extentIn,
  holdsNan,
  integerOf,
  integerTypeIn,
  isWritable,
} from "../values/tagged.ts";
import { lengthOf, nanOf, partOf, startOf, type Tagged } from "../values/tagged.ts";
import { BITS, INTEGER_TYPES } from "../values/types.ts";
import { checkNotNan } from "./checks.ts";
import { a, b, belt, context, items, offset, s } from "./machine.ts";

const [long, at] = [bits(64), bits(32).of(offset)];

/** `take` is given the slice's length and a, which is no greater, and gives an offset and a length. */
function cut(
  code: number,
  doc: string,
  take: (length: Bits<64>, n: Bits<64>) => [Bits<64>, Bits<64>],
): Op {
  return op({
    code,
    doc: `${doc}; NaN if it is shorter than that.`,
    operands: [s, a],
    reads: [items.at(s), items.at(a)],
    writes: [items.push],
    run: (slice, count) => {
      const n = holdsNan(slice) ? undefined : extentIn(count, lengthOf(slice));
      return n ? partOf(slice, ...take(lengthOf(slice), n)) : nanOf("slice");
    },
  });
}

// Only RAM is writable. In specialised code it is a `memoryOf`, which a load or a store is also given.

const loads = INTEGER_TYPES.map((type, t): [string, Op] => [
  `load.${type}`,
  op({
    code: 0x18 + t,
    doc: `Push the little-endian \`${type}\` at byte o of s; NaN unless all of it is inside.`,
    operands: [s, offset],
    reads: [items.at(s), at],
    writes: [items.push],
    counters: { words: wordsOf(type) },
    run: (slice, from, ram?: Memory) => {
      const [loaded, size] = [bits<number>(BITS[type]), BITS[type] / 8];
      if (holdsNan(slice) || from.zeroExtend(64).add(size).gtU(lengthOf(slice))) return nanOf(type);
      const address = startOf(slice).truncate(32).add(from);
      if (ram && isWritable(slice)) return integerOf(ram.load(loaded, address));
      return integerOf(loaded(readBytes(slice.memory.value!, address.toNumber(), size)));
    },
  }),
]);

function store(slice: Tagged, item: Tagged, from: Bits<32>, ram?: Memory): void {
  [slice, item].forEach(checkNotNan);
  if (!isWritable(slice)) trap("ReadOnly", "the slice shows transaction data, which is read-only");
  const value = bitsIn(item);
  const [end, length] = [from.zeroExtend(64).add(value.width / 8), lengthOf(slice)];
  if (end.gtU(length)) {
    trap(
      "OutOfBounds",
      `the store needs a slice of length ${end.toString()}, but this one has ${length.toString()}`,
    );
  }
  const address = startOf(slice).truncate(32).add(from);
  if (ram) ram.store(address, value);
  else writeBytes(slice.memory.value!, address.toNumber(), value.width / 8, value.toBigInt());
}

export const slices: Record<string, Op> = {
  ...Object.fromEntries(loads),
  ram: op({
    code: 0x20,
    doc: "Push a writable slice of all RAM.",
    reads: [context],
    writes: [belt.push],
    run: ({ ram }) => ram,
  }),
  length: op({
    code: 0x21,
    doc: "Push the number of bytes in s, as an `i32`.",
    operands: [s],
    reads: [items.at(s)],
    writes: [items.push],
    run: (slice) => integerOf(lengthOf(slice).truncate(32), false, [slice]),
  }),
  trim_l: cut(0x22, "Push s without its first a bytes", (length, n) => [n, length.sub(n)]),
  trim_r: cut(0x23, "Push s without its last a bytes", (length, n) => [long(0), length.sub(n)]),
  shrink: cut(0x24, "Push the first a bytes of s", (_, n) => [long(0), n]),
  subslice: op({
    code: 0x25,
    doc: "Push the b bytes of s that begin at a; NaN unless all of them are inside.",
    operands: [s, a, b],
    reads: [items.at(s), items.at(a), items.at(b)],
    writes: [items.push],
    run: (slice, first, count) => {
      const start = holdsNan(slice) ? undefined : extentIn(first, lengthOf(slice));
      const length = start && extentIn(count, lengthOf(slice).sub(start));
      return length ? partOf(slice, start, length) : nanOf("slice");
    },
  }),
  store: op({
    code: 0x26,
    doc: "Write a, little-endian in its own width, at byte o of s. Traps unless it can.",
    operands: [s, a, offset],
    reads: [items.at(s), items.at(a), at],
    counters: { words: (_, item) => wordsOf(integerTypeIn(item)) },
    run: store,
  }),
};
