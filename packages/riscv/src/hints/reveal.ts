import type { Machine } from "#core";
import { MEMORY_SIZE, ram } from "../linux.ts";

/** Where the arguments begin, which every run starts with. */
const ARGUMENTS = MEMORY_SIZE - 48;

/** The state has no memory. So this loads the words that were stored into registers that are spare. */
export function reveal(machine: Machine): string {
  const { instructions, endAddress } = machine.program;
  const used = new Set([2, ...instructions.flatMap(({ operands }) => operands)]);
  const spare = Array.from({ length: 31 }, (_, i) => 31 - i).filter((each) => !used.has(each));
  const memory = machine.of(ram);
  const lines: string[] = [];
  for (const { address, size } of memory.ranges()) {
    const page = new Uint32Array(memory.peek(address, size).buffer);
    for (let i = 0; i < page.length && lines.length < spare.length; i++) {
      const at = address + 4 * i;
      const isCode = at >= instructions[0]!.address && at < endAddress;
      if (page[i] === 0 || isCode || at >= ARGUMENTS) continue;
      const [register, low] = [`x${spare[lines.length]!}`, (at << 20) >> 20];
      lines.push(`lui ${register}, ${(at - low) >>> 12}\nlw ${register}, ${low}(${register})\n`);
    }
  }
  return lines.join("");
}
