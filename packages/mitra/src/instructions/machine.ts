/** Where a Mitra instruction finds its values: the storage, the run's context and the operands. */
import {
  beltOf,
  bigInteger,
  contextOf,
  integer,
  leb128,
  operand,
  parseInteger,
  registersOf,
  unsigned,
  type Operand,
} from "#core";
import { BELT_SIZE, LOCAL_COUNT } from "../analysis/facts.ts";
import type { Context } from "../context.ts";
import { ZERO, type Item } from "../values/item.ts";
import { show } from "../values/show.ts";
import { tagged } from "../values/tagged.ts";
import { BITS, rangeOf, type IntegerType } from "../values/types.ts";

export const belt = beltOf<Item>({ length: BELT_SIZE, initial: ZERO, show });
export const locals = registersOf<Item>({ count: LOCAL_COUNT, initial: () => ZERO, show });
/** The belt as instructions compute on it. */
export const items = belt.as(tagged);
export const context = contextOf<Context>();

function position(name: string): Operand<number> {
  const form = `a belt position from <0> to <${BELT_SIZE - 1}>`;
  return operand({
    ...integer(name, unsigned(4)),
    form,
    spellings: Array.from({ length: BELT_SIZE }, (_, at) => `<${at}>`),
    parse: (words) =>
      words.take(form, (word) => {
        const at = Number(/^<(\d+)>$/.exec(word)?.[1]);
        return at < BELT_SIZE ? at : undefined;
      }),
    print: (at) => `<${at}>`,
  });
}

/** Positions that hold integers, and one that holds a slice. */
export const [a, b, s] = [position("a"), position("b"), position("s")];

export const local = integer("n", leb128(8));
export const count = integer("n", leb128(32));
export const depth = integer("d", leb128(32));
export const offset = integer("o", leb128(32));

/** A constant may be written signed or unsigned. Its value is its bit pattern. */
export function literal(type: IntegerType): Operand<bigint> {
  const [[min], [, max]] = [rangeOf(type, true), rangeOf(type, false)];
  const form = `an integer from ${min} to ${max}`;
  return operand({
    ...bigInteger("n", leb128(BITS[type])),
    form,
    parse: (words) =>
      words.take(form, (word) => {
        const value = parseInteger(word);
        return value !== undefined && value >= min && value <= max ? value & max : undefined;
      }),
  });
}
