/**
 * Computes an instruction from its meaning, with no generated code. A typed `run` makes an object for
 * each value that it touches; this keeps them in one array, and is five to ten times as fast.
 */
import type { Operation } from "../../interfaces/code.ts";
import type { RunMeter } from "../../interfaces/machine.ts";
import type { Effects, Meaning, Way } from "../../meaning/meaning.ts";
import type { MemoryStore } from "../../state/memory.ts";
import type { Term } from "../../values/term.ts";
import { packerOf } from "./conversions.ts";
import { IS_REFUSED, METER, Path, READS, type Step, type Subject } from "./path.ts";

/** The instruction traps, is opaque, or makes an access that is not plain. It has had no effect. */
export const NEEDS_RUN = Symbol("needs run");

type Finish = (operation: Operation, meter: RunMeter) => unknown;

/** What some ways have in common: steps, and then a question or, for one way, its effects. */
interface Node {
  readonly steps: readonly Step[];
  readonly finish: Finish | undefined;
  /** The question is whether this slot holds the value `yes`. */
  readonly answer: number;
  readonly yes: unknown;
  /** What comes after each answer, made when that is first given. */
  readonly next: (Node | undefined)[];
  make(answer: number): Node;
}

const evaluators = new WeakMap<Meaning, Evaluator>();

export function evaluatorOf(meaning: Meaning, { reads }: Operation): Evaluator {
  if (!evaluators.has(meaning)) {
    const areLists = reads.map(({ kind }) => kind === "take" || kind === "registers");
    evaluators.set(meaning, new Evaluator({ ...meaning, areLists }));
  }
  return evaluators.get(meaning)!;
}

export class Evaluator {
  readonly #meaning: Subject;
  readonly #slots: unknown[] = [undefined, undefined, false];
  readonly #root: Node;

  constructor(meaning: Subject) {
    this.#meaning = meaning;
    this.#root = this.#nodeOf(meaning.ways, 0, new Map());
  }

  /** Charges the counters, makes the stores, and gives what `run` would; or gives `NEEDS_RUN`. */
  evaluate(operation: Operation, values: readonly unknown[], meter: RunMeter): unknown {
    const slots = this.#slots;
    slots[READS] = values;
    slots[METER] = meter;
    slots[IS_REFUSED] = false;
    for (let node = this.#root; ;) {
      const { steps } = node;
      for (let i = 0; i < steps.length; i++) {
        const { compute, to, a, b, c } = steps[i]!;
        slots[to] = compute(slots[a] as never, slots[b] as never, slots[c] as never);
      }
      if (node.finish) {
        const result = slots[IS_REFUSED] ? NEEDS_RUN : node.finish(operation, meter);
        // The evaluator outlives the run, and must not keep its memories alive.
        slots[READS] = undefined;
        return result;
      }
      const answer = slots[node.answer] === node.yes ? 1 : 0;
      node = node.next[answer] ??= node.make(answer);
    }
  }

  /** `ways` agree on their first `depth` conditions. `known` has the slots filled on the way here. */
  #nodeOf(ways: readonly Way[], depth: number, known: ReadonlyMap<unknown, number>): Node {
    const path = new Path(this.#meaning, this.#slots, known);
    const [{ conditions, loads, ending }] = ways as [Way];
    const question = conditions[depth];
    const make = (answer: number): Node => {
      const agreeing = ways.filter(
        (way) => (way.conditions[depth] === question) === (answer === 1),
      );
      return this.#nodeOf(agreeing, depth + 1, path.known);
    };
    if (question) {
      const [tested, wanted] = question.args;
      const isDirect = question.op === "eq" && wanted!.op === "constant";
      const yes = isDirect ? this.#slots[path.slotOf(wanted!)] : 1;
      const answer = path.slotOf(isDirect ? tested! : question);
      return {
        answer,
        yes,
        steps: path.steps,
        finish: undefined,
        next: [undefined, undefined],
        make,
      };
    }

    // A load whose value is not used may still be one that a device must hear of.
    if (ending.kind === "done") for (const { value } of loads) path.slotOf(value);
    const finish = ending.kind === "done" ? this.#finishOf(ending, path) : (): unknown => NEEDS_RUN;
    return { answer: 0, yes: 0, steps: path.steps, finish, next: [], make };
  }

  #finishOf(effects: Effects, path: Path): Finish {
    const slots = this.#slots;
    const numberAt = (slot: number): number => Number(slots[slot]);
    const results = effects.results.map((fields, i) => this.#resultOf(fields, i, path));
    const counts = effects.counts.flatMap((term, i) =>
      term.known === 0n ? [] : [{ i, slot: path.slotOf(term) }],
    );
    const charge = effects.charge.known === 0n ? undefined : path.slotOf(effects.charge);
    const lengths = Array.from(effects.lengths, ([read, term]) => ({
      read,
      slot: path.slotOf(term),
    }));
    const stores = effects.stores.map(({ read, address, value }) => {
      return {
        read,
        address: path.slotOf(address),
        value: path.slotOf(value),
        count: value.width / 8,
      };
    });
    const memory = (read: number): MemoryStore => (slots[READS] as MemoryStore[])[read]!;

    return ({ weighed }, meter) => {
      let extra = charge === undefined ? 0 : numberAt(charge);
      for (const { i, slot } of counts) extra += weighed[i]!.weight * numberAt(slot);
      if (extra > 0 && meter.gas + extra > meter.gasLimit) return NEEDS_RUN;
      for (const { read, slot } of lengths)
        if (numberAt(slot) > memory(read).limit) return NEEDS_RUN;
      for (const { read, address, count } of stores) {
        if (!memory(read).canStore(slots[address] as number, count)) return NEEDS_RUN;
      }
      meter.gas += extra;
      for (const { read, address, value, count } of stores) {
        if (count <= 4)
          memory(read).storeNumber(slots[address] as number, count, slots[value] as number);
        else memory(read).storeBigInt(slots[address] as number, count, slots[value] as bigint);
      }
      return results.length === 1 ? results[0]!(slots) : results.map((result) => result(slots));
    };
  }

  #resultOf(
    fields: readonly Term[],
    index: number,
    path: Path,
  ): (slots: readonly unknown[]) => unknown {
    const type = this.#meaning.writeTypes[index];
    const passed = type?.mapping && path.readerOf(type, fields);
    if (passed) return (slots) => passed(slots[READS] as unknown[]);
    const constant = fields.every(({ op }) => op === "constant")
      ? type?.join(fields.map(({ value }) => value))
      : undefined;
    // An object is made afresh each time, as `step` makes it.
    if (constant !== undefined && Object(constant) !== constant) return () => constant;
    const from = fields.map((field) => path.slotOf(field));
    return type ? packerOf(type, from) : (slots) => Number(slots[from[0]!]);
  }
}
