import { Problem, type Span } from "../text/diagnostic.ts";
import type { Token } from "../text/scanner.ts";
import { Output, type Block } from "./output.ts";
import { Reader, type Job } from "./reader.ts";
import { Symbols } from "./symbols.ts";
import { tryOut } from "./trial.ts";
import { spanOf, type Statements } from "./words.ts";

/** More than `Diagnostics` will show. */
const MAX_PROBLEMS = 25;

const NO_USES: ReadonlyMap<string, string> = new Map();

const POWERS = Array.from({ length: 24 }, (_, i) => 2 ** i);

/** Values to try for the labels of a statement that fails: near it, then near zero. */
const STAND_INS: readonly ((here: number) => number)[] = [
  ...[0, 3, 5, 6, ...POWERS].map((by) => (here: number) => here + by),
  ...POWERS.slice(0, 8).map((by) => (here: number) => here - by),
  ...[0, ...POWERS].map((value) => () => value),
];

/** A statement whose size or value may change when a label moves. */
export interface Dependent {
  readonly tokens: readonly Token[];
  readonly origin: Span | undefined;
  readonly block: Block;
  readonly address: number;
  readonly size: number;
  /** The names that it reads, each with its key. */
  readonly uses: ReadonlyMap<string, string>;
  /** How many labels and constants had been defined before it, and after it. */
  readonly entries: readonly [before: number, after: number];
}

/** One walk over the source, from words to bytes. */
export class Pass extends Reader {
  readonly problems: Problem[] = [];
  /** Those problems that stand however the labels settle. */
  readonly certain: Problem[] = [];
  /** In the order of the source, if the pass was asked to keep them. */
  readonly dependents: Dependent[] | undefined;
  /** For each mnemonic, the stand-in that served it last, and how often none did. */
  readonly #standIns = new Map<string, { best: number; misses: number }>();
  #isFatal = false;

  constructor(job: Job, previous: Pass | undefined, keepsDependents: boolean) {
    const symbols = new Symbols(job.isa.syntax?.dialect, previous?.symbols);
    super(job, symbols, symbols, new Output(job.isa, previous?.output.blocks));
    this.dependents = keepsDependents ? [] : undefined;
  }

  get hopeless(): boolean {
    return this.#isFatal || this.certain.length >= MAX_PROBLEMS;
  }

  protected statements(words: Statements, origin: Span | undefined): void {
    const { symbols } = this;
    const outer = { uses: symbols.uses, usedAddress: this.usedAddress };
    try {
      for (let first = words.begin(); first && !this.hopeless; first = words.begin()) {
        this.#attempt(first, words, origin);
      }
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      this.#note(error, origin ?? error.at, true);
    }
    symbols.uses = outer.uses;
    this.usedAddress = outer.usedAddress;
  }

  #attempt(first: Token, words: Statements, origin: Span | undefined): void {
    const { symbols, output, dependents } = this;
    const { address, current: block } = output;
    const [entries, kept, missing] = [symbols.entries.size, dependents?.length, symbols.missing];
    symbols.uses = undefined;
    this.usedAddress = false;
    let failed = false;
    try {
      this.statement(first, words, origin);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      const mayPass = this.#isDependent() && symbols.missing === missing && !error.fatal;
      this.#note(error, origin ?? error.at ?? spanOf(first, words.last), !mayPass);
      if (error.fatal) return;
      failed = true;
    }
    const { uses = NO_USES } = symbols;
    // A directive that took the lines after it, or left its block, cannot be tried again alone.
    if (
      (failed || dependents) &&
      this.#isDependent() &&
      words.first === first &&
      output.current === block
    ) {
      const statement = { tokens: words.tokens(), origin, block };
      if (failed && uses.size > 0) this.#keepRoom(statement, address);
      if (dependents && dependents.length === kept) {
        const [size, after] = [output.address - address, symbols.entries.size];
        dependents.push({ ...statement, address, size, uses, entries: [entries, after] });
      }
    }
    if (failed) this.#recover(words);
  }

  #isDependent(): boolean {
    return this.symbols.uses !== undefined || this.usedAddress;
  }

  #note({ message, hint, fatal }: Problem, at: Span | undefined, isCertain: boolean): void {
    if (this.#isFatal) return;
    this.#isFatal = fatal;
    if (!isCertain && this.problems.length >= MAX_PROBLEMS) return;
    const problem = new Problem(message, { at, hint, fatal });
    this.problems.push(problem);
    if (isCertain) this.certain.push(problem);
  }

  /**
   * A statement may fail only because its labels are still guesses. It takes the room that it would
   * with labels that suit it, so that the labels after it can settle where they belong.
   */
  #keepRoom(statement: Pick<Dependent, "tokens" | "block" | "origin">, address: number): void {
    const mnemonic = statement.tokens[0]!.text;
    const record = this.#standIns.get(mnemonic) ?? { best: 0, misses: 0 };
    this.#standIns.set(mnemonic, record);
    const tries = record.misses < MAX_PROBLEMS ? STAND_INS.length : 1;
    for (let i = 0; i < tries; i++) {
      const choice = (record.best + i) % STAND_INS.length;
      const outcome = tryOut(this, statement, address, () => BigInt(STAND_INS[choice]!(address)));
      if (!outcome) continue;
      record.best = choice;
      // A directive's size is one of its values, which a stand-in says nothing about.
      if (!this.grammar.directive(mnemonic)) statement.block.encoder.padTo(address + outcome.size);
      return;
    }
    record.misses++;
  }

  /** Skips to where the next statement seems to start, so that one fault gives one message. */
  #recover(words: Statements): void {
    for (let next = words.peek(); next; next = words.peek()) {
      if (words.isUnmarked && this.grammar.definition(next.text)) return;
      words.skip();
    }
  }
}
