import { MAX_INSTRUCTIONS } from "../codec/program.ts";
import { Problem, quote, type Span } from "../text/diagnostic.ts";
import { didYouMean } from "../text/suggest.ts";
import { TextMap } from "../text/text-map.ts";

/**
 * What one pass over the source has learnt. A pass that had to guess at something still ahead of
 * it is not `settled`, and is repeated with this one as its `previous`.
 */
export class Symbols {
  readonly constants: Readonly<Record<string, string>>;
  readonly warnings: Problem[] = [];
  #previous: Symbols | undefined;
  readonly #labels = new TextMap<string, { address: number; line: number }>();
  readonly #guesses = new TextMap<string, number | undefined>();
  readonly #states = new Map<() => unknown, unknown>();
  #lookedAhead = false;

  constructor(constants: Readonly<Record<string, string>>, previous?: Symbols) {
    this.constants = constants;
    this.#previous = previous;
    if (previous) previous.#previous = undefined;
  }

  get settled(): boolean {
    if (!this.#previous) return !this.#lookedAhead && this.#guesses.size === 0;
    return [...this.#guesses].every(([name, guess]) => this.#labels.get(name)?.address === guess);
  }

  define(name: string, address: number, at: Span): void {
    const first = this.#labels.get(name);
    if (first) {
      const hint = `it is first defined at line ${first.line}`;
      throw new Problem(`label ${quote(name)} is defined twice`, { at, hint });
    }
    if (this.#labels.size === MAX_INSTRUCTIONS) {
      throw new Problem(`the program has more than ${MAX_INSTRUCTIONS} labels`, {
        at,
        fatal: true,
      });
    }
    this.#labels.set(name, { address, line: at.line });
  }

  /** The label's address; in the first pass, for a label still ahead, `here`. */
  label(name: string, here: number): number {
    const known = this.#labels.get(name);
    if (known) return known.address;
    const labels = this.#previous && this.#previous.#labels;
    const guess = labels?.get(name)?.address;
    this.#guesses.set(name, guess);
    if (!labels || guess !== undefined) return guess ?? here;
    throw new Problem(`label ${quote(name)} is not defined`, {
      hint: didYouMean(name, labels.keys()),
    });
  }

  state<T>(make: () => T): T {
    if (!this.#states.has(make)) this.#states.set(make, make());
    return this.#states.get(make) as T;
  }

  finalState<T>(make: () => T): T | undefined {
    this.#lookedAhead = true;
    return this.#previous?.state(make);
  }
}
