/** Finds the views that compiled code must tell the host about. */
import { RESHAPERS } from "../program/listing.ts";
import type { Analysis } from "./analyse.ts";

/**
 * The views that may outlive the cell of their array, and so keep its storage alive. Any other points
 * only into arrays that get storage once and never give it up, as most of a script's do.
 */
export function findHolders(analysis: Analysis): Set<number> {
  const { listing, reached, facts, standsIn } = analysis;
  const { statements, cells } = listing;
  const once = runAtMostOnce(analysis);
  const storages = cells.map(({ imported }) => Number(imported !== undefined));
  for (const pc of reached) {
    const { op, out } = statements[pc]!;
    if (RESHAPERS.has(op) && out >= 0) storages[out]! += once[pc] ? 1 : Infinity;
  }
  const holders = new Set<number>();
  for (const pc of reached) {
    const { op, out, ins } = statements[pc]!;
    if (op !== "REFELM") continue;
    const array = ins[0]!;
    if (storages[array]! > 1 || facts[array]!.shared || standsIn[array]) holders.add(out);
  }
  return holders;
}

/** By position. A statement of the main program runs again only if some jump goes back over it. */
function runAtMostOnce({ listing: { statements }, blocks, routineOf }: Analysis): Uint8Array {
  const once = new Uint8Array(statements.length);
  let earliestTarget = Infinity;
  for (let index = blocks.length - 1; index >= 0; index--) {
    const { start, end, taken } = blocks[index]!;
    if (routineOf[index] !== 0) continue;
    if (routineOf[taken] === 0) earliestTarget = Math.min(earliestTarget, taken);
    if (earliestTarget > index) once.fill(1, start, end);
  }
  return once;
}
