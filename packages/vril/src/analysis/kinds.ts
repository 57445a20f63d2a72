/** Infers the type and the rank that each cell has whenever it is allocated. */
import { NONE } from "../program/listing.ts";
import type { ValueType } from "../values/types.ts";
import { Edges } from "./edges.ts";
import type { Slots } from "./slots.ts";

/** `never` until some allocation is seen, and `varies` once two of them disagree. */
type Fact<T> = T | "never" | "varies";

export interface Kinds {
  readonly types: readonly Fact<ValueType>[];
  readonly ranks: readonly Fact<number>[];
}

/** One kind of fact about every cell. Each changes at most twice, so finding them all is linear. */
class Flow<T> {
  readonly #given = new Map<number, T | "varies">();
  readonly #edges: Edges;

  constructor(size: number) {
    this.#edges = new Edges(size);
  }

  add(cell: number, fact: T | "varies"): void {
    this.#given.set(cell, join(this.#given.get(cell) ?? fact, fact));
  }

  connect(from: number, to: number): void {
    this.#edges.add(from, to);
  }

  solve(): Fact<T>[] {
    return this.#edges.flow(this.#given, join).map((fact) => fact ?? "never");
  }
}

function join<T>(known: T | "varies", arriving: T | "varies"): T | "varies" {
  return known === arriving ? known : "varies";
}

export function inferKinds({ listing, slots }: Slots, reached: readonly number[]): Kinds {
  const { statements, cells } = listing;
  const types = new Flow<ValueType>(cells.length);
  const ranks = new Flow<number>(cells.length);
  const give = (cell: number, type: ValueType | "varies", rank: number | "varies"): void => {
    types.add(cell, type);
    ranks.add(cell, rank);
  };
  const connect = (from: number, to: number): void => {
    types.connect(from, to);
    ranks.connect(from, to);
  };

  cells.forEach(({ constant, imported }, cell) => {
    if (constant) give(cell, constant.type, 0);
    if (imported) give(cell, "varies", "varies");
  });
  for (const pc of reached) {
    const { op, type, out, ins, returns, callee } = statements[pc]!;
    if (op === "EX") {
      if (out !== NONE) give(out, "varies", "varies");
    } else if (returns && out !== NONE) {
      types.add(out, returns.anyType ? "varies" : returns.type);
      // A function that works element by element keeps the rank of its argument.
      if (returns.anyRank && callee!.keepsShape && ins.length > 0) ranks.connect(ins[0]!, out);
      else ranks.add(out, returns.anyRank ? "varies" : returns.rank);
    } else if (type === "void") continue;
    else if (op === "ALLOC") give(out, type, ins.length);
    else if (op === "REFELM") give(out, type, 0);
    else if (op === "ALLOCR" || op === "ALLOCP") {
      types.add(out, type);
      ranks.connect(ins[0]!, out);
    }
  }
  for (const { cell, reference, sources } of slots) {
    for (const source of sources) connect(source, cell);
    if (reference === NONE) continue;
    // What is allocated through a reference is allocated in the argument.
    connect(cell, reference);
    connect(reference, cell);
    for (const source of sources) if (!cells[source]!.constant) connect(cell, source);
  }
  return { types: types.solve(), ranks: ranks.solve() };
}
