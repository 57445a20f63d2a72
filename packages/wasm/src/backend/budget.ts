import type { Code } from "#core";
import {
  i32,
  i64,
  type Body,
  type Expr,
  type F64,
  type I32,
  type I64,
  type Label,
  type Place,
} from "#core/wasm/index";
import type { Counters, Payable } from "./lowering.ts";
import type { Sites } from "./sites.ts";
import { extend, UNAFFORDABLE, type Stretch } from "./stretch.ts";

/** An instruction's gas: what is known now, and the weight of each count that is not. */
interface Price {
  fixed: number;
  readonly weights: Map<Expr<"i32">, number>;
}

/** Writes the accounting of one function. Two locals hold what is left of steps and of gas. */
export class Budget {
  /** What is unpaid at the point being written. It is known statically, and so costs no code. */
  stretch: Stretch | undefined;
  /** The site of the latest payment, for the host to look into if it overdrew. */
  readonly site: Place<"i32">;
  readonly #steps: Place<"i64">;
  readonly #gas: Place<"i64">;
  readonly #f: Body;
  readonly #code: Code;
  readonly #sites: Sites;

  constructor(f: Body, code: Code, sites: Sites, left: { steps: F64; gas: F64 }) {
    this.#f = f;
    this.#code = code;
    this.#sites = sites;
    this.#steps = f.let(left.steps.toI64S(), "steps");
    this.#gas = f.let(left.gas.toI64S(), "gas");
    this.site = f.local(i32, "site");
  }

  /** What is left, as JavaScript takes it. Both are exact, since no limit reaches 2^53. */
  get left(): [steps: F64, gas: F64] {
    return [this.#steps.toF64S(), this.#gas.toF64S()];
  }

  get current(): Stretch {
    if (!this.stretch) throw new Error("the lowering acts for an instruction before its `begin`");
    return this.stretch;
  }

  begin(pc: number, counters: Counters<number>): void {
    const price = this.#weigh([{ pc, counters }]);
    this.stretch = extend(this.stretch, pc, this.#code.operations[pc]!.cost + price.fixed);
  }

  /** Pays for the stretch on a way out. Whoever is next must look whether that overdrew. */
  pay(): void {
    if (!this.stretch) return;
    this.#f.set(this.site, this.#sites.add(this.stretch));
    this.#subtract(this.stretch.steps, this.stretch.gas);
  }

  /** Pays for the stretch, and goes to `stop` if that overdraws. */
  settle(stop: Label): void {
    if (!this.stretch || !this.#code.metered) return;
    this.pay();
    this.#f.brIf(stop, this.#steps.or(this.#gas).ltS(0));
  }

  /** Whether nothing is overdrawn, and at least `reserve` steps are left. */
  lasts(reserve: I64): I32 {
    return this.#steps.sub(reserve).or(this.#gas).geS(0);
  }

  /** Pays for the current instruction's counters, or runs `refuse` if anything would overdraw. */
  charge(counters: Counters, refuse: () => void): void {
    const { pc, steps, gas } = this.current;
    const price = this.#weigh([{ pc, counters }]);
    if (price.fixed === 0 && price.weights.size === 0) return;
    const extra = this.#f.once(totalOf(price), "cost");
    this.#f.if(this.#lacks(steps, extra.add(gas)), refuse);
    this.adjust(extra);
  }

  /** Pays for the stretch and some instructions more, unless it has to branch to `fail`. */
  payAhead(instructions: readonly Payable[], fail: Label): void {
    const price = this.#weigh(instructions);
    price.fixed += this.stretch?.gas ?? 0;
    for (const { pc } of instructions) price.fixed += this.#code.operations[pc]!.cost;
    const steps = (this.stretch?.steps ?? 0) + instructions.length;
    const cost = this.#f.once(totalOf(price), "cost");
    const isUnpriced = instructions.some(({ pc, unknown }) =>
      this.#code.operations[pc]!.weighed.some(({ name }) => unknown?.includes(name)),
    );
    this.#f.brIf(fail, isUnpriced ? i32(1) : this.#lacks(steps, cost));
    this.#subtract(steps, cost);
    this.stretch = undefined;
  }

  adjust(gas: I64): void {
    if (this.#code.metered) this.#subtract(0, gas);
  }

  #lacks(steps: number, gas: I64): I32 {
    return this.#steps.sub(steps).or(this.#gas.sub(gas)).ltS(0);
  }

  #subtract(steps: number, gas: number | I64): void {
    if (steps !== 0) this.#f.set(this.#steps, this.#steps.sub(steps));
    if (gas !== 0) this.#f.set(this.#gas, this.#gas.sub(gas));
  }

  /** The price of those of the instructions' counters that are given. */
  #weigh(instructions: readonly Payable[]): Price {
    const price: Price = { fixed: 0, weights: new Map() };
    for (const { pc, counters } of instructions) {
      for (const { name, weight } of this.#code.operations[pc]!.weighed) {
        const count = counters?.[name] ?? 0;
        if (typeof count === "number") price.fixed += weight * count;
        else price.weights.set(count, (price.weights.get(count) ?? 0) + weight);
      }
    }
    return price;
  }
}

/** Each term stops at `UNAFFORDABLE`, so that no gas model can overflow an i64. */
function totalOf({ fixed, weights }: Price): I64 {
  let total = i64(Math.min(fixed, UNAFFORDABLE));
  for (const [count, weight] of weights) {
    const term =
      weight <= UNAFFORDABLE / 2 ** 32
        ? i32(count).toI64U().mul(weight)
        : i32(count).toF64U().mul(weight).min(UNAFFORDABLE).toI64S();
    total = total.add(term);
  }
  return total;
}
