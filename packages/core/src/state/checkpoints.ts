/** A point that keyed storage and the refund can be put back to. Checkpoints nest. */
export interface Checkpoint {
  /** Keeps the changes since it, until an outer checkpoint is rolled back. */
  commit(): void;
  /** Undoes the changes since it. */
  rollBack(): void;
}

/** One value that a checkpoint protects. */
export interface Cell {
  value: unknown;
}

interface Level {
  /** What each cell held at the checkpoint, for those that have been written since. */
  saved: Map<Cell, unknown> | undefined;
  readonly refund: number;
}

/** A run's open checkpoints. Ending one ends those inside it, and ending it again does nothing. */
export class Checkpoints {
  readonly #levels: Level[] = [];
  readonly #meter: { refund: number };

  constructor(meter: { refund: number }) {
    this.#meter = meter;
  }

  open(): Checkpoint {
    const levels = this.#levels;
    const level: Level = { saved: undefined, refund: this.#meter.refund };
    const depth = levels.push(level) - 1;
    return {
      commit: () => {
        while (levels[depth] === level) this.#commitInnermost();
      },
      rollBack: () => {
        while (levels[depth] === level) this.#rollBackInnermost();
      },
    };
  }

  write(cell: Cell, value: unknown): void {
    const level = this.#levels.at(-1);
    if (level) {
      level.saved ??= new Map();
      if (!level.saved.has(cell)) level.saved.set(cell, cell.value);
    }
    cell.value = value;
  }

  rollBackAll(): void {
    while (this.#levels.length > 0) this.#rollBackInnermost();
  }

  #rollBackInnermost(): void {
    const { saved, refund } = this.#levels.pop()!;
    for (const [cell, value] of saved ?? []) cell.value = value;
    this.#meter.refund = refund;
  }

  /** The smaller table is copied into the larger, so deep calls do not copy a cell once a level. */
  #commitInnermost(): void {
    const inner = this.#levels.pop()!.saved;
    const outer = this.#levels.at(-1);
    if (!inner || !outer) return;
    if (outer.saved && outer.saved.size >= inner.size) {
      for (const [cell, value] of inner) if (!outer.saved.has(cell)) outer.saved.set(cell, value);
      return;
    }
    for (const [cell, value] of outer.saved ?? []) inner.set(cell, value);
    outer.saved = inner;
  }
}
