import type { Sort, Term } from "../../values/term.ts";
import type { Body } from "../../wasm/ir/body.ts";
import { mem, type Expr, type Place } from "../../wasm/ir/expression.ts";
import type { Leaf } from "../../wasm/terms/leaves.ts";
import { typeOf } from "../../wasm/terms/operators.ts";

/** A limb of the machine that a region keeps in a local: of a register, a belt item or a stack's top. */
export class Variable implements Leaf {
  readonly isLocal = true;
  readonly name: string;
  readonly sort: Sort;
  /** Where it is when the region is not running. */
  readonly at: number;
  /** Its bit in a set of variables. */
  readonly bit: bigint;
  #local: Place | undefined;

  constructor(name: string, sort: Sort, at: number, index: number) {
    this.name = name;
    this.sort = sort;
    this.at = at;
    this.bit = 1n << BigInt(index);
  }

  read(f: Body): Place {
    return (this.#local ??= f.local({ type: typeOf(this.sort) }, this.name));
  }

  isHeldIn(value: Expr): boolean {
    return this.#local?.term === value.term;
  }
}

/** The variables of one region. */
export class Variables {
  readonly #byAddress = new Map<number, Variable>();
  readonly #within = new Map<Term, bigint>();

  get all(): Variable[] {
    return [...this.#byAddress.values()];
  }

  at(at: number, sort: Sort, name: string): Variable {
    if (!this.#byAddress.has(at))
      this.#byAddress.set(at, new Variable(name, sort, at, this.#byAddress.size));
    return this.#byAddress.get(at)!;
  }

  /** The set of those that a term reads. */
  within(term: Term): bigint {
    if (term.args.length === 0) return term.value instanceof Variable ? term.value.bit : 0n;
    let set = this.#within.get(term);
    if (set === undefined) {
      set = 0n;
      for (const arg of term.args) set |= this.within(arg);
      this.#within.set(term, set);
    }
    return set;
  }
}

/** The place in memory of a limb of this sort. */
export function laneAt(sort: Sort, address: Expr<"i32"> | 0, offset: number): Place {
  return mem[typeOf(sort)](address, offset);
}

/** A limb in memory, at the term's argument, if it has one, plus `offset`. */
export function laneLeaf(sort: Sort, offset: number, name?: string): Leaf {
  return {
    name,
    read: (_, [address]) => laneAt(sort, (address as Expr<"i32"> | undefined) ?? 0, offset),
  };
}
