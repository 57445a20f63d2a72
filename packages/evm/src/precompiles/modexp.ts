/** EIP-198, priced by EIP-2565. The input is three sizes, then the base, exponent and modulus. */
import { trap, type Gas } from "#core";
import type { CallData } from "../message.ts";
import { bytesOf, NO_BYTES, numberOf, padded, powerModulo } from "../words.ts";

const HEADER = 96;
/** Far more than a block's gas pays for, and well within what a bigint holds. */
const MAX_SIZE = 2 ** 24;

function sizesIn(header: Uint8Array): [base: bigint, exponent: bigint, modulus: bigint] {
  const sizeAt = (offset: number): bigint => numberOf(padded(header, offset, 32));
  return [sizeAt(0), sizeAt(32), sizeAt(64)];
}

const larger = (a: bigint, b: bigint): bigint => (a > b ? a : b);

export function modexpPrice(gas: Gas, data: CallData): number {
  const [baseSize, exponentSize, modulusSize] = sizesIn(data.read(0, HEADER));
  const head = numberOf(data.read(HEADER + Number(baseSize), Math.min(Number(exponentSize), 32)));
  const squarings = 8n * larger(exponentSize - 32n, 0n) + BigInt(head.toString(2).length - 1);
  const limbs = (larger(baseSize, modulusSize) + 7n) / 8n;
  const work = limbs * limbs * larger(squarings, 1n);
  const divisor = BigInt(gas.parameter("modexpDivisor"));
  return Math.max(gas.parameter("modexp"), divisor === 0n ? 0 : Number(work / divisor));
}

export function modexp(input: Uint8Array): Uint8Array {
  const [baseSize = 0, exponentSize = 0, modulusSize = 0] = sizesIn(input).map(Number);
  if (modulusSize === 0) return NO_BYTES;
  if (Math.max(baseSize, exponentSize, modulusSize) > MAX_SIZE) {
    trap("OutOfMemory", `modexp takes numbers of at most ${MAX_SIZE} bytes`);
  }
  const read = (offset: number, size: number): bigint =>
    numberOf(padded(input, HEADER + offset, size));
  const modulus = read(baseSize + exponentSize, modulusSize);
  if (modulus === 0n) return new Uint8Array(modulusSize);
  const [base, exponent] = [read(0, baseSize) % modulus, read(baseSize, exponentSize)];
  return bytesOf(
    powerModulo(base, exponent, (n) => n % modulus),
    modulusSize,
  );
}
