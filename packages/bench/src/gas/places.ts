/** Names for the places in a run. They go by address, since code in memory has no other identity. */
import { formatInstruction, lineOf, whereIs } from "#core";
import type { Entry } from "./ledger.ts";

const LONGEST_TEXT = 48;

export function placeOf({ unit, program, instruction: { address } }: Entry): string {
  const { span, symbol } = whereIs(program, address);
  const where = program.image ? `0x${address.toString(16)}` : address;
  const place = span ? `line ${span.line}` : (symbol ?? `address ${where}`);
  return unit === undefined ? place : `${unit.replace(/^0x0{8,}(?=.)/, "0x…")}, ${place}`;
}

export function textOf({ program, instruction }: Entry): string {
  const { span } = whereIs(program, instruction.address);
  if (!program.source || !span) return formatInstruction(program.isa, instruction);
  return lineOf(program.source, span.line).trim().replace(/\s+/g, " ");
}

export function shorten(text: string, most = LONGEST_TEXT): string {
  return text.length > most ? `${text.slice(0, most - 1)}…` : text;
}

/** An instruction that could not be paid for, and where. */
export function refusalIn(entries: readonly Entry[]): string | undefined {
  const refused = entries.find(({ refusals }) => refusals > 0);
  return refused && `${refused.instruction.definition.name} at ${placeOf(refused)}`;
}
