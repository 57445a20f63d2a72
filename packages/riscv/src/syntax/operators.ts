// The operators that split an address between two instructions, such as `%hi` and `%lo`.
import { Problem, type PrefixOperator, type Words } from "#core";

/** The lower 12 bits are signed, so the upper 20 are rounded to make up for a negative part. */
export function split(value: number): [upper: number, lower: number] {
  const lower = (value << 20) >> 20;
  return [(value - lower) >>> 12, lower];
}

/** For each `auipc` with a `%pcrel_hi`, by its address, the distance to its target. */
const distances = (): Map<number, number> => new Map();

function operator(
  part: 0 | 1,
  of: (value: number, words: Words) => number = (value) => value,
): PrefixOperator {
  return {
    takesRest: true,
    apply: (value, words) => BigInt(split(of(Number(BigInt.asUintN(32, value)), words))[part]),
  };
}

export const operators: Readonly<Record<string, PrefixOperator>> = {
  "%hi": operator(0),
  "%lo": operator(1),
  "%pcrel_hi": operator(0, (target, words) => {
    words.state(distances).set(words.address, target - words.address);
    return target - words.address;
  }),
  "%pcrel_lo": operator(1, (auipc, words) => {
    const distance = words.state(distances).get(auipc) ?? words.finalState(distances)?.get(auipc);
    if (distance !== undefined) return distance;
    throw new Problem("`%pcrel_lo` needs the label of an `auipc` with a `%pcrel_hi`");
  }),
  // There is one thread and `tp` is 0, so a thread's variable is as far from `tp` as its address says.
  "%tprel_hi": operator(0),
  "%tprel_lo": operator(1),
  "%tprel_add": { takesRest: true, apply: () => 0n },
};
