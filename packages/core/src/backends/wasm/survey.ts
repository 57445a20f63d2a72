import type { Operation } from "../../interfaces/code.ts";
import { isCall } from "../../program/jumps.ts";
import { landingsOf } from "./exits.ts";
import type { Source } from "./source.ts";

export const MOST_INSTRUCTIONS = 4000;

/** How much of the code is worth compiling. */
export interface Warmth {
  /** Whether a branch to an address, or a return to it, is known to happen. */
  readonly isWarm: (address: number) => boolean;
  /** How many other instructions a region may take along, in case they are needed later. */
  readonly spare: number;
  /** The addresses in a routine at which the run has arrived, in order. */
  readonly visitedIn: (routine: number) => readonly number[];
}

export const ALL_WARM: Warmth = { isWarm: () => true, spare: 0, visitedIn: () => [] };

/** Finds a region's instructions and where its blocks start, so that few are planned twice. */
export class Survey {
  readonly root: number;
  readonly starts = new Set<number>();
  readonly seen = new Set<number>();
  /** Where a computed jump, such as that of a `switch`, is thought to go. */
  readonly cases: number[] = [];
  readonly operations: Operation[] = [];
  readonly isWarm: Warmth["isWarm"];
  readonly #source: Source;
  #spare: number;

  constructor(source: Source, root: number, { isWarm, spare }: Warmth) {
    this.root = root;
    this.isWarm = isWarm;
    this.#source = source;
    this.#spare = spare;
    this.extend(root);
  }

  /** An address that the run has come to, though nothing is seen to lead there, is a case. */
  addCases(visited: readonly number[]): void {
    for (const address of visited) {
      if (this.seen.has(address)) continue;
      this.extend(address);
      if (this.seen.has(address)) this.cases.push(address);
    }
  }

  /** Adds what `from` leads to, the warm code first. */
  extend(from: number): void {
    this.starts.add(from);
    if (this.seen.has(from)) return;
    const [warm, cold] = [[from], [] as number[]];
    while (this.seen.size < MOST_INSTRUCTIONS) {
      const list = warm.length > 0 ? warm : cold;
      if (list === cold && (cold.length === 0 || this.#spare <= 0)) return;
      const address = takeLowest(list);
      const line = this.seen.has(address) ? undefined : this.#source(address);
      if (!line) continue;
      this.seen.add(address);
      if (list === cold) this.#spare--;
      const { operation } = line;
      this.operations.push(operation);
      const isSure = operation.flow !== "branch" && !isCall(operation);
      landingsOf(line).forEach((to) => {
        if (operation.flow !== "next") this.starts.add(to);
        (isSure ? list : this.isWarm(to) ? warm : cold).push(to);
      });
    }
  }
}

/** A loop's body comes before what follows the loop, so lowest first completes loops first. */
export function takeLowest(addresses: number[]): number {
  if (addresses.length === 1) return addresses.pop()!;
  return addresses.splice(addresses.indexOf(Math.min(...addresses)), 1)[0]!;
}
