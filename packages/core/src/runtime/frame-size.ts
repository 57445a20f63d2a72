/** What the frames of called units count against the memory limit. It is the same on every backend. */
import type { Program } from "../interfaces/program.ts";
import type { Storage } from "../interfaces/storage.ts";
import { keysOf } from "../program/verify.ts";
import type { Key } from "../state/options.ts";
import { TextMap } from "../text/text-map.ts";

const FRAME_BYTES = 512;
const CELL_BYTES = 8;
/** So much is not counted, so that a shallow call never decides whether a program fits. */
export const FREE_FRAME_BYTES = 2 ** 16;

const sizes = new WeakMap<Program, number>();

/** A frame's stacks and memories are left out: their limits count them as they grow. */
export function frameBytesOf(program: Program): number {
  let size = sizes.get(program);
  if (size === undefined) {
    size = FRAME_BYTES;
    for (const storage of Object.values(program.isa.storage)) {
      size += CELL_BYTES * cellsIn(storage, program);
    }
    sizes.set(program, size);
  }
  return size;
}

function cellsIn(storage: Storage, program: Program): number {
  if (storage.kind === "belt") return storage.length;
  if (storage.kind !== "registers") return 0;
  if (storage.count !== undefined) return storage.count;
  const keys = new TextMap<Key, true>();
  for (const instruction of program.instructions) {
    const { reads, writes } = instruction.definition;
    for (const { place } of [...reads, ...writes]) {
      if (!("storage" in place) || place.storage !== storage) continue;
      for (const key of keysOf(instruction, place)) keys.set(key, true);
    }
  }
  return keys.size;
}
