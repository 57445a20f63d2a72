/** The verifier: infers the type of every belt position and local before every instruction. */
import type { Type } from "../values/types.ts";
import { describePath, followPaths, type Flow } from "./dataflow.ts";
import { Conflict, Facts, type Slot } from "./facts.ts";
import { Flaw, type Listing } from "./listing.ts";
import { applySignature, signatureOf, withArticle } from "./signatures.ts";
import { findStructure, type Structure } from "./structure.ts";
import { widening } from "./widening.ts";

/** An instruction's types. The operand of `local.set` is position 0, and `local.get` has none. */
export interface Typing {
  readonly operands: readonly Type[];
  /** In the order in which they are pushed. */
  readonly results: readonly Type[];
}

export interface Analysis {
  readonly listing: Listing;
  readonly structure: Structure;
  /** By pc. An unusable position or local holds a `Conflict`. */
  readonly before: Flow<Type>;
  /** By pc. */
  readonly typings: readonly Typing[];
}

const UNTYPED: Typing = { operands: [], results: [] };

/** What a faulty instruction gives. Reading it is no new fault, so one mistake makes one message. */
const SPOILT = new Conflict<Type>(-1, [
  { from: -1, fact: "i8" },
  { from: -1, fact: "i8" },
]);

/** Tells `report` of each instruction that is wrongly typed. Throws a `Flaw` for a fault of structure. */
export function analyse(listing: Listing, report: (flaw: Flaw) => void): Analysis {
  const structure = findStructure(listing);
  const typings = Array<Typing>(listing.entries.length).fill(UNTYPED);
  const faulty = new Set<number>();
  const told = new Set([SPOILT]);

  const usable = (pc: number, slot: Slot<Type>, label: string): Type | undefined => {
    if (!(slot instanceof Conflict)) return slot;
    if (told.has(slot)) return undefined;
    told.add(slot);
    const paths = slot.paths.map(
      ({ from, fact }) => `${withArticle(fact)} ${describePath(listing, structure, from, slot.at)}`,
    );
    const wide = widening(structure, slot, (type) => type)?.type;
    const hint = wide
      ? `the loop widens it, so widen its first value before the loop, with \`const.${wide}\` or \`cast_extend.${wide}\``
      : "give it one type on every path, or read a value that each path stored in a local";
    throw new Flaw(pc, `${label} is unusable: it is ${paths.join(", but ")}`, hint);
  };

  /** Undefined if the instruction reads what has been complained of already. */
  const typingOf = (pc: number, facts: Facts<Type>): Typing | undefined => {
    const entry = listing.entries[pc]!;
    const { name, positions, immediate } = entry;
    if (name === "local.get") {
      const type = usable(pc, facts.local(immediate), `local ${immediate}`);
      return type && { operands: [], results: [type] };
    }
    const read = name === "local.set" ? [0] : positions;
    const label = (operand: number): string => `position <${read[operand]!}>`;
    const operands = read.map((position, at) => usable(pc, facts.belt[position]!, label(at)));
    if (!operands.every((type) => type !== undefined)) return undefined;
    if (name === "local.set") return { operands, results: [] };
    const describe = (at: number): string => `${label(at)} is ${withArticle(operands[at]!)}`;
    return { operands, results: applySignature(pc, entry, operands, describe) };
  };

  const before = followPaths(listing, structure, Facts.all<Type>("i8"), (pc, facts) => {
    const { name, immediate, signature = signatureOf(name) } = listing.entries[pc]!;
    let typing: Typing | undefined;
    try {
      if (!faulty.has(pc)) typing = typingOf(pc, facts);
    } catch (error) {
      if (!(error instanceof Flaw)) throw error;
      faulty.add(pc);
      report(error);
    }
    if (typing) typings[pc] = typing;
    if (name === "local.set") return facts.withLocal(immediate, typing?.operands[0] ?? SPOILT);
    const count = name === "local.get" ? 1 : signature.gives.length;
    const results: readonly Slot<Type>[] = typing?.results ?? Array<Slot<Type>>(count).fill(SPOILT);
    return results.reduce((state, type) => state.push(type), facts);
  });
  return { listing, structure, before, typings };
}
