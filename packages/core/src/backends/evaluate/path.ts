import type { RunMeter } from "../../interfaces/machine.ts";
import type { Meaning, Unknown } from "../../meaning/meaning.ts";
import type { MemoryStore } from "../../state/memory.ts";
import type { Term } from "../../values/term.ts";
import type { ValueType } from "../../values/type.ts";
import { fromPlain } from "./conversions.ts";
import { computeOf, isNarrow, type Compute } from "./operators.ts";

/** A meaning, and which of its reads give a list of values. */
export type Subject = Meaning & { readonly areLists: readonly boolean[] };

/** `slots[to] = compute(slots[a], slots[b], slots[c])`. */
export interface Step {
  readonly compute: Compute;
  readonly to: number;
  readonly a: number;
  readonly b: number;
  readonly c: number;
}

/** The slots that every evaluation starts with: the values read, the meter, and a refusal. */
export const [READS, METER, IS_REFUSED] = [0, 1, 2];

/** Plans the steps that fill the slots of some terms. */
export class Path {
  readonly steps: Step[] = [];
  /** By term, and by the name of a read's item for that item, unpacked. */
  readonly known: Map<unknown, number>;
  readonly #meaning: Subject;
  readonly #slots: unknown[];

  constructor(meaning: Subject, slots: unknown[], known: ReadonlyMap<unknown, number>) {
    this.#meaning = meaning;
    this.#slots = slots;
    this.known = new Map(known);
  }

  slotOf(term: Term): number {
    if (!this.known.has(term)) this.known.set(term, this.#plan(term));
    return this.known.get(term)!;
  }

  /** If these are the fields of one value that was read, a function from the reads to that value. */
  readerOf(
    { layout }: ValueType,
    fields: readonly Term[],
  ): ((reads: unknown[]) => unknown) | undefined {
    const sources = fields.map(({ op, value }) =>
      op === "unknown" ? (value as Unknown) : undefined,
    );
    const [first] = sources;
    if (first?.kind !== "read" || this.#meaning.readTypes[first.read]!.layout !== layout)
      return undefined;
    const isWhole = sources.every(
      (each, i) =>
        each?.kind === "read" &&
        each.read === first.read &&
        each.item === first.item &&
        each.field === i,
    );
    return isWhole ? this.#itemOf(first.read, first.item) : undefined;
  }

  #itemOf(read: number, item: number): (reads: unknown[]) => unknown {
    return this.#meaning.areLists[read]
      ? (reads) => (reads[read] as unknown[])[item]
      : (reads) => reads[read];
  }

  #plan(term: Term): number {
    const { op, sort, value } = term;
    if (op === "constant") return this.#slots.push(isNarrow(sort) ? Number(value) : value) - 1;
    const args = term.args.map((arg) => this.slotOf(arg));
    if (op !== "unknown") return this.#step(computeOf(term), ...args);

    const unknown = value as Unknown;
    if (unknown.kind === "read") return this.#field(unknown);
    if (unknown.kind === "gas") {
      // What is left depends on the counters, which have not been charged yet.
      const hasCounters = this.#meaning.effects!.counts.length > 0;
      return this.#step(
        (meter: RunMeter) => (hasCounters ? this.#refuse(0n) : BigInt(meter.gasCap - meter.gas)),
        METER,
      );
    }
    const { read } = unknown;
    if (unknown.kind === "length")
      return this.#step((reads: MemoryStore[]) => BigInt(reads[read]!.limit), READS);
    const count = term.width / 8;
    const load = (reads: MemoryStore[], address: number): unknown => {
      const memory = reads[read]!;
      if (!memory.canLoad(address, count)) return this.#refuse(count <= 4 ? 0 : 0n);
      return count <= 4 ? memory.loadNumber(address, count) : memory.loadBigInt(address, count);
    };
    return this.#step(load, READS, args[0]);
  }

  #field({ read, item, field: index }: Unknown & { kind: "read" }): number {
    const type = this.#meaning.readTypes[read]!;
    const { mapping, fields } = type;
    const [{ name }, convert] = [fields[index]!, fromPlain(type, fields[index]!)];
    const plainIn = this.#itemOf(read, item);
    if (!mapping) return this.#step((reads: unknown[]) => convert(plainIn(reads) as never), READS);

    const key = `${read} ${item}`;
    if (!this.known.has(key))
      this.known.set(
        key,
        this.#step((reads: unknown[]) => mapping.unpack(plainIn(reads)), READS),
      );
    return this.#step(
      (unpacked: Record<string, never>) => convert(unpacked[name] as never),
      this.known.get(key),
    );
  }

  /** Goes on with a value that means nothing, since the result will not be used. */
  #refuse(zero: unknown): unknown {
    this.#slots[IS_REFUSED] = true;
    return zero;
  }

  #step(compute: Compute, a = READS, b = READS, c = READS): number {
    const to = this.#slots.push(undefined) - 1;
    this.steps.push({ compute, to, a, b, c });
    return to;
  }
}
