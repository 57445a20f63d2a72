/** For `vmloom cases`: slices that start inside RAM, and loops that take trees from other loops. */
import type { Hints } from "#check";

const RAM = 32;
/** Leaves a slice of RAM's last 27 bytes on the belt. */
const INNER = "ram()\nconst.i32(5)\ntrim_l(<1>, <0>)\n";
/** Fills that slice's bytes 3 to 18, and leaves it on the belt again. */
const FILLED = `${INNER}const.i128(0x0f1e2d3c4b5a69788796a5b4c3d2e1f0)\nstore(<1>, <0>, 3)\n${INNER}`;
const FAR = 2 ** 32 - 1;

const slices = [
  ...["trim_l", "trim_r", "shrink"].flatMap((name) =>
    [4, 27, 28].map((count) => `${FILLED}const.i32(${count})\n${name}(<1>, <0>)\nlength(<0>)`),
  ),
  ...[23, 24].map((count) => `${FILLED}const.i8(4)\nconst.i8(${count})\nsubslice(<2>, <1>, <0>)`),
  ...[3, 23, 24, FAR].flatMap((offset) => [
    `${FILLED}load.i32(<0>, ${offset})`,
    `${INNER}const.i32(0x12345678)\nstore(<1>, <0>, ${offset})`,
  ]),
  `${FILLED}const.i128(0x10000000000000004)\nshrink(<1>, <0>)`,
  "const.i128(0x10000000000000004)\nlocal.set(1)\nlocal.get(1)",
  "const.i8(0)\ntxinfo.input_bytecode_at(<0>)\nlocal.set(1)\nlocal.get(1)\nload.i8(<0>, 0)",
].map((source) => ({ source, input: { ram: RAM, tx: { inputs: [{ bytecode: "2a" }] } } }));

const counting = "local.get(0)\nconst.i32(1)\nadd(<1>, <0>)\nlocal.set(0)";
const nested = {
  source: `const.i32(0)\nlocal.set(0)\nloop\nloop\nloop\n${counting}\nend\nend\nend\nlocal.get(0)`,
  input: { loops: [{ cartesian: 2, children: [{ cartesian: 3, children: [{ leaf: 5 }] }] }] },
};

export const examples: Hints["examples"] = [...slices, nested];
