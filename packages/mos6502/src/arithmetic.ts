// `ADC` and `SBC`. In decimal mode the flags, and the results for digits above 9, are the NMOS chip's.
import { bit, withSigns, type Bit, type Byte, type Pointer } from "./storage.ts";

export type Sum = [a: Byte, n: Bit, z: Bit, c: Bit, v: Bit];

const wide = (value: Byte | Bit): Pointer => value.zeroExtend(16);

/** Whether two numbers of one sign gave a sum of the other. */
function overflow(a: Byte, m: Byte, sum: Byte): Bit {
  return a.xor(sum).and(m.xor(sum)).slice(7, 1);
}

function binarySum(a: Byte, m: Byte, carry: Bit): Sum {
  const total = wide(a).add(wide(m)).add(wide(carry));
  const sum = total.truncate(8);
  return [...withSigns(sum), total.slice(8, 1), overflow(a, m, sum)];
}

export function add(m: Byte, a: Byte, carry: Bit, decimal: Bit): Sum {
  const binary = binarySum(a, m, carry);
  if (decimal.eq(0)) return binary;
  const units = wide(a.and(0x0f))
    .add(wide(m.and(0x0f)))
    .add(wide(carry));
  const low = units.gtU(9) ? units.add(6).and(0x0f).add(0x10) : units;
  // `N` and `V` are taken before the tens are corrected, and `Z` from the binary sum.
  const rough = wide(a.and(0xf0))
    .add(wide(m.and(0xf0)))
    .add(low);
  const carries = rough.geU(0xa0);
  const sum = (carries ? rough.add(0x60) : rough).truncate(8);
  return [sum, rough.slice(7, 1), binary[2], bit(carries), overflow(a, m, rough.truncate(8))];
}

/** The carry is clear for a borrow. Every flag is that of the binary difference. */
export function subtract(m: Byte, a: Byte, carry: Bit, decimal: Bit): Sum {
  const [difference, ...flags] = binarySum(a, m.not(), carry);
  if (decimal.eq(0)) return [difference, ...flags];
  const units = wide(a.and(0x0f))
    .sub(wide(m.and(0x0f)))
    .add(wide(carry))
    .sub(1);
  const low = units.ltS(0) ? units.sub(6).and(0x0f).sub(0x10) : units;
  const rough = wide(a.and(0xf0))
    .sub(wide(m.and(0xf0)))
    .add(low);
  return [(rough.ltS(0) ? rough.sub(0x60) : rough).truncate(8), ...flags];
}
