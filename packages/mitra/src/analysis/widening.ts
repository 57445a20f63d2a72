import { BITS, type IntegerType, type Type } from "../values/types.ts";
import type { Conflict } from "./facts.ts";
import { isLoop, type Structure } from "./structure.ts";

/** What a loop was entered with, and the wider integer that an iteration puts in its place. */
export function widening<F>(
  { constructs }: Structure,
  { paths }: Conflict<F>,
  typeOf: (fact: F) => Type,
): { before: F; after: F; type: IntegerType } | undefined {
  const entry = paths.findIndex(({ from }) => {
    const construct = constructs[from];
    return construct !== undefined && construct.start === from && isLoop(construct);
  });
  if (entry < 0) return undefined;
  const [before, after] = [paths[entry]!.fact, paths[1 - entry]!.fact];
  const [narrow, type] = [typeOf(before), typeOf(after)];
  if (narrow === "slice" || type === "slice" || BITS[narrow] >= BITS[type]) return undefined;
  return { before, after, type };
}
