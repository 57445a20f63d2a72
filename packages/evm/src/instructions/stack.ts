import { constant, op, type Op } from "#core";
import { stack } from "../storage.ts";
import { pushData } from "../syntax.ts";
import { word } from "../words.ts";

/** `NAME1` to `NAMEn`. */
function numbered(name: string, count: number, make: (n: number) => Op): Record<string, Op> {
  return Object.fromEntries(
    Array.from({ length: count }, (_, i) => [`${name}${i + 1}`, make(i + 1)]),
  );
}

export const stackMoves: Readonly<Record<string, Op>> = {
  POP: op({ code: 0x50, doc: "Drop the top of the stack.", reads: [stack.pop] }),
  PUSH0: op({ code: 0x5f, doc: "Push 0.", reads: [word.of(constant(0n))], writes: [stack.push] }),
  ...numbered("PUSH", 32, (size) => {
    const value = pushData(size);
    return op({
      code: 0x5f + size,
      doc: `Push the next ${size === 1 ? "byte" : `${size} bytes`} of the code.`,
      operands: [value],
      reads: [word.of(value)],
      writes: [stack.push],
    });
  }),
  ...numbered("DUP", 16, (n) =>
    op({
      code: 0x7f + n,
      doc: `Push a copy of item ${n}, where the top is item 1.`,
      reads: [stack.at(n - 1)],
      writes: [stack.push],
    }),
  ),
  ...numbered("SWAP", 16, (n) =>
    op({
      code: 0x8f + n,
      doc: `Exchange the top with item ${n + 1}.`,
      reads: [stack.at(0), stack.at(n)],
      writes: [stack.at(n), stack.at(0)],
    }),
  ),
};
