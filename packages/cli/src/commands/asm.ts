import { toHex, verify } from "#core";
import { writeFile } from "../io/files.ts";
import { noteDiagnostics, print } from "../io/terminal.ts";
import { openProgram } from "../open.ts";
import type { ProgramOptions } from "../options.ts";

export interface AsmOptions extends ProgramOptions {
  readonly output?: string;
}

export async function asm(file: string, options: AsmOptions): Promise<number> {
  const { output } = options;
  const { program } = await openProgram(file, options);
  verify(program);
  noteDiagnostics(program.warnings);
  if (output === undefined) print(`${toHex(program.bytes)}\n`);
  else writeFile(output, program.bytes);
  return 0;
}
