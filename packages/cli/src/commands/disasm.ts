import { isatty } from "node:tty";
import { disassemble, verify } from "#core";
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
  const remarks = options.annotate
    ? (isa.annotate?.(program, verify(program)) ??
      program.instructions.map(({ address }) => `at ${address}`))
    : [];
  // In a file, a control character in a string must stay, for the text to give the same bytes.
  (isatty(1) ? print : printVerbatim)(disassemble(program, { remarks }));
  return 0;
}
