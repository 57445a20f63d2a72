import { isatty } from "node:tty";
import { disassemble, toHex, verify, type Program } from "#core";
import { formatPanel } from "../io/layout.ts";
import { print, printVerbatim } from "../io/terminal.ts";
import { openProgram } from "../open.ts";
import type { ProgramOptions } from "../options.ts";

export interface DisasmOptions extends ProgramOptions {
  readonly annotate?: boolean;
  readonly explain?: boolean;
}

/** Plain disassembly does not verify, so that it can show a program that would be rejected. */
export async function disasm(file: string, options: DisasmOptions): Promise<number> {
  const { isa, program } = await openProgram(file, options, { bytecode: true });
  if (options.explain) {
    const panels = isa.explain?.(program, verify(program)) ?? [];
    print(panels.map(formatPanel).join("\n") || `${isa.id} has no tables to show.\n`);
    return 0;
  }
  const own = options.annotate ? isa.annotate?.(program, verify(program)) : undefined;
  const remarks = own ?? placesIn(program, options.annotate);
  // In a file, a control character in a string must stay, for the text to give the same bytes.
  (isatty(1) ? print : printVerbatim)(disassemble(program, { remarks }));
  return 0;
}

/** Code in memory is always shown with its addresses and bytes, since traps and tools speak of those. */
function placesIn({ image, instructions, bytes }: Program, wanted = false): string[] {
  if (!image) return wanted ? instructions.map(({ address }) => `at ${address}`) : [];
  return instructions.map(({ address, offset, size }) => {
    return `${address.toString(16).padStart(4, "0")}: ${toHex(bytes.subarray(offset, offset + size))}`;
  });
}
