/** An item as instructions compute on it. Storage holds the JavaScript values of `item.ts`. */
import { bits, boxed, record, type Bits } from "#core";
import { integer, isNan, NAN, type Item, type Long, type Slice } from "./item.ts";
import { BITS, INTEGER_TYPES, type IntegerType, type Type } from "./types.ts";

/** A tag's low three bits number the type. Two flags come above them. */
const TYPES: readonly Type[] = [...INTEGER_TYPES, "slice"];
const [TYPE_MASK, NAN_FLAG, WRITABLE_FLAG] = [7, 8, 16];
const [I32, I64, I128] = [TYPES.indexOf("i32"), TYPES.indexOf("i64"), TYPES.indexOf("i128")];

const [tagBits, long] = [bits(5), bits(64)];

/**
 * An integer is in `low` and `high`, zero-extended. A slice has its start in the low half of `low` and
 * its length in the other. Nothing looks at the bits of a NaN, so arithmetic need not clear them.
 */
export const tagged = record(
  { tag: tagBits, low: long, high: long, memory: boxed<DataView | undefined>() },
  {
    // These two are small, so that V8 can put them in line and drop the object between them.
    unpack(item: Item) {
      const tag = tagOf(item);
      const high = tag === I128 ? (item as Long).bits >> 64n : 0n;
      return {
        tag,
        low: lowOf(item),
        high,
        memory: typeof item === "object" ? (item as Partial<Slice>).memory : undefined,
      };
    },
    pack({ tag, low, high, memory }): Item {
      if (tag === I32) return Number(BigInt.asIntN(32, low));
      return tag === I64 ? low : wrapped(tag, low, high, memory);
    },
  },
);

function tagOf(item: Item): number {
  if (typeof item !== "object") return typeof item === "number" ? I32 : I64;
  const flag = isNan(item) ? NAN_FLAG : (item as Partial<Slice>).writable ? WRITABLE_FLAG : 0;
  return TYPES.indexOf(item.type) | flag;
}

function lowOf(item: Item): bigint {
  if (typeof item !== "object")
    return typeof item === "number" ? BigInt.asUintN(32, BigInt(item | 0)) : item;
  if (isNan(item)) return 0n;
  if (item.type === "slice") return BigInt(item.start) | (BigInt(item.length) << 32n);
  return item.type === "i128" ? BigInt.asUintN(64, item.bits) : BigInt(item.bits | 0);
}

/** An item that storage holds as an object. */
function wrapped(tag: number, low: bigint, high: bigint, memory: DataView | undefined): Item {
  const type = TYPES[tag & TYPE_MASK]!;
  if (tag & NAN_FLAG) return NAN[type];
  if (type !== "slice") return integer(type, type === "i128" ? (high << 64n) | low : low);
  const [start, length] = [Number(low & 0xffff_ffffn), Number(low >> 32n)];
  return { type, memory: memory!, start, length, writable: (tag & WRITABLE_FLAG) !== 0 };
}

/** `specialise` adds the type that the verifier has proved, and the tag is then not asked for it. */
export type Tagged = ReturnType<typeof tagged> & { readonly proved?: Type };

export function typeIn({ tag, proved }: Tagged): Type {
  return proved ?? TYPES.find((_, number) => tag.and(TYPE_MASK).eq(number)) ?? "slice";
}

/** The verifier lets no slice reach an instruction that takes an integer. */
export function integerTypeIn({ tag, proved }: Tagged): IntegerType {
  const found =
    proved ?? INTEGER_TYPES.slice(0, -1).find((_, number) => tag.and(TYPE_MASK).eq(number));
  return (found ?? "i128") as IntegerType;
}

export const holdsNan = ({ tag }: Tagged): boolean => tag.and(NAN_FLAG).ne(0);
export const isWritable = ({ tag }: Tagged): boolean => tag.and(WRITABLE_FLAG).ne(0);

/** The bits of an integer, in its own width. */
export function bitsIn(item: Tagged): Bits {
  const width: number = BITS[integerTypeIn(item)];
  return width > 64 ? item.high.concat(item.low, width) : item.low.truncate(width);
}

/** The integer of `value`'s width. It is NaN if it `fails`, or if one of its `operands` is. */
export function integerOf(value: Bits, fails = false, operands: readonly Tagged[] = []): Tagged {
  const number = INTEGER_TYPES.findIndex((type) => BITS[type] === value.width);
  const inherited = operands.reduce((flags, { tag }) => flags.or(tag.and(NAN_FLAG)), tagBits(0));
  const tag = inherited.or(fails ? number | NAN_FLAG : number);
  if (value.width <= 64) return tagged({ tag, low: value.zeroExtend(64) });
  return tagged({ tag, low: value.truncate(64), high: value.slice(64, 64) });
}

export function nanOf(type: Type): Tagged {
  return tagged({ tag: TYPES.indexOf(type) | NAN_FLAG });
}

/** The same item, with the fields that its type does not use left out. Compilers then drop them. */
export function trimmed(item: Tagged): Tagged {
  const { tag, low, high, memory } = item;
  const type = typeIn(item);
  return tagged({
    tag,
    low,
    ...(type === "i128" && { high }),
    ...(type === "slice" && { memory }),
  });
}

export const startOf = ({ low }: Tagged): Bits<64> => low.and(0xffff_ffff);
export const lengthOf = ({ low }: Tagged): Bits<64> => low.shrU(32);

/** The `length` bytes of a slice from `offset` on. They must lie inside it. */
export function partOf(slice: Tagged, offset: Bits<64>, length: Bits<64>): Tagged {
  return tagged({
    tag: slice.tag,
    low: startOf(slice).add(offset).or(length.shl(32)),
    memory: slice.memory,
  });
}

/** An integer as a length or an index, unsigned. Undefined if it is NaN or more than `most`. */
export function extentIn(item: Tagged, most: Bits<64>): Bits<64> | undefined {
  const isHuge = holdsNan(item) || ((item.proved ?? "i128") === "i128" && item.high.ne(0));
  return isHuge || item.low.gtU(most) ? undefined : item.low;
}
