/** Unsigned numbers of any whole number of bytes, eight at a time. */
import { MAX_WIDTH } from "../values/bits.ts";

/** Room for the widest, for one whose bytes are not side by side. */
export const scratch = new Uint8Array(MAX_WIDTH / 8);
export const scratchView = new DataView(scratch.buffer);

export function readWide(view: DataView, at: number, count: number, little: boolean): bigint {
  let value = 0n;
  // From the highest part down, so that the zeros above a small number cost nothing.
  for (let left = count; left > 0;) {
    const size = left >= 8 ? 8 : 1;
    const offset = at + (little ? left - size : count - left);
    left -= size;
    if (size === 1) value = (value << 8n) | BigInt(view.getUint8(offset));
    else if (value !== 0n) value = (value << 64n) | view.getBigUint64(offset, little);
    else value = view.getBigUint64(offset, little);
  }
  return value;
}

export function writeWide(
  view: DataView,
  at: number,
  count: number,
  value: bigint,
  little: boolean,
): void {
  for (let done = 0, rest = value; done < count;) {
    const size = count - done >= 8 ? 8 : 1;
    const offset = at + (little ? done : count - done - size);
    done += size;
    if (size === 1) view.setUint8(offset, Number(rest & 255n));
    else view.setBigUint64(offset, rest, little);
    if (rest !== 0n) rest >>= size === 1 ? 8n : 64n;
  }
}
