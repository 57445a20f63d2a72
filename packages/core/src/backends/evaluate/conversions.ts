/** Between the plain values of storage and those that `operators.ts` computes on. */
import type { Field, ValueType } from "../../values/type.ts";
import { toBigInt } from "../generate/held.ts";
import { isNarrow, lowBits, signedIn } from "./operators.ts";

type Convert = (value: never) => unknown;

/** A field that `unpack` leaves out is undefined, and counts as zero. */
export function fromPlain(type: ValueType, { sort }: Field): Convert {
  if (sort === "boxed") return (value) => value;
  if (sort === "float")
    return type.name === "float32" ? Math.fround : (value: number | undefined) => value ?? 0;
  if (isNarrow(sort))
    return (value: number | bigint) =>
      lowBits(typeof value === "bigint" ? Number(BigInt.asUintN(32, value)) : value, sort);
  // V8 cuts a BigInt in line only to a width that it can see.
  if (sort === 64)
    return (value: number | bigint | undefined) => BigInt.asUintN(64, toBigInt(value));
  return (value: number | bigint | undefined) => BigInt.asUintN(sort, toBigInt(value));
}

function toPlain({ sort, signed }: Field): Convert {
  if (!signed || typeof sort !== "number") return (value) => value;
  if (sort === 64) return (value: bigint) => BigInt.asIntN(64, value);
  return sort <= 32
    ? (value: number) => signedIn(value, sort)
    : (value: bigint) => BigInt.asIntN(sort, value);
}

/** Gives the plain value of a type whose fields are in the slots `from`. */
export function packerOf(
  type: ValueType,
  from: readonly number[],
): (slots: readonly unknown[]) => unknown {
  const { fields, mapping } = type;
  const converts = fields.map(toPlain);
  if (!mapping) return (slots) => converts[0]!(slots[from[0]!] as never);
  // Copying an object that has the names already is much quicker than adding them one by one.
  const blank = Object.fromEntries<unknown>(fields.map(({ name }) => [name, undefined]));
  return (slots) => {
    const plain = { ...blank };
    for (let i = 0; i < fields.length; i++)
      plain[fields[i]!.name] = converts[i]!(slots[from[i]!] as never);
    return mapping.pack(plain);
  };
}
