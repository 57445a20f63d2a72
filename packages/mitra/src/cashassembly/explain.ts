/** Tells a user what became of a name or a local that they cannot use. */
import { didYouMean, Problem, quote, type Diagnostics, type Token } from "#core";
import { describePath, type Flow } from "../analysis/dataflow.ts";
import { BELT_SIZE, Conflict, type Slot } from "../analysis/facts.ts";
import type { Listing } from "../analysis/listing.ts";
import type { Structure } from "../analysis/structure.ts";
import { widening } from "../analysis/widening.ts";
import { BITS } from "../values/types.ts";
import { NOBODY, positionOf, spell, type Binding } from "./binding.ts";
import type { Statement } from "./statement.ts";

export interface Program {
  readonly statements: readonly Statement[];
  readonly listing: Listing;
  readonly structure: Structure;
}

/** Walks back from the use of a missing name to the nearest step that lost it. */
export function explainName(
  program: Program,
  flow: Flow<Binding>,
  use: number,
  at: Token,
): Problem {
  const { statements, listing } = program;
  const name = quote(at.text);
  const predecessors = findPredecessors(program, flow);
  /** Where a statement leaves the name: -1 for nowhere, and 16 or more if it falls off. */
  const positionAfter = (pc: number): number => {
    const { results } = statements[pc]!;
    const assigned = results.findIndex(({ text }) => text === at.text);
    const held = positionOf(at.text, flow[pc]!);
    return assigned >= 0 ? assigned : held < 0 ? -1 : held + results.length;
  };

  const visited = new Set([use]);
  for (const to of visited) {
    const paths = (predecessors.get(to) ?? []).map((from) => ({
      from,
      position: positionAfter(from),
    }));
    const had = paths.find(({ position }) => position >= 0);
    if (!had) {
      for (const { from } of paths) visited.add(from);
      continue;
    }
    if (had.position >= BELT_SIZE) {
      const message = `${name} fell off the belt at ${listing.place(had.from)}; keep it in a local`;
      return new Problem(message, { at });
    }
    const other = paths.find(({ position }) => position !== had.position);
    const slot = flow[to]!.belt[had.position] as Conflict<Binding>;
    if (!other) {
      const hint = wideningHint(program, slot);
      return new Problem(`${name} is ${disagreement(program, slot)}`, { at, hint });
    }
    const [one, two] = [had, other].map(({ from, position }) => {
      const where =
        position < 0 || position >= BELT_SIZE ? "not on the belt" : `at position ${position}`;
      return `${where} ${describePath(listing, program.structure, from, to)}`;
    });
    return new Problem(`${name} is lost where paths join: it is ${one!}, but ${two!}`, {
      at,
      hint: "a name survives only at the same position on every path; keep it in a local",
    });
  }
  return new Problem(`${name} is not assigned yet`, { at });
}

/** The first use of each name that nothing assigns. These need no paths, so all are told at once. */
export function checkAssigned(statements: readonly Statement[], diagnostics: Diagnostics): void {
  const known = new Set(statements.flatMap(({ results }) => results.map(({ text }) => text)));
  const told = new Set<string>();
  for (const at of statements.flatMap(({ operands }) => operands)) {
    if (known.has(at.text) || told.has(at.text)) continue;
    told.add(at.text);
    diagnostics.error(`${quote(at.text)} is never assigned`, at, didYouMean(at.text, known));
  }
}

export function explainLocal(program: Program, at: Token, held: Slot<Binding>): Problem {
  const name = quote(at.text);
  if (held instanceof Conflict) {
    const hint = wideningHint(program, held) ?? "set it on every path, with the same type";
    return new Problem(`${name} is ${disagreement(program, held)}`, { at, hint });
  }
  const set = program.statements.filter(({ mnemonic }) => mnemonic === "local.set");
  const known = new Set(set.map(({ local }) => local!.text));
  if (known.has(at.text)) return new Problem(`${name} is not set yet`, { at });
  return new Problem(`${name} is never set`, { at, hint: didYouMean(at.text, known) });
}

function wideningHint({ structure }: Program, conflict: Conflict<Binding>): string | undefined {
  const found = widening(structure, conflict, ({ type }) => type);
  if (!found || found.before === NOBODY) return undefined;
  const bits = BITS[found.type];
  const ways = `a literal such as \`1${found.after.signed ? "i" : "u"}${bits}\`, or \`cast_extend${bits}\``;
  return `the loop widens it, so widen its first value before the loop, with ${ways}`;
}

function disagreement({ listing, structure }: Program, { at, paths }: Conflict<Binding>): string {
  return paths
    .map(({ from, fact }) => {
      const what = fact === NOBODY ? "not set" : spell(fact);
      return `${what} ${describePath(listing, structure, from, at)}`;
    })
    .join(", but ");
}

function findPredecessors(
  { statements, structure }: Program,
  flow: Flow<Binding>,
): Map<number, number[]> {
  const predecessors = new Map<number, number[]>();
  for (const from of statements.keys()) {
    for (const to of flow[from] ? structure.successors(from) : []) {
      if (!predecessors.has(to)) predecessors.set(to, []);
      predecessors.get(to)!.push(from);
    }
  }
  return predecessors;
}
