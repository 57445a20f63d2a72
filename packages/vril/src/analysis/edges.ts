import { solve } from "#core";

/** Directed edges between cells, along which facts about them flow. */
export class Edges {
  readonly #size: number;
  readonly #targets = new Map<number, number[]>();

  constructor(cells: number) {
    this.#size = cells;
  }

  add(from: number, to: number): void {
    if (!this.#targets.has(from)) this.#targets.set(from, []);
    this.#targets.get(from)!.push(to);
  }

  /** The fact that each cell ends with, or undefined for a cell that none reaches. */
  flow<Fact>(
    initial: Iterable<readonly [number, Fact]>,
    join: (known: Fact, arriving: Fact) => Fact,
  ): (Fact | undefined)[] {
    const successorsOf = (cell: number): readonly number[] => this.#targets.get(cell) ?? [];
    return solve<Fact>({
      size: this.#size,
      successorsOf,
      initial,
      transfer: (_, fact) => fact,
      join,
    });
  }

  /** Adds to `cells` all that can be reached from them. */
  spread(cells: Set<number>): void {
    const initial = Array.from(cells, (cell) => [cell, true] as const);
    this.flow(initial, (known) => known).forEach((isReached, cell) => {
      if (isReached) cells.add(cell);
    });
  }
}
