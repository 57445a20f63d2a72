import type { Term } from "#core";
import type { Logic } from "./logic.ts";
import type { SymbolicMemory } from "./memory.ts";

/** The fields of one value. */
export type Value = readonly Term[];

/** A machine on some of the ways through a program. */
export interface Path {
  /** An instruction's index, or its address if code is in memory. */
  position: number;
  /** The branches taken. A trap is not among them: of a run's endings, the first that holds counts. */
  conditions: readonly Term[];
  /** By storage: a stack from the bottom, registers by slot, a belt from its newest. */
  readonly values: Value[][];
  readonly memories: (SymbolicMemory | undefined)[];
  /** For each place that it has jumped back to: how often under new conditions, and the latest of those. */
  readonly laps: Map<number, readonly [count: number, last: Term | undefined]>;
  /** Under Weft's convention: how many input words it has taken, and the result words so far. */
  taken: number;
  readonly results: (Term | undefined)[];
}

export function copyOf(path: Path): Path {
  return {
    ...path,
    values: path.values.map((each) => [...each]),
    memories: path.memories.map((memory) => memory?.copy()),
    laps: new Map(path.laps),
    results: [...path.results],
  };
}

/** Paths with the same key can be merged. */
export function keyOf({ position, values, taken, results }: Path): string {
  return [
    position,
    taken,
    Array.from(results, (word) => Number(!!word)).join(""),
    ...values.map(({ length }) => length),
  ].join();
}

/** Makes `path` stand for `other` too. No run is on both. */
export function merge(logic: Logic, path: Path, other: Path): void {
  let shared = 0;
  while (shared < path.conditions.length && path.conditions[shared] === other.conditions[shared])
    shared++;
  const [mine, theirs] = [path, other].map(({ conditions }) =>
    logic.all(conditions.slice(shared)),
  ) as [Term, Term];
  const either = mine === logic.not(theirs) ? [] : [logic.any([mine, theirs])];
  path.conditions = [...path.conditions.slice(0, shared), ...either];
  path.values.forEach((values, storage) => {
    values.forEach((value, i) => {
      const rival = other.values[storage]![i]!;
      if (value !== rival)
        values[i] = value.map((field, f) => logic.choose(mine, field, rival[f]!));
    });
  });
  path.memories.forEach((memory, i) => memory?.merge(mine, other.memories[i]!));
  path.results.forEach(
    (word, i) => (path.results[i] = word && logic.choose(mine, word, other.results[i]!)),
  );
  for (const [position, lap] of other.laps) {
    if (lap[0] >= (path.laps.get(position)?.[0] ?? 0)) path.laps.set(position, lap);
  }
}
