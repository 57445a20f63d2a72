// Mitra's arithmetic is written on bit vectors. This holds it to the same rules on whole numbers.
import { expect, test } from "vitest";
import { Dice } from "#check/generate/dice";
import { ARITHMETIC, castAllowed, resultType } from "../src/arithmetic/family.ts";
import { mitra } from "../src/index.ts";
import { integer, NAN, typeOf, valueOf } from "../src/values/item.ts";
import { BITS, INTEGER_TYPES, rangeOf } from "../src/values/types.ts";

const floor = (x, y) => (y === 0n ? undefined : x / y - BigInt(x < 0n !== y < 0n && x % y !== 0n));
const mod = (x, y) => (y === 0n ? undefined : x - y * floor(x, y));
const digits = (x, w) => x.toString(2).padStart(Number(w), "0");

/** Each gives its results in full, or undefined for NaN. */
const EXACT = {
  add: (x, y) => [x + y],
  sub: (x, y) => [x - y],
  mul: (x, y) => [x * y],
  div: (x, y) => [floor(x, y)],
  mod: (x, y) => [mod(x, y)],
  divmod: (x, y) => [mod(x, y), floor(x, y)],
  shl: (x, y, w) => [y < 0n ? undefined : x << (y < w ? y : w)],
  shr: (x, y, w) => [y < 0n ? undefined : x >> (y < w ? y : w)],
  eq: (x, y) => [x === y],
  ne: (x, y) => [x !== y],
  lt: (x, y) => [x < y],
  le: (x, y) => [x <= y],
  gt: (x, y) => [x > y],
  ge: (x, y) => [x >= y],
  and: (x, y) => [x & y],
  or: (x, y) => [x | y],
  xor: (x, y) => [x ^ y],
  rotl: (x, y, w) => [BigInt.asUintN(Number(w), (x << (y % w)) | (x >> (w - (y % w))))],
  rotr: (x, y, w) => [BigInt.asUintN(Number(w), (x >> (y % w)) | (x << (w - (y % w))))],
  clz: (x, _, w) => [`${digits(x, w)}1`.indexOf("1")],
  ctz: (x, _, w) => [Number(w) - 1 - digits(x, w).lastIndexOf("1")],
  popcnt: (x, _, w) => [digits(x, w).split("1").length - 1],
  cast: (x) => [x],
};

function expected(name, { signed, results }, type, a, b) {
  const [x, y, w] = [valueOf(a, signed), valueOf(b, signed), BigInt(BITS[type])];
  if (x === undefined || y === undefined) return results.map(() => NAN[type]);
  const [min, max] = rangeOf(type, signed);
  const exact = EXACT[name.split(/[_.]/)[0]](x, y, w);
  if (name.includes("_wide")) return [integer(type, exact[0]), integer(type, exact[0] >> w)];
  return exact.map((value) => {
    if (value === undefined) return NAN[type];
    if (name.includes("_wrap") || (value >= min && value <= max))
      return integer(type, BigInt(value));
    return name.includes("_sat") ? integer(type, value < min ? min : max) : NAN[type];
  });
}

const spell = (item) => `${typeOf(item)} ${valueOf(item)}`;

test.each([...ARITHMETIC])("%s follows its rule", (name, member) => {
  const dice = Dice.seeded(member.code);
  const sample = (type) => {
    const half = 1n << BigInt(BITS[type] - 1);
    const edge = dice.pick([0n, 1n, 3n, -1n, -2n, BigInt(BITS[type]), half, half - 1n]);
    return dice.oneIn(20)
      ? NAN[type]
      : integer(type, dice.oneIn(3) ? dice.bigInt(0n, 2n * half - 1n) : edge);
  };
  for (let i = 0; i < 300; i++) {
    const first = dice.pick(INTEGER_TYPES);
    if (member.cast && !castAllowed(member.cast, first)) continue;
    const a = sample(first);
    const operands =
      member.arity === 1 ? [a] : [a, sample(dice.oneIn(3) ? dice.pick(INTEGER_TYPES) : first)];
    const b = operands.at(-1);
    const wanted = expected(name, member, resultType(member, first, typeOf(b)), a, b)
      .map(spell)
      .join();
    const given = [mitra.instructions[name].run(...operands)].flat().map(spell).join();
    if (given !== wanted) expect(given, operands.map(spell).join()).toBe(wanted);
  }
});
