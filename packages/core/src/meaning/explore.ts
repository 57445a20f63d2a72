/** Finds every way through a function of symbols, by running it once for each. */
import { Trap } from "../state/trap.ts";
import { questionedBy, type Questioner } from "../values/symbols.ts";
import type { Term } from "../values/term.ts";
import type { Terms } from "../values/terms.ts";
import type { Effects, Ending, MemoryAccess, Way } from "./meaning.ts";

export const MAX_WAYS = 512;
/** A loop that goes on as long as a symbol says would never end. */
const MAX_QUESTIONS = 64;

/** The questions that a function asks, in the order that it asks them. */
export type Tree = Way | { readonly condition: Term; readonly yes: Tree; readonly no: Tree };

/** A function that did not do the same twice. */
export class Impure extends Error {}

class GaveUp extends Error {}
class TooManyWays extends Error {}

interface Answer {
  readonly condition: Term;
  readonly holds: boolean;
}

/** One run of the function. It repeats the answers that it was given, and then says yes. */
export class Attempt implements Questioner {
  readonly terms: Terms;
  readonly loads: MemoryAccess[] = [];
  readonly answers: Answer[] = [];
  readonly #given: readonly Answer[];
  /** What the answers so far have shown terms to be. */
  readonly #settled = new Map<Term, Term>();
  #opaque: string | undefined;
  #spelled = false;
  #differs = false;

  constructor(terms: Terms, given: readonly Answer[]) {
    this.terms = terms;
    this.#given = given;
  }

  decide(condition: Term): boolean {
    if (condition.op === "not") return !this.decide(condition.args[0]!);
    const known = this.#knownValueOf(condition);
    if (known !== undefined) return known === 1n;
    if (this.answers.length === MAX_QUESTIONS)
      this.giveUp(`it asks more than ${MAX_QUESTIONS} questions`);
    const answer = this.#given[this.answers.length] ?? { condition, holds: true };
    if (answer.condition !== condition) this.#differs = true;
    this.answers.push(answer);
    this.#settled.set(condition, this.terms.truth(answer.holds));
    const [a, b] = condition.args;
    if (answer.holds && condition.op === "eq" && b!.op === "constant") this.#settled.set(a!, b!);
    return answer.holds;
  }

  giveUp(why: string): never {
    // The function may catch what is thrown, so it is remembered too.
    this.#opaque ??= why;
    throw new GaveUp(why);
  }

  spell(): string {
    this.#spelled = true;
    return "?";
  }

  wayThrough(run: (attempt: Attempt) => Effects): Way {
    const ending = this.#endingOf(run);
    if (this.#differs || this.answers.length < this.#given.length) throw new Impure();
    const conditions = this.answers.map(({ condition, holds }) =>
      holds ? condition : this.terms.apply("not", condition),
    );
    return { conditions, loads: this.loads, ending };
  }

  #endingOf(run: (attempt: Attempt) => Effects): Ending {
    let ending: Ending;
    try {
      ending = { kind: "done", ...questionedBy(this, () => run(this)) };
    } catch (error) {
      const why = error instanceof Error ? error.message : String(error);
      ending =
        error instanceof Trap
          ? { kind: "trap", code: error.code }
          : { kind: "opaque", why, isMistake: true };
    }
    const why =
      this.#opaque ??
      (this.#spelled && ending.kind !== "trap" ? "it makes text of a value" : undefined);
    return why === undefined ? ending : { kind: "opaque", why, isMistake: false };
  }

  #knownValueOf(condition: Term): bigint | undefined {
    const known = condition.known ?? this.#settled.get(condition)?.known;
    if (known !== undefined || !condition.args.some((arg) => this.#settled.has(arg))) return known;
    if (condition.op === "unknown") return undefined;
    const args = condition.args.map((arg) => this.#settled.get(arg) ?? arg);
    return this.terms.make(condition.op, 1, args, condition.value).known;
  }
}

/** Undefined if there are more than `MAX_WAYS`. Throws `Impure`. */
export function explore(terms: Terms, run: (attempt: Attempt) => Effects): Tree | undefined {
  let count = 0;
  const from = (given: readonly Answer[]): Tree => {
    if (++count > MAX_WAYS) throw new TooManyWays();
    const attempt = new Attempt(terms, given);
    const way = attempt.wayThrough(run);
    const again = new Attempt(terms, attempt.answers).wayThrough(run);
    if (fingerprintOf(again) !== fingerprintOf(way)) throw new Impure();
    // Each new question was answered yes. Turn the last first, and work back to the first.
    let tree: Tree = way;
    for (let at = attempt.answers.length - 1; at >= given.length; at--) {
      const { condition } = attempt.answers[at]!;
      const no = from([...attempt.answers.slice(0, at), { condition, holds: false }]);
      tree = { condition, yes: tree, no };
    }
    return tree;
  };
  try {
    return from([]);
  } catch (error) {
    if (error instanceof TooManyWays) return undefined;
    throw error;
  }
}

function fingerprintOf({ conditions, ending }: Way): string {
  if (ending.kind !== "done") return `${conditions.length} ${ending.kind}`;
  const { results, counts, charge, stores, lengths } = ending;
  const stored = stores.flatMap(({ address, value }) => [address, value]);
  const terms = [
    ...conditions,
    ...results.flat(),
    ...counts,
    charge,
    ...stored,
    ...lengths.values(),
  ];
  return terms.map(({ id }) => id).join();
}
