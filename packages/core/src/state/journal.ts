/** Something that the embedder did to a paused run, and how far the run had come. */
export interface Intervention {
  readonly intervention: "gas" | "interrupt";
  /** The run's position, and how many interrupts it had taken. */
  readonly position: number;
  readonly taken: number;
  /** The gas that was added, or the gas count at which the interrupt is due. */
  readonly gas: number;
  readonly line?: string;
}

function isIntervention(entry: unknown): entry is Intervention {
  return typeof entry === "object" && entry !== null && "intervention" in entry;
}

/** One run's place in a journal: it replays what is there, and adds what is new. */
export class Journal {
  readonly #entries: unknown[];
  /** Those that are still to be replayed, the next one last. */
  readonly #interventions: Intervention[];
  #next = 0;

  constructor(entries: unknown[]) {
    this.#entries = entries;
    this.#interventions = entries.filter(isIntervention).reverse();
  }

  /** The recorded result of the next host call, or else that of `effect`, which is recorded. */
  call<T>(effect: () => T): T {
    while (isIntervention(this.#entries[this.#next])) this.#next++;
    if (this.#next === this.#entries.length) this.#entries.push(effect());
    return this.#entries[this.#next++] as T;
  }

  get upcoming(): Intervention | undefined {
    return this.#interventions.at(-1);
  }

  takeUpcoming(): Intervention {
    return this.#interventions.pop()!;
  }

  record(intervention: Intervention): void {
    if (this.upcoming) throw new Error("this run is still replaying what was done to the last");
    this.#entries.push(intervention);
  }
}
