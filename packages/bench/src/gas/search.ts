/**
 * An evolutionary search for programs that take much for their gas, after "Broken Metre" (Perez and
 * Livshits, 2020). It keeps the best program for each instruction, and not only the best of all,
 * so that one weak price does not hide the next.
 */
import { statementsOf } from "#check/generate/draft";
import type { Backend } from "#core";
import type { Breeder, Specimen } from "./breeder.ts";
import { sizeOf } from "./enlarge.ts";
import { within, type Genome } from "./genome.ts";
import { mutated } from "./mutations.ts";
import { Shaper, type Shape } from "./shapes.ts";
import { sum } from "./statistics.ts";
import { Stopwatch } from "./stopwatch.ts";

export const RESOURCES = ["time", "memory", "frames"] as const;
export type Resource = (typeof RESOURCES)[number];

/** In a smaller run, what any run takes, with its caches cold, would pass for a fault of the prices. */
const ENOUGH = { time: 10_000, memory: 1024, frames: 2 ** 14 };
/** Of two programs that are as good, the smaller wins: it is quicker to try, and to read. */
const HANDICAP = { statement: 0.01, inputValue: 0.00002 };
/** The most statements in all the copies of a body. Short programs keep the search quick. */
const UNROLLED = { searching: 64, atTheEnd: 256 };
/** How many of the best are trimmed, and how many statements at a time they try to do without. */
const TRIMMED = 3;
const CUTS = [16, 8, 4, 3, 2, 1];

/** A run this long is timed as seldom as can be. */
export const SLOW_NS = 2e7;
/** The most that a finalist is lengthened to. */
const LONG_RUN = { ns: 4e8, steps: 2 ** 18, copies: 2 ** 11 };

export interface Suspect {
  readonly specimen: Specimen;
  readonly watch: Stopwatch;
  readonly handicap: number;
}

/** In nanoseconds or bytes. */
export function amountOf({ specimen, watch }: Suspect, resource: Resource): number {
  if (resource === "frames") return specimen.frames.kept;
  return resource === "time" ? watch.least : specimen.bytes;
}

/** A run that is free counts as costing 1, the least that a model can charge. */
export function gasPaid({ watch }: Pick<Suspect, "watch">): number {
  return Math.max(watch.gas, 1);
}

/** Time and memory are paid for in gas. What waiting frames keep is held against the other limits. */
export function rateOf(suspect: Suspect, resource: Resource): number {
  const { frames, gas } = suspect.specimen;
  const paid = { time: gasPaid(suspect), memory: Math.max(gas, 1), frames: frames.counted };
  return amountOf(suspect, resource) / paid[resource];
}

function fitness(suspect: Suspect, resource: Resource): number {
  const amount = amountOf(suspect, resource);
  const trust = amount / (amount + ENOUGH[resource]);
  return (trust * rateOf(suspect, resource)) / (1 + suspect.handicap);
}

function isRepetitive({ genome, steps, lead, halts }: Specimen): boolean {
  return halts && genome.times >= UNUSUAL.runs && steps - lead >= genome.times;
}

function handicapOf({ before, body, after, input, tight }: Genome): number {
  const statements = before.length + body.length + after.length + (tight ? 20 : 0);
  return HANDICAP.statement * statements + HANDICAP.inputValue * sizeOf(input);
}

/** From these sizes on, a program has a niche apart from the ordinary ones. */
const UNUSUAL = { width: 32, depth: 16, runs: 32, counted: 2 ** 11 };

/** The instruction that a run does most of, and the shape of the run. */
export function nicheOf({ genome, usage, entries, frames, limits, counted }: Specimen): string {
  const rows = Object.entries(usage).map(([name, { runs, counts }]) => {
    return { name, runs, counted: sum(Object.values(counts)) };
  });
  const best = (score: (row: (typeof rows)[number]) => number): (typeof rows)[number] =>
    rows.reduce((a, b) => (score(b) > score(a) ? b : a));
  const busiest = best(({ runs, counted }) => runs + counted / 8);
  const repeated = statementsOf(genome.body)[0]?.definition.name;
  if (limits.gas !== undefined) return `${repeated ?? busiest.name}, refused for gas`;
  if (limits.memory !== undefined) return `${repeated ?? busiest.name}, at a tight memory limit`;
  if (frames.depth > UNUSUAL.depth) return `${busiest.name}, in deep frames`;
  const wide = entries.findLast(({ instruction }) =>
    instruction.operands.some((each) => Array.isArray(each) && each.length > UNUSUAL.width),
  );
  if (wide) return `${wide.instruction.definition.name}, with a wide operand list`;
  const commonest = best(({ runs }) => runs);
  if (commonest !== busiest && commonest.runs >= UNUSUAL.runs && counted > UNUSUAL.counted) {
    if (commonest.counted < UNUSUAL.runs * commonest.runs)
      return `${commonest.name}, beside large data`;
  }
  return busiest.counted > 32 * busiest.runs ? `${busiest.name}, on large data` : busiest.name;
}

export class Search {
  /** How many programs have been timed. */
  tried = 0;
  readonly #breeder: Breeder;
  readonly #backend: Backend;
  readonly #shaper: Shaper;
  readonly #best: Record<Resource, Map<string, Suspect>> = {
    time: new Map(),
    memory: new Map(),
    frames: new Map(),
  };

  constructor(breeder: Breeder, backend: Backend) {
    this.#breeder = breeder;
    this.#backend = backend;
    this.#shaper = new Shaper(breeder);
  }

  /** Takes in a program that no search has shaped, and times it whole. */
  admit(specimen: Specimen): Suspect {
    this.#shaper.learn(specimen);
    const suspect = this.consider(specimen);
    return suspect.watch.lead === 0 ? suspect : this.#timed(specimen, 0);
  }

  /** Tries a program of one of the shapes that breeding seldom reaches. */
  shape(shape: Shape): void {
    const genome = this.#shaper.make(shape);
    if (genome) this.attempt(genome);
  }

  /** Times a program, and keeps it if it is the best of its niche. */
  consider(specimen: Specimen): Suspect {
    const suspect = this.#timed(specimen);
    const niche = nicheOf(specimen);
    for (const resource of RESOURCES) {
      const holder = this.#best[resource].get(niche);
      const wins = (): boolean =>
        fitness(suspect, resource) > (holder ? fitness(holder, resource) : 0);
      // Noise can only flatter a suspect, so one that wins is timed again, and so is each parent.
      if (resource === "time" && wins()) suspect.watch.time(3);
      if (wins()) this.#best[resource].set(niche, suspect);
    }
    return suspect;
  }

  /** Tries one child of a program that was kept, more often of one of the best. */
  breed(): void {
    const { dice } = this.#breeder;
    const drawn = dice.oneIn(4) ? dice.pick(["memory", "memory", "frames"] as const) : "time";
    const resource = this.#best[drawn].size > 0 ? drawn : "time";
    const kept = [...this.#best[resource].values()];
    if (kept.length === 0) return;
    const parent = dice
      .list(1, dice.oneIn(3) ? kept.length : 4, () => dice.pick(kept))
      .reduce((a, b) => (fitness(a, resource) >= fitness(b, resource) ? a : b));
    const genome = mutated(parent.specimen.genome, this.#breeder, dice.pick(kept).specimen.genome);
    if (genome && this.attempt(genome)) parent.watch.time(1);
  }

  /** Takes in a genome that no search has shaped, if its program runs. */
  seed(genome: Genome): void {
    const specimen = this.attempt(genome);
    if (specimen) this.#shaper.learn(specimen);
  }

  /** Considers a genome, if its program runs. */
  attempt(genome: Genome): Specimen | undefined {
    const specimen = this.#breeder.raiseMost(within(genome, UNROLLED.searching));
    if (specimen) this.consider(specimen);
    return specimen;
  }

  /** The best programs of different niches, best first, each made as plain and as strong as it can be. */
  finalists(resource: Resource, count: number): Suspect[] {
    const ranked = (suspects: Suspect[]): Suspect[] => {
      if (resource === "time") for (const { watch } of suspects) watch.time(3);
      return suspects.sort((a, b) => fitness(b, resource) - fitness(a, resource));
    };
    const leaders = ranked([...this.#best[resource].values()]).slice(0, 3 * count);
    const strong = leaders.map((suspect, rank) => {
      if (suspect.watch.least > SLOW_NS) return suspect;
      return this.#amplified(rank < TRIMMED ? this.#trimmed(suspect, resource) : suspect, resource);
    });
    const whole = ranked(strong).map((suspect, rank) =>
      resource === "time" ? this.#whole(suspect, rank <= TRIMMED) : suspect,
    );
    return ranked(whole)
      .filter((suspect) => amountOf(suspect, resource) >= ENOUGH[resource])
      .slice(0, count);
  }

  /** The suspect without the statements that it does as well without. */
  #trimmed(suspect: Suspect, resource: Resource): Suspect {
    for (const feature of ["tight", "crowd"] as const) {
      const { genome } = suspect.specimen;
      if (genome[feature])
        suspect = this.#better(suspect, { ...genome, [feature]: undefined }, resource);
    }
    for (const count of CUTS) {
      for (const part of ["after", "body", "before"] as const) {
        const stride = count > 4 ? count : 1;
        for (let at = suspect.specimen.genome[part].length - count; at >= 0; at -= stride) {
          const { genome } = suspect.specimen;
          if (at + count > genome[part].length) continue;
          const shorter = { ...genome, [part]: genome[part].toSpliced(at, count) };
          suspect = this.#better(suspect, shorter, resource);
        }
      }
    }
    return suspect;
  }

  /** With more copies of its body, which outweigh what it must do first. */
  #amplified(suspect: Suspect, resource: Resource): Suspect {
    const { genome } = suspect.specimen;
    const most = within({ ...genome, times: Infinity }, UNROLLED.atTheEnd);
    const amplified = this.#better(suspect, most, resource);
    return amplified.specimen.steps > suspect.specimen.steps ? amplified : suspect;
  }

  /**
   * Timed from its first step. If its setup then hides how slow its body is, and `mayLengthen`, the
   * body is repeated for as long as an audit can wait.
   */
  #whole(suspect: Suspect, mayLengthen: boolean): Suspect {
    const { specimen, watch } = suspect;
    if (watch.lead === 0) return suspect;
    const whole = this.#timed(specimen, 0);
    if (!mayLengthen || rateOf(suspect, "time") < 2 * rateOf(whole, "time")) return whole;
    const perStep = watch.least / (specimen.steps - watch.lead);
    const steps = Math.ceil(Math.min(LONG_RUN.steps, LONG_RUN.ns / perStep));
    const { genome } = specimen;
    const copies = within({ ...genome, times: Infinity }, Math.min(steps, LONG_RUN.copies));
    const looped = this.#breeder.looped(genome);
    const long =
      (looped && this.#breeder.raise({ ...looped, steps }, Infinity)) ??
      this.#breeder.raise({ ...copies, steps }, Infinity);
    return long ? this.#timed(long, 0) : whole;
  }

  #better(suspect: Suspect, genome: Genome, resource: Resource): Suspect {
    const specimen = this.#breeder.raiseMost(genome);
    if (!specimen) return suspect;
    const other = this.#timed(specimen);
    if (resource === "time") other.watch.time(4);
    return fitness(other, resource) >= 0.99 * fitness(suspect, resource) ? other : suspect;
  }

  /** A body that is repeated is judged without its setup, which more repeats would outweigh. */
  #timed(specimen: Specimen, lead = isRepetitive(specimen) ? specimen.lead : 0): Suspect {
    const { program, options } = specimen;
    const watch = new Stopwatch(program, options, this.#backend, this.#breeder.model, lead);
    watch.time(1);
    this.tried++;
    return { specimen, watch, handicap: handicapOf(specimen.genome) };
  }
}
