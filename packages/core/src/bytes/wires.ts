import { Problem } from "../text/diagnostic.ts";
import type { ByteReader, ByteWriter } from "./bytes.ts";

/** How an integer is laid out in bytecode. Each value has exactly one encoding. */
export interface Wire {
  /** For the manual: `u8`, `uleb32`, `bits 11:7`. */
  readonly name: string;
  readonly min: bigint;
  readonly max: bigint;
  /** Every value is a multiple of this. */
  readonly step?: bigint;
  /** The bits that it takes in the opcode word, for a bit field. */
  readonly mask?: number;
  write(out: ByteWriter, value: bigint): void;
  read(from: ByteReader): bigint;
}

interface ByteOrder {
  readonly bigEndian?: boolean;
}

/** Whole bytes, little-endian unless asked otherwise; or, with 4 bits, a nibble. */
export function unsigned(bits: number, order: ByteOrder = {}): Wire {
  return fixed(bits, false, order);
}

/** As `unsigned`, in two's complement. */
export function signed(bits: number, order: ByteOrder = {}): Wire {
  return fixed(bits, true, order);
}

function fixed(bits: number, isSigned: boolean, { bigEndian = false }: ByteOrder): Wire {
  if (bits !== 4 && !(bits > 0 && bits % 8 === 0)) {
    throw new RangeError(`a wire has 4 bits or whole bytes, not ${bits}; see bitField`);
  }
  const shifts = Array.from({ length: bits >> 3 }, (_, i) => BigInt(8 * i));
  if (bigEndian) shifts.reverse();
  const wire: Wire = {
    name: `${isSigned ? "s" : "u"}${bits}${bigEndian ? "be" : ""}`,
    ...rangeOf(bits, isSigned),
    write(out, value) {
      if (bits === 4) out.nibble(Number(value & 15n));
      for (const shift of shifts) out.byte(Number((value >> shift) & 255n));
    },
    read(from) {
      let value = bits === 4 ? BigInt(from.nibble()) : 0n;
      for (const shift of shifts) value |= BigInt(from.byte()) << shift;
      return isSigned ? BigInt.asIntN(bits, value) : value;
    },
  };
  if (bits === 4 || bits > 32) return wire;
  return withNumberReader(wire, (from) => {
    let value = 0;
    for (let i = 0; i < bits; i += 8) value |= from.byte() << (bigEndian ? bits - 8 - i : i);
    return extended(value, bits, isSigned);
  });
}

/** LEB128 in its shortest form, for a value of at most `bits` bits. */
export function leb128(bits: number, { signed: isSigned = false } = {}): Wire {
  const range = rangeOf(bits, isSigned);
  const groups = (value: bigint): number[] => {
    const low = value & 127n;
    const last = value === (isSigned ? BigInt.asIntN(7, low) : low);
    return last ? [Number(low)] : [Number(low) | 128, ...groups(value >> 7n)];
  };
  return {
    name: `${isSigned ? "s" : "u"}leb${bits}`,
    ...range,
    write(out, value) {
      out.bytes(groups(value));
    },
    read(from) {
      let value = 0n;
      for (let count = 1; 7 * (count - 1) < bits; count++) {
        const byte = from.byte();
        value |= BigInt(byte & 127) << BigInt(7 * (count - 1));
        if (byte > 127) continue;
        if (isSigned) value = BigInt.asIntN(7 * count, value);
        if (value < range.min || value > range.max) break;
        if (groups(value).length === count) return value;
        throw new Problem("a LEB128 number is not in its shortest form");
      }
      throw new Problem(`a LEB128 number does not fit ${bits} bits`);
    },
  };
}

/**
 * Bits of the opcode word. Each range is `[high, low]`, and they are listed from the value's most
 * significant bits down. With `step: 2` the value's lowest bit is always zero and is not stored.
 */
export function bitField(
  ranges: readonly (readonly [high: number, low: number])[],
  { signed: isSigned = false, step = 1 } = {},
): Wire {
  const places = ranges.flatMap(([high, low]) => {
    if (!(high >= low && low >= 0)) throw new RangeError(`[${high}, ${low}] is not [high, low]`);
    return Array.from({ length: high - low + 1 }, (_, i) => high - i);
  });
  if (new Set(places).size < places.length) throw new RangeError("a bit field repeats a bit");
  places.reverse();
  const scale = BigInt(step);
  const { min, max } = rangeOf(places.length, isSigned);
  const readNumber = ({ word }: ByteReader): number => {
    let value = 0;
    for (const range of ranges) {
      const width = range[0] - range[1] + 1;
      value = (value << width) | ((word << (31 - range[0])) >>> (32 - width));
    }
    return extended(value, places.length, isSigned) * step;
  };
  const wire: Wire = {
    name: `bits ${ranges.map(([high, low]) => (high === low ? high : `${high}:${low}`)).join(",")}`,
    min: min * scale,
    max: max * scale,
    step: scale,
    mask: places.reduce((mask, place) => mask + 2 ** place, 0),
    write(out, value) {
      const bits = Number(value / scale);
      out.field(places.reduce((word, place, i) => word | (((bits >> i) & 1) << place), 0));
    },
    read: (from) => BigInt(readNumber(from)),
  };
  return withNumberReader(wire, readNumber);
}

/** The low `bits` bits of an int32, as a signed or an unsigned number. */
function extended(value: number, bits: number, isSigned: boolean): number {
  return isSigned ? (value << (32 - bits)) >> (32 - bits) : value >>> 0;
}

type NumberReader = (from: ByteReader) => number;

const numberReaders = new WeakMap<Wire, NumberReader>();

function withNumberReader(wire: Wire, read: NumberReader): Wire {
  numberReaders.set(wire, read);
  return wire;
}

/** Reads a wire as a `number`. The built-in wires do so without a bigint, which is much faster. */
export function numberReaderOf(wire: Wire): NumberReader {
  return numberReaders.get(wire) ?? ((from) => Number(wire.read(from)));
}

function rangeOf(bits: number, isSigned: boolean): { min: bigint; max: bigint } {
  const min = isSigned ? -(1n << BigInt(bits - 1)) : 0n;
  return { min, max: min + (1n << BigInt(bits)) - 1n };
}

/** Writes a value that nobody has checked against the wire's range. */
export function writeChecked(wire: Wire, out: ByteWriter, value: bigint, what: string): void {
  if (value < wire.min || value > wire.max) {
    throw new Problem(`${what} is ${value}, outside ${wire.min} to ${wire.max}`);
  }
  if (wire.step && value % wire.step !== 0n) {
    throw new Problem(`${what} is ${value}, not a multiple of ${wire.step}`);
  }
  wire.write(out, value);
}
