/** Follows every path through a program, for the verifier's types and for CashAssembly's names. */
import { solve } from "#core";
import { Conflict, type Facts } from "./facts.ts";
import { Flaw, type Listing } from "./listing.ts";
import { isLoop, type Structure } from "./structure.ts";

/** By pc, the facts before each instruction and then those at the halt; undefined where no path leads. */
export type Flow<F> = readonly (Facts<F> | undefined)[];

/**
 * Applies `transfer` along every path until nothing changes. A fact can only turn into a conflict,
 * so an instruction is visited a bounded number of times, however deep the loops nest.
 */
export function followPaths<F>(
  { entries, place }: Listing,
  { successors }: Structure,
  initial: Facts<F>,
  transfer: (pc: number, facts: Facts<F>, flow: Flow<F>) => Facts<F>,
): Flow<F> {
  const size = entries.length + 1;
  const firstArrival = new Int32Array(size).fill(-1);
  const flow = solve<Facts<F>>({
    size,
    successorsOf: successors,
    // Faults are then met from the top of the program down.
    inNumberOrder: true,
    initial: [[0, initial]],
    transfer: (pc, facts, known) => (pc < entries.length ? transfer(pc, facts, known) : undefined),
    along: (facts, from, to) => {
      if (firstArrival[to]! < 0) firstArrival[to] = from;
      return facts;
    },
    join: (known, arriving, from, to) =>
      known.join(
        arriving,
        (ours, theirs) =>
          new Conflict(to, [
            { from: firstArrival[to]!, fact: ours },
            { from, fact: theirs },
          ]),
      ),
  });
  const dead = entries.findIndex(({ name }, pc) => !flow[pc] && name !== "else" && name !== "end");
  if (dead >= 0) {
    const last = flow.findLastIndex((facts, pc) => facts && pc < dead);
    const stop = `\`${entries[last]!.name}\` at ${place(last)}`;
    throw new Flaw(dead, "no path reaches this instruction", `the last one stops with ${stop}`);
  }
  return flow;
}

/** Says which way a path came to the join at `to`, given its last instruction. */
export function describePath(
  { entries, place }: Listing,
  { constructs }: Structure,
  from: number,
  to: number,
): string {
  const { name } = entries[from]!;
  const construct = constructs[from];
  const jumped = to !== from + 1;
  if (
    construct &&
    (from === construct.start || from === construct.end || from === construct.else)
  ) {
    const subject = `the \`${construct.kind}\` at ${place(construct.start)}`;
    if (from === construct.start) return `${jumped ? "on skipping" : "on entering"} ${subject}`;
    if (isLoop(construct)) return `after an iteration of ${subject}`;
    if (construct.else === undefined) return `after the body of ${subject}`;
    return `after the ${name === "else" ? "first" : "second"} arm of ${subject}`;
  }
  const taken = construct && (jumped || name !== "br_if");
  return taken ? `after the \`${name}\` at ${place(from)}` : `after ${place(from)}`;
}
