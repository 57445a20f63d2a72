import type { Program } from "../interfaces/program.ts";

/** The most instructions and declarations in one program. */
export const MAX_INSTRUCTIONS = 2 ** 20;
export const TOO_MANY_INSTRUCTIONS = `the program has more than ${MAX_INSTRUCTIONS} instructions`;

const indexTables = new WeakMap<Program, Int32Array>();

/** For each address, the index of the instruction that starts there, or -1. */
export function indexesByAddress(program: Program): Int32Array {
  let table = indexTables.get(program);
  if (!table) {
    table = new Int32Array(program.endAddress + 1).fill(-1);
    for (const { address, index } of program.instructions) table[address] = index;
    table[program.endAddress] = program.instructions.length;
    indexTables.set(program, table);
  }
  return table;
}

/** Whether compiling all of it would take seconds, so that only what runs often should be. */
export function isLarge(program: Program): boolean {
  return !program.image && program.instructions.length > 2 ** 15;
}
