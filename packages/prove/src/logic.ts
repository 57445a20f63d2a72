import { Terms, type Term } from "#core";

/** Thrown where the prover cannot follow a program. The path is then cut, and is never taken as proved. */
export class Opaque extends Error {}

/** Terms, with the connectives that conditions need. A condition is one bit. */
export class Logic extends Terms {
  readonly yes = this.truth(true);
  readonly no = this.truth(false);

  not(a: Term): Term {
    return this.apply("not", a);
  }

  all(conditions: readonly Term[]): Term {
    return conditions.reduce((a, b) => this.apply("and", a, b), this.yes);
  }

  any(conditions: readonly Term[]): Term {
    return conditions.reduce((a, b) => this.apply("or", a, b), this.no);
  }

  differ(a: Term, b: Term): Term {
    return a === b ? this.no : this.not(this.compare("eq", a, b));
  }

  /** The constants that a term can be, each with its condition; undefined if it is not a choice among constants. */
  casesOf(term: Term, depth = 0): [when: Term, value: bigint][] | undefined {
    if (term.known !== undefined) return [[this.yes, term.known]];
    if (depth > MAX_CHOICES) return undefined;
    if (term.op !== "choose") return this.#casesThrough(term, depth);
    const [condition, a, b] = term.args as [Term, Term, Term];
    const first = this.casesOf(a, depth + 1);
    const second = first && this.casesOf(b, depth + 1);
    if (!first || !second || first.length + second.length > MAX_CHOICES) return undefined;
    const under = (guard: Term, cases: [Term, bigint][]): [Term, bigint][] =>
      cases.map(([when, value]) => [this.all([guard, when]), value]);
    return [...under(condition, first), ...under(this.not(condition), second)];
  }

  /** For an operator on one such term and on constants, as in a return to `(ra + 0) & ~1`. */
  #casesThrough({ op, sort, args, value }: Term, depth: number): [Term, bigint][] | undefined {
    const open = args.filter((arg) => arg.op !== "constant");
    if (op === "unknown" || open.length !== 1 || typeof open[0]!.sort !== "number")
      return undefined;
    return this.casesOf(open[0]!, depth + 1)?.map(([when, known]) => {
      const fixed = args.map((arg) => (arg === open[0] ? this.constant(arg.sort, known) : arg));
      return [when, this.make(op, sort, fixed, value).known!];
    });
  }
}

const MAX_CHOICES = 64;

/** The terms that `roots` are made of, each after its arguments. A formula may be too deep to recur into. */
export function partsOf(roots: readonly Term[]): Term[] {
  const reached = new Set(roots);
  for (const term of reached) for (const arg of term.args) reached.add(arg);
  return [...reached].sort((a, b) => a.id - b.id);
}
