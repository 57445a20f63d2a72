// The prototype's loop trees: a tag byte, then numbers in unsigned LEB128, then any trees inside.
import { Problem } from "#core";
import type { LoopTreeJson } from "./loop-tree.ts";

const [LEAF, ROLLED_OUT, CARTESIAN] = [0, 1, 2];

/** The trees that follow one another to the end of `bytes`. Faults are thrown as `Problem`s. */
export function readTrees(bytes: Uint8Array, maxDepth: number): LoopTreeJson[] {
  let at = 0;

  const byte = (): number => {
    if (at === bytes.length) throw new Problem("the bytes end inside a loop tree");
    return bytes[at++]!;
  };

  const number = (): number => {
    const start = at;
    for (let value = 0, scale = 1; scale < 2 ** 70; scale *= 128) {
      const group = byte();
      value += (group & 127) * scale;
      if (!Number.isSafeInteger(value)) break;
      if (group < 128) return value;
    }
    throw new Problem(`the number at byte ${start} is not below 2^53`);
  };

  /** One at a time, so that a count which the bytes cannot back takes no memory. */
  const several = <T>(count: number, read: () => T): T[] => {
    const items: T[] = [];
    while (items.length < count) items.push(read());
    return items;
  };

  const tree = (depth: number): LoopTreeJson => {
    if (depth > maxDepth) throw new Problem(`trees nest more than ${maxDepth} deep`);
    const tag = byte();
    if (tag !== LEAF && tag !== ROLLED_OUT && tag !== CARTESIAN) {
      throw new Problem(`byte ${at - 1} is ${tag}, but a tree starts with 0, 1 or 2`);
    }
    const [count, width] = [number(), tag === LEAF ? 0 : number()];
    const row = (): LoopTreeJson[] => several(width, () => tree(depth + 1));
    if (width === 0) return { leaf: count };
    return tag === CARTESIAN
      ? { cartesian: count, children: row() }
      : { rolled_out: several(count, row) };
  };

  const trees: LoopTreeJson[] = [];
  while (at < bytes.length) trees.push(tree(1));
  return trees;
}
