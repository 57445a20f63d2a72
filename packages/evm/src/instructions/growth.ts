/** Memory grows, by whole words, to hold whatever an instruction touches. */
import { bits, charged, type Bits, type Gas, type Memory } from "#core";
import { word, type Word } from "../words.ts";

const long = bits(64);

/** The counters of every instruction that touches memory. */
export const GROWS = { memoryWords: charged, memorySquares: charged } as const;

/** An offset or a size of 2^32 or more counts as this. It is past any memory, and its square fits. */
const FAR = 2 ** 35;

/** Charges for the memory up to `end`, and gives the length that it must grow to. */
function chargeUpTo(memory: Memory, gas: Gas, end: Bits<64>): Bits<64> {
  const [before, after] = [memory.length.shrU(5), end.add(31).shrU(5)];
  const divisor = gas.parameter("memoryDivisor");
  const squares = (words: Bits<64>): Bits<64> => words.mul(words).divU(divisor);
  gas.charge("memoryWords", after.sub(before).truncate(32));
  if (divisor > 0) gas.charge("memorySquares", squares(after).sub(squares(before)));
  return after.shl(5);
}

/** Pays for and grows to `size` bytes at `offset`, and gives that as an address. */
export function reach(memory: Memory, gas: Gas, offset: Word, size: number): Bits<64> {
  // No memory reaches so far, so this traps: for want of gas, or else of memory.
  if (offset.geU(2 ** 32)) cover(memory, gas, rangeOf(offset, word(size)));
  const address = offset.truncate(32).zeroExtend(64);
  const end = address.add(size);
  if (end.gtU(memory.length)) memory.grow(chargeUpTo(memory, gas, end));
  return address;
}

/** Some bytes of memory. An empty range is at 0, whatever offset it was given. */
export interface Range {
  readonly offset: number;
  readonly size: number;
}

export function rangeOf(offset: Word, size: Word): Range {
  const bytes = Math.min(size.toNumber(), FAR);
  return { offset: bytes === 0 ? 0 : Math.min(offset.toNumber(), FAR), size: bytes };
}

/**
 * Pays for and grows to one range or two. An instruction does this after its other charges, so that
 * one which cannot pay has changed nothing.
 */
export function cover(memory: Memory, gas: Gas, first: Range, second = first): void {
  const end = Math.max(first.offset + first.size, second.offset + second.size);
  if (memory.length.ltU(end)) memory.grow(chargeUpTo(memory, gas, long(end)));
}
