import type { Term } from "#core";
import type { Ending } from "./explore.ts";
import type { Logic } from "./logic.ts";

/** All the endings of a run, each with the condition under which it is the first to hold. */
export class Outcome {
  readonly endings: readonly Ending[];
  readonly #logic: Logic;

  constructor(logic: Logic, endings: readonly Ending[]) {
    let earlier = logic.no;
    this.#logic = logic;
    this.endings = endings.map((ending) => {
      const when = logic.all([logic.not(earlier), ending.when]);
      earlier = logic.any([earlier, ending.when]);
      return { ...ending, when };
    });
  }

  where(holds: (ending: Ending) => boolean): Term {
    return this.#logic.any(this.endings.filter(holds).map(({ when }) => when));
  }

  get halts(): Term {
    return this.where((ending) => "places" in ending);
  }

  get isCut(): Term {
    return this.where((ending) => "cut" in ending);
  }

  get trapCodes(): string[] {
    return this.endings.flatMap((ending) => ("trap" in ending ? ending.trap : []));
  }

  traps(code: string): Term {
    return this.where((ending) => "trap" in ending && ending.trap === code);
  }

  /** One of the values that it halts with, and whether it has that one at all. */
  valueOf(part: "places" | "results", index: number, width: number): { has: Term; value: Term } {
    const logic = this.#logic;
    let [has, value] = [logic.no, undefined as Term | undefined];
    for (const ending of this.endings) {
      const term = "places" in ending ? ending[part][index] : undefined;
      if (!term) continue;
      has = logic.any([has, ending.when]);
      value = value ? logic.choose(ending.when, term, value) : term;
    }
    return { has, value: value ?? logic.constant(width, 0) };
  }
}
