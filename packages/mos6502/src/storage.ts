import { bits, memoryOf, registersOf, type Bits, type Memory } from "#core";

export const [bit, byte, pointer] = [bits(1), bits(8), bits(16)];
export type Bit = Bits<1>;
export type Byte = Bits<8>;
export type Pointer = Bits<16>;

export const ram = memoryOf({ size: 2 ** 16 });

export const registers = registersOf({ count: 4, type: byte, names: ["A", "X", "Y", "S"] });
export const [A, X, Y, S] = [registers.at(0), registers.at(1), registers.at(2), registers.at(3)];

/** Each flag is a register of its own, so a compiler can drop those that nothing reads. */
export const flags = registersOf({ count: 6, type: bit, names: ["C", "Z", "I", "D", "V", "N"] });
export const FLAGS = [
  flags.at(0),
  flags.at(1),
  flags.at(2),
  flags.at(3),
  flags.at(4),
  flags.at(5),
] as const;
export const [C, Z, I, D, V, N] = FLAGS;

export type Flags = readonly [c: Bit, z: Bit, i: Bit, d: Bit, v: Bit, n: Bit];

/** Where each of `FLAGS` lies in the status byte. */
const PLACES = [0, 1, 2, 3, 6, 7];
/** Bit 5 is always pushed as 1. Bit 4 tells `BRK` and `PHP` from an interrupt. */
const [ALWAYS, BREAK] = [0x20, 0x10];

export function statusOf(values: readonly Bit[], isBreak: boolean): Byte {
  const fixed = byte(isBreak ? ALWAYS | BREAK : ALWAYS);
  return values.reduce((status, flag, i) => status.or(flag.zeroExtend(8).shl(PLACES[i]!)), fixed);
}

export function flagsIn(status: Byte): Flags {
  return PLACES.map((place) => status.slice(place, 1)) as readonly Bit[] as Flags;
}

/** A result with its `N` and `Z`. */
export function withSigns(value: Byte): [value: Byte, n: Bit, z: Bit] {
  return [value, value.slice(7, 1), bit(value.eq(0))];
}

export const VECTORS = { nmi: 0xfffa, reset: 0xfffc, irq: 0xfffe };

/** The stack is page 1, and `S` points at its next free byte. */
export function inStack(s: Byte): Pointer {
  return byte(1).concat(s, 16);
}

/** Gives the new `S`. */
export function push(memory: Memory, s: Byte, ...values: Byte[]): Byte {
  values.forEach((value, i) => {
    memory.store(inStack(s.sub(i)), value);
  });
  return s.sub(values.length);
}

export function bytesOf(address: Pointer): [high: Byte, low: Byte] {
  return [address.slice(8, 8), address.truncate(8)];
}

/** The two bytes of an address, low first. They come from one page: the low byte of `at` wraps. */
export function addressAt(memory: Memory, at: Pointer): Pointer {
  const [page, offset] = bytesOf(at);
  const low = memory.load(byte, at);
  return memory.load(byte, page.concat(offset.add(1), 16)).concat(low, 16);
}
