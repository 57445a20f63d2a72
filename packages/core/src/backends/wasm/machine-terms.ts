import type { Code } from "../../interfaces/code.ts";
import type { Term } from "../../values/term.ts";
import type { Terms } from "../../values/terms.ts";
import type { Limbs } from "../../wasm/terms/wide-arithmetic.ts";
import type { Store } from "./actions.ts";
import { LANE, type Cells, type FloorPlan } from "./floor-plan.ts";
import { laneAt, laneLeaf, type Variable, type Variables } from "./variables.ts";

/** The cells of a stack that a block has touched, by their distance from the top as it found it. */
class StackTerms {
  readonly cells = new Map<number, { now: Limbs; inMemory?: Limbs }>();
  height = 0;
  lowest = 0;
  highest = 0;
}

/**
 * The machine part way through a block, as terms over the machine at its start. A register is written
 * back at the end of each block that changes it, so leaving costs nothing. A belt is written back only
 * on leaving, since every push would move all of it.
 */
export class MachineTerms {
  readonly #terms: Terms;
  readonly #code: Code;
  readonly #plan: FloorPlan;
  readonly #variables: Variables;
  readonly #knownOf: (variable: Variable) => number | undefined;
  readonly #values = new Map<Variable, Term>();
  /** What memory holds for each variable that has been written back. */
  readonly #inMemory = new Map<Variable, Term>();
  readonly #stacks = new Map<number, StackTerms>();
  /** By position. */
  readonly #belts = new Map<number, readonly Limbs[]>();
  readonly #itemsRead = new Set<Limbs>();

  constructor(
    terms: Terms,
    code: Code,
    plan: FloorPlan,
    variables: Variables,
    knownOf: (variable: Variable) => number | undefined,
  ) {
    this.#knownOf = knownOf;
    this.#terms = terms;
    this.#code = code;
    this.#plan = plan;
    this.#variables = variables;
    plan.homes.forEach((home, storage) => {
      if (home?.kind !== "belt") return;
      const item = (_: unknown, at: number): Limbs =>
        this.#lanesOf(storage, at).map((each) => this.valueOf(each));
      this.#belts.set(storage, Array.from({ length: home.count }, item));
    });
  }

  valueOf(variable: Variable): Term {
    return this.#values.get(variable) ?? this.#atStart(variable);
  }

  set(variable: Variable, value: Term): void {
    this.#values.set(variable, value);
  }

  register(storage: number, slot: number): Limbs {
    return this.#lanesOf(storage, slot).map((variable) => this.valueOf(variable));
  }

  setRegister(storage: number, slot: number, value: Limbs): void {
    this.#lanesOf(storage, slot).forEach((variable, i) => this.#values.set(variable, value[i]!));
  }

  beltItem(storage: number, position: number): Limbs {
    const item = this.#belts.get(storage)![position]!;
    this.#itemsRead.add(item);
    return item;
  }

  /** The value `position` below a stack's top. */
  peek(storage: number, position: number): Limbs {
    const stack = this.#stack(storage);
    const offset = stack.height - 1 - position;
    stack.lowest = Math.min(stack.lowest, offset);
    if (!stack.cells.has(offset)) {
      const { lanes, at, cellSize } = this.#home(storage);
      const base = [this.#topBefore(storage)];
      const loaded = lanes.map((sort, i) =>
        this.#terms.unknown(sort, laneLeaf(sort, at + offset * cellSize + i * LANE), base),
      );
      stack.cells.set(offset, { now: loaded, inMemory: loaded });
    }
    return stack.cells.get(offset)!.now;
  }

  poke(storage: number, position: number, value: Limbs): void {
    const stack = this.#stack(storage);
    const offset = stack.height - 1 - position;
    stack.lowest = Math.min(stack.lowest, offset);
    stack.cells.set(offset, { ...stack.cells.get(offset), now: value });
  }

  drop(storage: number, count: number): void {
    const stack = this.#stack(storage);
    stack.lowest = Math.min(stack.lowest, (stack.height -= count));
  }

  /** Onto a stack or a belt. */
  push(storage: number, value: Limbs): void {
    const belt = this.#belts.get(storage);
    if (belt) this.#belts.set(storage, [[...value], ...belt.slice(0, -1)]);
    else {
      const stack = this.#stack(storage);
      stack.highest = Math.max(stack.highest, ++stack.height);
      this.poke(storage, 0, value);
    }
  }

  /** Whether the block, as far as it has come, would run off either end of a stack. */
  stacksMayNotFit(): Term {
    const t = this.#terms;
    let doubt = t.truth(false);
    for (const [storage, { lowest, highest }] of this.#stacks) {
      const { cellSize, ceilingAt } = this.#home(storage);
      const top = this.#topBefore(storage);
      const isOver = t.compare(
        "ltU",
        t.unknown(32, laneLeaf(32, ceilingAt)),
        t.apply("add", top, highest * cellSize),
      );
      doubt = t.apply("or", doubt, t.compare("ltU", top, -lowest * cellSize));
      if (highest > 0) doubt = t.apply("or", doubt, isOver);
    }
    return doubt;
  }

  /** Gives a function for the belts as they are now: all their items, or those that get read from now on. */
  rememberBelts(): (onlyRead: boolean) => Map<Variable, Term> {
    const belts = [...this.#belts];
    return (onlyRead) => {
      const values = new Map<Variable, Term>();
      for (const [storage, items] of belts) {
        items.forEach((item, position) => {
          if (onlyRead && !this.#itemsRead.has(item)) return;
          this.#lanesOf(storage, position).forEach((variable, i) => values.set(variable, item[i]!));
        });
      }
      return values;
    };
  }

  /** The stores that bring memory up to date, and the values in stacks that they overwrite. */
  writeBack(): { stores: Store[]; overwritten: Term[] } {
    const [stores, overwritten] = [[] as Store[], [] as Term[]];
    for (const [storage, { cells, height }] of this.#stacks) {
      const { lanes, at, cellSize } = this.#home(storage);
      const base = this.#topBefore(storage);
      for (const [offset, cell] of cells) {
        if (offset >= height) continue;
        cell.now.forEach((value, i) => {
          if (value === cell.inMemory?.[i]) return;
          if (cell.inMemory) overwritten.push(cell.inMemory[i]!);
          stores.push({
            kind: "store",
            base,
            value,
            place: (top) => laneAt(lanes[i]!, top, at + offset * cellSize + i * LANE),
          });
        });
        cell.inMemory = cell.now;
      }
      this.set(this.#topOf(storage), this.#terms.apply("add", base, height * cellSize));
    }
    for (const [variable, value] of this.#values) {
      if (value === (this.#inMemory.get(variable) ?? this.#atStart(variable))) continue;
      this.#inMemory.set(variable, value);
      stores.push({
        kind: "store",
        value,
        variable,
        place: () => laneAt(variable.sort, 0, variable.at),
      });
    }
    return { stores, overwritten };
  }

  /** The variables that have changed. Call it after `writeBack`. */
  assigned(): Map<Variable, Term> {
    const all = [...this.#values, ...this.rememberBelts()(false)];
    return new Map(all.filter(([variable, value]) => value.value !== variable));
  }

  #atStart(variable: Variable): Term {
    const known = this.#knownOf(variable);
    return known === undefined
      ? this.#terms.unknown(variable.sort, variable)
      : this.#terms.constant(variable.sort, known);
  }

  #home(storage: number): Cells {
    return this.#plan.homes[storage] as Cells;
  }

  #stack(storage: number): StackTerms {
    if (!this.#stacks.has(storage)) this.#stacks.set(storage, new StackTerms());
    return this.#stacks.get(storage)!;
  }

  #topOf(storage: number): Variable {
    return this.#variables.at(this.#home(storage).topAt, 32, `${this.#nameOf(storage)}Top`);
  }

  #topBefore(storage: number): Term {
    return this.#terms.unknown(32, this.#topOf(storage));
  }

  #lanesOf(storage: number, cell: number): Variable[] {
    const { lanes, at, cellSize } = this.#home(storage);
    const name = `${this.#nameOf(storage)}${cell}`;
    return lanes.map((sort, i) =>
      this.#variables.at(
        at + cell * cellSize + i * LANE,
        sort,
        lanes.length > 1 ? `${name}_${i}` : name,
      ),
    );
  }

  #nameOf(storage: number): string {
    return Object.keys(this.#code.program.isa.storage)[storage] ?? "storage";
  }
}
