import type { Source } from "./source.ts";
import { ALL_WARM, Survey, type Warmth } from "./survey.ts";

/** With this many instructions warm or spare, the rest of a routine will probably be needed too. */
const MOST_IN_PART = 700;

export interface Extent {
  readonly survey: Survey;
  /** Whether it is all of a routine, and so replaces what was compiled of that before. */
  readonly isWhole: boolean;
}

/**
 * Chooses what goes into each region of a program. A routine is first compiled as far as it is warm,
 * and whole if the run needs more of it. A region that starts with its routine serves the calls too.
 */
export class Extents {
  readonly #compiled = new Map<number, "part" | "whole">();

  /** `routine` is the start of the one that `entry` is probably in. */
  around(source: Source, entry: number, routine: number | undefined, warmth: Warmth): Extent {
    const fromEntry = (extent: Warmth): Extent => ({
      survey: new Survey(source, entry, extent),
      isWhole: false,
    });
    if (routine === undefined) return fromEntry(warmth);
    const before = this.#compiled.get(routine);
    if (before === "whole") return fromEntry(ALL_WARM);

    const visited = warmth.visitedIn(routine);
    const surveyOf = (extent: Warmth): Survey => {
      const survey = new Survey(source, routine, extent);
      survey.addCases(visited.filter(extent.isWarm));
      return survey;
    };
    const part = before === undefined && warmth !== ALL_WARM ? surveyOf(warmth) : undefined;
    const isWhole = !part || part.seen.size > MOST_IN_PART;
    this.#compiled.set(routine, isWhole ? "whole" : "part");
    const survey = isWhole ? surveyOf(ALL_WARM) : part;
    return survey.seen.has(entry) ? { survey, isWhole } : fromEntry(isWhole ? ALL_WARM : warmth);
  }
}
