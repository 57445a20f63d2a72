import type { Random } from "../interfaces/operand.ts";

/** An integer in a range: most often small, often at an edge, sometimes anywhere. */
export function sampleInteger(random: Random, min: bigint, max: bigint): bigint {
  const size = max - min + 1n;
  const origin = min > 0n ? min : max < 0n ? max : 0n;
  const bits = size.toString(2).length;
  const wrap = (value: bigint): bigint => min + ((((value - min) % size) + size) % size);
  const style = random.int(0, 7);
  if (style < 4) return wrap(origin + BigInt(random.int(0, style < 2 ? 3 : 16)));
  if (style === 4) return wrap(origin - BigInt(random.int(1, 3)));
  if (style === 5) return wrap((1n << BigInt(random.int(0, bits - 1))) - BigInt(random.int(-1, 1)));
  let value = 0n;
  for (let left = random.int(1, bits); left > 0; left -= 16) {
    value = (value << 16n) | BigInt(random.int(0, 0xffff));
  }
  return wrap(value);
}
