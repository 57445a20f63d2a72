/** What differs between the instructions that share a case of a `switch`. A JIT knows it all. */
import type { Operation } from "../../interfaces/code.ts";
import type { Place } from "../../interfaces/effects.ts";
import type { Meaning } from "../../meaning/meaning.ts";
import { inFormOf } from "./held.ts";

/** Names one of an instruction's particulars. Each but `target` is one of a list. */
export type Particular =
  | `${"index" | "value" | "write" | "pops" | "weight"} ${number}`
  | `field ${number} ${number}`
  | "target";

/** How generated code gets an instruction's particulars. */
export interface Particulars {
  /** An expression for one that is known only at run time; otherwise undefined. */
  fetch(particular: Particular): string | undefined;
  /** A statement that records which instruction is running, in case it traps or is left to `step`. */
  readonly mark: string;
}

/** Whether it is the same register in every program, as an accumulator or a flag is. */
export function isFixedRegister(place: Place): boolean {
  if (!("index" in place) || typeof place.index === "object") return false;
  return place.storage.kind === "registers" && place.storage.count !== undefined;
}

/** Calls `visit` with each particular that may differ between programs, and its value here. */
export function forEachParticular(
  { behaviour, reads, writes, stacks, weighed, flow, target }: Operation,
  meaning: Meaning | undefined,
  visit: (particular: Particular, value: unknown) => void,
): void {
  // A meaning is for lists of one length, so only untraced code finds the length at run time.
  const takes = !meaning && reads.some(({ kind }) => kind === "take");
  const isIndexed = (kind: string, { place }: { place: Place }): boolean =>
    kind === "peek" ||
    (kind === "register" && !isFixedRegister(place)) ||
    kind === "belt" ||
    (takes && (kind === "pop" || kind === "take"));
  reads.forEach(({ kind, index, value }, read) => {
    if (isIndexed(kind, behaviour.reads[read]!)) visit(`index ${read}`, index);
    if (kind === "value" || kind === "keyed" || kind === "registers" || (kind === "take" && takes))
      visit(`value ${read}`, value);
    const type = kind === "value" ? meaning?.readTypes[read] : undefined;
    type?.split(value).forEach((content, field) => {
      visit(`field ${read} ${field}`, inFormOf(type.fields[field]!, content));
    });
  });
  writes.forEach(({ kind, index }, write) => {
    if (isIndexed(kind, behaviour.writes[write]!)) visit(`write ${write}`, index);
  });
  if (takes) for (const [i, { pops }] of stacks.entries()) visit(`pops ${i}`, pops);
  for (const [i, { weight }] of weighed.entries()) visit(`weight ${i}`, weight);
  if (flow === "jump" || flow === "branch") visit("target", target);
}
