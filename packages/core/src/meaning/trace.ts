/** Calls an instruction's `run` with symbols, to learn its meaning. */
import { mistake } from "../describe/mistakes.ts";
import { bits } from "../describe/types.ts";
import type { Access, Operation, Rates } from "../interfaces/code.ts";
import type { Place } from "../interfaces/effects.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Storage } from "../interfaces/storage.ts";
import { isTyped, tupleOf } from "../program/typed.ts";
import type { MemoryOptions } from "../state/options.ts";
import { Bits } from "../values/bits.ts";
import { termOf } from "../values/symbols.ts";
import type { Term } from "../values/term.ts";
import { Terms } from "../values/terms.ts";
import type { ValueType } from "../values/type.ts";
import { explore, Impure, MAX_WAYS, type Attempt } from "./explore.ts";
import type { Effects, Meaning, MemoryAccess, Unknown, Way } from "./meaning.ts";
import { merge } from "./merge.ts";
import { below, TracedGas, TracedMemory, UNAFFORDABLE, untouchable } from "./stand-ins.ts";
import { heldType } from "./storage-types.ts";

/** A read of more values than this is left to `run`. */
const LONGEST_LIST = 32;

const PLACES_WITH_VALUES: readonly Place["kind"][] = ["pop", "at", "take", "each"];

/** The type in whose fields compilers are given each read, or undefined if it is known or no value. */
export function readTypesOf(isa: Isa, { behaviour, flow }: Operation): (ValueType | undefined)[] {
  return behaviour.reads.map(({ place }, i) => {
    if (place.type) return place.type;
    if ("storage" in place && PLACES_WITH_VALUES.includes(place.kind))
      return heldType(isa, place.storage);
    if (behaviour.run || !["operand", "constant", "address", "nextAddress"].includes(place.kind))
      return undefined;
    // A value that is only passed on need not be known, so all such instructions share one meaning.
    const to = behaviour.writes[i]?.place;
    if (to && "storage" in to) return heldType(isa, to.storage);
    return flow === "indirect" && place.kind !== "constant" ? bits(32) : undefined;
  });
}

/** Throws if `run` is not pure. */
export function trace(isa: Isa, operation: Operation): Meaning {
  const tracer = new Tracer(isa, operation);
  const { terms, readTypes, writeTypes } = tracer;
  const opaque = (why: string): Way => ({
    conditions: [],
    loads: [],
    ending: { kind: "opaque", why, isMistake: false },
  });
  try {
    const why = tracer.obstacle();
    const tree = why ? opaque(why) : explore(terms, (attempt) => tracer.run(attempt));
    return {
      readTypes,
      writeTypes,
      ...merge(terms, tree ?? opaque(`it has more than ${MAX_WAYS} ways`)),
    };
  } catch (error) {
    if (!(error instanceof Impure)) throw error;
    const what = "it is not pure: given the same values twice, it did different things";
    throw mistake(isa, operation.instruction.definition.name, what);
  }
}

class Tracer {
  readonly terms = new Terms();
  readonly readTypes: readonly (ValueType | undefined)[];
  readonly writeTypes: readonly ValueType[];
  readonly #isa: Isa;
  readonly #operation: Operation;
  readonly #unknowns = new Map<string, Unknown>();

  constructor(isa: Isa, operation: Operation) {
    this.#isa = isa;
    this.#operation = operation;
    this.readTypes = readTypesOf(isa, operation);
    this.writeTypes = operation.behaviour.writes.map(({ place }) =>
      heldType(isa, (place as { storage: Storage }).storage),
    );
  }

  /** Why no way can be traced, if so. */
  obstacle(): string | undefined {
    const { behaviour, reads, flow, weighed } = this.#operation;
    const calls = behaviour.run !== undefined || weighed.length > 0;
    if (flow === "call") return "it calls other code";
    if (calls && !isTyped(behaviour)) return "it has no typed values";
    for (const [i, access] of reads.entries()) {
      const { place } = behaviour.reads[i]!;
      if (access.kind === "machine") return "it reads the whole machine";
      if (access.kind === "whole") return "it reads a whole stack";
      if (lengthOf(access) > LONGEST_LIST)
        return `it reads more than ${LONGEST_LIST} values at once`;
      if (calls && !place.type && "storage" in place && PLACES_WITH_VALUES.includes(place.kind)) {
        return `it reads a value that has no type`;
      }
    }
    const isHeldOtherwise = [...behaviour.reads, ...behaviour.writes].some(
      ({ place }) =>
        "storage" in place &&
        place.type &&
        place.type.layout !== heldType(this.#isa, place.storage).layout,
    );
    return isHeldOtherwise
      ? "it views a storage as another type than the rest of the ISA does"
      : undefined;
  }

  run(attempt: Attempt): Effects {
    const { behaviour, reads, weighed, results: count } = this.#operation;
    const stores: MemoryAccess[] = [];
    const values = reads.map((_, read) => this.#valueOf(attempt, read, stores));
    const counts = weighed.map(({ name }) => {
      const counter = (behaviour.counters[name] as (...values: unknown[]) => Bits | number)(
        ...values,
      );
      return (
        below(attempt, counter, UNAFFORDABLE, 64) ??
        attempt.giveUp(`its counter ${name} is out of range`)
      );
    });
    const result = (behaviour.run as Operation["run"])?.(...values);
    const results = !behaviour.run ? values : count > 1 ? tupleOf(result, count) : [result];

    const lengths = new Map<number, Term>();
    let charge = this.terms.constant(64, 0);
    reads.forEach(({ kind }, read) => {
      if (kind === "gas")
        charge = this.terms.apply("add", charge, (values[read] as TracedGas).charged);
      if (kind === "memory" && this.#memoryOf(read).grows)
        lengths.set(read, (values[read] as TracedMemory).lengthNow);
    });
    const fields = Array.from({ length: count }, (_, i) =>
      i < behaviour.writes.length
        ? this.#written(attempt, i, results[i])
        : [this.#decision(attempt, i, results[i])],
    );
    return { results: fields, counts, charge, stores, lengths };
  }

  #valueOf(attempt: Attempt, read: number, stores: MemoryAccess[]): unknown {
    const access = this.#operation.reads[read]!;
    const type = this.readTypes[read];
    if (type) {
      const symbol = (item: number): unknown =>
        type.holding(
          type.fields.map(({ sort, fixed }, field) =>
            fixed
              ? fixed.content
              : this.terms.unknown(sort, this.#unknown({ kind: "read", read, item, field })),
          ),
        );
      const isList = access.kind === "take" || access.kind === "registers";
      return isList
        ? Array.from({ length: lengthOf(access) }, (_, item) => symbol(item))
        : symbol(0);
    }
    switch (access.kind) {
      case "value":
        return access.value;
      case "gas":
        return new TracedGas(attempt, access.value as Rates, this.#unknown({ kind: "gas" }));
      case "memory": {
        const [load, length] = [
          this.#unknown({ kind: "load", read }),
          this.#unknown({ kind: "length", read }),
        ];
        return new TracedMemory(attempt, this.#memoryOf(read), { load, length }, stores);
      }
      default:
        return untouchable(
          attempt,
          access.kind === "context" || access.kind === "host"
            ? `the ${access.kind}`
            : "keyed storage",
        );
    }
  }

  #written(attempt: Attempt, write: number, value: unknown): Term[] {
    const { run, writes } = this.#operation.behaviour;
    const type = this.writeTypes[write]!;
    const isPassedOn =
      !run && this.readTypes[write]?.layout === type.layout && !Array.isArray(value);
    if (!run && !isPassedOn) attempt.giveUp("it moves a value between storages of different types");
    // Where there is no type, `run` gives a plain value. Only one that cannot change can be compiled in.
    const isPlain = run && !writes[write]!.place.type;
    if (isPlain && Object(value) === value)
      attempt.giveUp("it writes an object to a storage that has no type");
    const contents = isPlain ? type.split(value) : type.contentsOf(value);
    return contents.map((content, field) => termOf(type.fields[field]!.sort, content));
  }

  #decision(attempt: Attempt, index: number, decision: unknown): Term {
    const { flow, behaviour } = this.#operation;
    if (decision instanceof Bits) {
      const { width, content } = decision as Bits;
      if (flow === "branch")
        return this.terms.truth(branchOn(decision as Bits, behaviour.run !== undefined));
      // A signed array holds negative numbers, which are no addresses.
      const isSigned =
        !behaviour.reads[index]?.place.type &&
        !behaviour.run &&
        this.readTypes[index]!.fields[0]!.signed;
      if (isSigned && decision.ltS(0)) attempt.giveUp("it jumps to a negative address");
      return termOf(width, content);
    }
    if (flow === "branch" && Object(decision) !== decision)
      return this.terms.truth(Boolean(decision));
    const address =
      typeof decision === "number" ? below(attempt, decision, 2 ** 32, 32) : undefined;
    return address ?? attempt.giveUp("its flow depends on a value that has no type");
  }

  #memoryOf(read: number): MemoryOptions {
    return (this.#operation.behaviour.reads[read]!.place as { storage: unknown })
      .storage as MemoryOptions;
  }

  /** Terms tell unknowns apart by identity, so each is made once. */
  #unknown<const U extends Unknown>(unknown: U): U {
    const key = Object.values(unknown).join();
    if (!this.#unknowns.has(key)) this.#unknowns.set(key, unknown);
    return this.#unknowns.get(key) as U;
  }
}

function branchOn(value: Bits, isFromRun: boolean): boolean {
  if (isFromRun) throw new TypeError("a branch is decided by a boolean, such as a.ne(0)");
  return value.ne(0);
}

/** How many values a read gives. */
export function lengthOf({ kind, value }: Access): number {
  if (kind === "take") return value as number;
  return kind === "registers" ? (value as readonly number[]).length : 1;
}
