import type { Term } from "../../values/term.ts";
import type { Body } from "../ir/body.ts";
import { coerce, select, type Expr, type I32 } from "../ir/expression.ts";
import { SEVERAL, type Leaf } from "./leaves.ts";
import { literalOf, operate, repeatsArguments, typeOf } from "./operators.ts";

/** A choice whose sides take more operators than this is made with a branch, not a `select`. */
const MOST_TO_SELECT = 4;
const SLOW = new Set(["divU", "divS", "remU", "remS", "fdiv", "frem", "fsqrt"]);

/**
 * Writes terms of at most 64 bits into a function. A term that is used more than once is computed
 * once, into a local. Any other is written where it is used, so one side of a choice can be skipped.
 */
export class TermPrinter {
  readonly #f: Body;
  readonly #uses = new Map<Term, number>();
  readonly #held = new Map<Term, readonly Expr[]>();

  /** `roots` lists each term once for each time that it will be asked for. */
  constructor(f: Body, roots: Iterable<Term>) {
    this.#f = f;
    for (const pending = [...roots]; pending.length > 0;) {
      const term = pending.pop()!;
      const uses = this.#uses.get(term) ?? 0;
      this.#uses.set(term, uses + 1);
      if (uses === 0) pending.push(...term.args);
    }
  }

  isUsed(term: Term): boolean {
    return this.#uses.has(term);
  }

  /** The conditions of which a condition is the `or`, as far as nothing else uses that. */
  alternativesIn(condition: Term): Term[] {
    const isDivisible = condition.op === "or" && this.#uses.get(condition) === 1;
    return isDivisible ? condition.args.flatMap((arg) => this.alternativesIn(arg)) : [condition];
  }

  /** An expression for the term, to be used once, in the next statement. */
  valueOf(term: Term): Expr {
    return this.#valuesOf(term)[0]!;
  }

  /** Computes the term now, so that nothing that is written later can change it. */
  hold(term: Term): Expr {
    if (term.op === "constant") return literalOf(term);
    if (!this.#held.has(term)) this.#held.set(term, this.#kept(term, this.#compute(term)));
    return this.#held.get(term)![0]!;
  }

  /** Computes now what the term shares with others, so that the rest can be written in a branch. */
  holdShared(term: Term): void {
    if (term.op === "constant" || this.#held.has(term)) return;
    if (this.#uses.get(term)! > 1) this.#valuesOf(term);
    else for (const arg of term.args) this.holdShared(arg);
  }

  #valuesOf(term: Term): readonly Expr[] {
    if (term.op === "constant") return [literalOf(term)];
    if (!this.#held.has(term)) {
      if (this.#uses.get(term) === 1) return this.#compute(term);
      this.hold(term);
    }
    return this.#held.get(term)!;
  }

  #kept(term: Term, values: readonly Expr[]): readonly Expr[] {
    const leaf = term.op === "unknown" ? (term.value as Leaf) : undefined;
    return term.sort === SEVERAL ? values : [this.#f.once(values[0]!, leaf?.name)];
  }

  #compute(term: Term): readonly Expr[] {
    if (term.op === "choose") return [this.#choose(term)];
    if (term.op === "unknown") {
      const args: Expr[] = [];
      for (let i = 0; i < term.args.length; i++) args.push(...this.#valuesOf(term.args[i]!));
      const read = (term.value as Leaf).read(this.#f, args);
      return "term" in read ? [read] : read;
    }
    const args = term.args.map((arg) =>
      repeatsArguments(term) ? this.hold(arg) : this.valueOf(arg),
    );
    return [operate(this.#f, term, args)];
  }

  #choose({ sort, args }: Term): Expr {
    const f = this.#f;
    const [condition, yes, no] = args as [Term, Term, Term];
    const test = this.valueOf(condition) as I32;
    if (this.#costOf(yes) + this.#costOf(no) <= MOST_TO_SELECT) {
      return select(test, this.valueOf(yes), this.valueOf(no));
    }
    this.holdShared(yes);
    this.holdShared(no);
    const chosen = f.let(coerce(typeOf(sort), 0), "chosen");
    const side = (term: Term) => (): void => {
      f.set(chosen, this.valueOf(term));
    };
    f.if(test, side(yes), side(no));
    return chosen;
  }

  /** The work that only this use of the term needs, counted no further than matters. */
  #costOf(term: Term, most = MOST_TO_SELECT + 1): number {
    if (term.op === "constant" || this.#held.has(term) || this.#uses.get(term)! > 1) return 0;
    if (SLOW.has(term.op) || term.sort === SEVERAL) return most;
    let cost = term.op === "unknown" && (term.value as Leaf).isLocal ? 0 : 1;
    for (const arg of term.args) if (cost < most) cost += this.#costOf(arg, most - cost);
    return cost;
  }
}
