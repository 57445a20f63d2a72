import { simplify } from "./simplify.ts";
import { evaluate, Term, type Operator, type Sort } from "./term.ts";

const NONE: readonly Term[] = [];

const isConstant = ({ op }: Term): boolean => op === "constant";

function areSame(a: readonly Term[], b: readonly Term[]): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return a.length === b.length;
}

/** Makes terms. It shares equal ones, computes what is constant, and drops what does nothing. */
export class Terms {
  /** Terms that have no arguments, by their value. */
  readonly #atoms = new Map<unknown, Term[]>();
  /** Any other term, by the id of its newest argument. Few terms share one, so each list is short. */
  readonly #built: Term[][] = [];

  /** How many different terms it has made. */
  get size(): number {
    return this.#built.length;
  }

  /** An integer is cut to the width. */
  constant(sort: Sort, value: unknown): Term {
    if (typeof sort !== "number") return this.#share("constant", sort, NONE, value);
    const whole = typeof value === "bigint" ? value : BigInt(value as number);
    return this.#share("constant", sort, NONE, BigInt.asUintN(sort, whole));
  }

  /** Two unknowns are the same if `what` and `args` are. */
  unknown(sort: Sort, what: unknown, args: readonly Term[] = NONE): Term {
    return this.#share("unknown", sort, args, what);
  }

  make(op: Operator, sort: Sort, args: readonly Term[], value?: unknown): Term {
    if (args.every(isConstant)) {
      const values = args.map((arg) => arg.value);
      return this.constant(sort, evaluate({ op, sort, args, value }, values));
    }
    return simplify(this, op, sort, args, value) ?? this.#share(op, sort, args, value);
  }

  /** An operator whose result is of its first argument's sort. A number is a constant of that sort. */
  apply(op: Operator, first: Term, second?: Term | number | bigint): Term {
    return this.make(
      op,
      first.sort,
      second === undefined ? [first] : [first, this.#like(first, second)],
    );
  }

  compare(op: Operator, a: Term, b: Term | number | bigint): Term {
    return this.make(op, 1, [a, this.#like(a, b)]);
  }

  truth(holds: boolean): Term {
    return this.constant(1, holds);
  }

  choose(condition: Term, ifTrue: Term, ifFalse: Term | number | bigint): Term {
    return this.make("choose", ifTrue.sort, [condition, ifTrue, this.#like(ifTrue, ifFalse)]);
  }

  /** The same number, unsigned, in more bits or in fewer. */
  resize(term: Term, width: number): Term {
    return width < term.width
      ? this.make("slice", width, [term], 0)
      : this.make("zeroExtend", width, [term]);
  }

  /**
   * Gives a function that copies terms of any origin to here. `replace` says what stands for each
   * unknown, given the copies of its arguments.
   */
  substitution(replace: (unknown: Term, args: readonly Term[]) => Term): (term: Term) => Term {
    const copies = new Map<Term, Term>();
    const copyOf = (term: Term): Term => {
      const { op, sort, value } = term;
      if (op === "constant") return this.constant(sort, value);
      // The side that a constant condition rules out is not copied at all.
      const decided = op === "choose" ? copy(term.args[0]!).known : undefined;
      if (decided !== undefined) return copy(term.args[decided ? 1 : 2]!);
      const args = term.args.map(copy);
      return op === "unknown" ? replace(term, args) : this.make(op, sort, args, value);
    };
    const copy = (term: Term): Term => {
      if (!copies.has(term)) copies.set(term, copyOf(term));
      return copies.get(term)!;
    };
    return copy;
  }

  #like(model: Term, arg: Term | number | bigint): Term {
    return arg instanceof Term ? arg : this.constant(model.sort, arg);
  }

  #share(op: Operator, sort: Sort, args: readonly Term[], value: unknown): Term {
    let newest = -1;
    for (let i = 0; i < args.length; i++) if (args[i]!.id > newest) newest = args[i]!.id;
    let known = newest < 0 ? this.#atoms.get(value) : this.#built[newest]!;
    if (!known) this.#atoms.set(value, (known = []));
    for (let i = 0; i < known.length; i++) {
      const term = known[i]!;
      if (term.op !== op || term.sort !== sort || !Object.is(term.value, value)) continue;
      if (areSame(term.args, args)) return term;
    }
    const term = new Term(op, sort, args, value, this.#built.push([]) - 1);
    known.push(term);
    return term;
  }
}
