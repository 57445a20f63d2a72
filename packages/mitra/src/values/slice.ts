import type { Slice } from "./item.ts";

export function sliceOver(bytes: Uint8Array, writable: boolean): Slice {
  const memory = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return { type: "slice", memory, start: 0, length: bytes.length, writable };
}

/** The bytes that a slice shows; not a copy. */
export function bytesOf({ memory, start, length }: Slice): Uint8Array {
  return new Uint8Array(memory.buffer, memory.byteOffset + start, length);
}

/** The unsigned little-endian number in `size` bytes. */
export function readBytes(memory: DataView, at: number, size: number): bigint {
  let value = 0n;
  for (let i = size - 1; i >= 0; i--) value = (value << 8n) | BigInt(memory.getUint8(at + i));
  return value;
}

export function writeBytes(memory: DataView, at: number, size: number, value: bigint): void {
  for (let i = 0; i < size; i++) memory.setUint8(at + i, Number((value >> BigInt(8 * i)) & 0xffn));
}
