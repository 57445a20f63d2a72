import { extname } from "node:path";
import { formatOf, quote, Rejection, toHex, verify, writeImage, type Program } from "#core";
import { writeFile } from "../io/files.ts";
import { note, noteDiagnostics, print, printVerbatim } from "../io/terminal.ts";
import { openProgram } from "../open.ts";
import type { ProgramOptions } from "../options.ts";

export interface AsmOptions extends ProgramOptions {
  readonly output?: string;
  readonly to?: string;
}

const FORMATS = ["elf", "ihex", "flat"] as const;
type Format = (typeof FORMATS)[number];

const BY_EXTENSION: Readonly<Record<string, Format>> = {
  ".elf": "elf",
  ".hex": "ihex",
  ".ihex": "ihex",
  ".ihx": "ihex",
};

export async function asm(file: string, options: AsmOptions): Promise<number> {
  const { output } = options;
  const { program } = await openProgram(file, options);
  verify(program);
  noteDiagnostics(program.warnings);
  const format = formatFor(program, options);
  const bytes = format ? writeImage(program, format) : program.bytes;
  if (output !== undefined) writeFile(output, bytes);
  else if (format === "ihex") printVerbatim(bytes);
  else print(`${toHex(bytes)}\n`);

  const { isa, image } = program;
  if (!image || formatOf(isa, program.bytes) === "flat") return 0;
  if (format === "flat") {
    const start = image.segments.find((segment) => segment.bytes.length > 0)?.address ?? 0;
    const flags = `--load-address 0x${start.toString(16)} --entry 0x${image.entry.toString(16)}`;
    note(`note: bare bytes hold no addresses, so run them with ${flags}`);
  } else if (format === undefined) {
    note("note: this is an ELF file, which keeps the addresses; --to flat writes bare bytes");
  }
  return 0;
}

/** Undefined for the program's own bytes, which always run as the source does. */
function formatFor({ image }: Program, { output, to }: AsmOptions): Format | undefined {
  if (to !== undefined) {
    const format = FORMATS.find((each) => each === to.toLowerCase());
    if (format) return format;
    const hint = `the formats are ${FORMATS.join(", ")}`;
    throw new Rejection([{ message: `there is no format ${quote(to)}`, hint }]);
  }
  if (!image) return undefined;
  if (output === undefined) return image.segments.length > 1 ? "ihex" : "flat";
  return BY_EXTENSION[extname(output).toLowerCase()];
}
