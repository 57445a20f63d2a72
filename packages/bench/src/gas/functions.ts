/** Which function each instruction of a profile belongs to. */
import { symbolAt, type Program } from "#core";
import type { Entry } from "./ledger.ts";
import { sum } from "./statistics.ts";

/** The same program with only the symbols that are marked as functions, if any is. */
const byProgram = new WeakMap<Program, Program>();

function functionAt({ program, instruction: { address } }: Entry): ReturnType<typeof symbolAt> {
  const { image } = program;
  if (!image) return undefined;
  if (!byProgram.has(program)) {
    const symbols = image.symbols.filter(({ isFunction }) => isFunction);
    byProgram.set(
      program,
      Object.create(program, { image: { value: { ...image, symbols } } }) as Program,
    );
  }
  // A function that has a size ends there. Past it, and where none is marked, any symbol serves.
  return symbolAt(byProgram.get(program)!, address) ?? symbolAt(program, address);
}

/** A symbol, or else the called code unit. */
export function functionOf(entry: Entry): string {
  return functionAt(entry)?.name ?? entry.unit ?? (entry.program.image ? "(no symbol)" : "(main)");
}

/** How often the first instruction of the function that has these entries ran. */
export function entriesInto(members: readonly Entry[]): string {
  const isFirst = (entry: Entry): boolean =>
    entry.program.image
      ? functionAt(entry)?.address === entry.instruction.address
      : entry.instruction.index === 0;
  return `${sum(members.filter(isFirst).map(({ runs }) => runs))}`;
}
