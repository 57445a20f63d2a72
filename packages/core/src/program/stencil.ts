/**
 * On a stack machine, most instructions of one kind make the same operation but for a constant. So
 * the first is worked out in full, and the rest are copies that share its parts.
 */
import { ratesOf } from "../gas/rates.ts";
import type { Access, Operation, Rates } from "../interfaces/code.ts";
import type { Place } from "../interfaces/effects.ts";
import type { Tariff } from "../interfaces/gas.ts";
import type { Behaviour } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Operand } from "../interfaces/operand.ts";
import type { Instruction } from "../interfaces/program.ts";
import { asWritten, operationOf, type Layout } from "./operation.ts";
import { namesByOperand } from "./verify.ts";

/** A read whose value differs from one instruction to the next. */
interface Blank {
  readonly read: number;
  valueIn(instruction: Instruction, nextAddress: number): unknown;
}

interface Stencil {
  readonly first: Operation;
  readonly blanks: readonly Blank[];
}

/** Null for a behaviour whose operations differ in more than their blanks. */
type Stencils = WeakMap<Behaviour, Stencil | null>;

/** A tariff belongs to one ISA. For code that is not metered, the ISA stands in its place. */
const stencilsBy = new WeakMap<Tariff | Isa, Stencils>();

/** Makes the operations of one program. `layout` starts with the ISA's storage, in order. */
export class OperationMaker {
  readonly #isa: Isa;
  readonly #tariff: Tariff | undefined;
  readonly #layout: Layout;
  readonly #stencils: Stencils;

  constructor(isa: Isa, tariff: Tariff | undefined, layout: Layout) {
    this.#isa = isa;
    this.#tariff = tariff;
    this.#layout = layout;
    this.#stencils = stencilsBy.get(tariff ?? isa) ?? new WeakMap();
    stencilsBy.set(tariff ?? isa, this.#stencils);
  }

  make(instruction: Instruction, behaviour: Behaviour, target: number, next: number): Operation {
    const { definition } = instruction;
    const stencil = this.#stencils.get(behaviour);
    if (stencil?.first.instruction.definition === definition) {
      return copyOf(stencil, instruction, target, next);
    }
    const rates = (): Rates => ratesOf(this.#isa, this.#tariff, definition);
    const links = { target, nextAddress: next, price: this.#tariff?.(definition), rates };
    const operation = operationOf(instruction, behaviour, links, this.#layout);
    if (stencil === undefined) this.#stencils.set(behaviour, stencilOf(this.#isa, operation));
    return operation;
  }
}

function copyOf(
  stencil: Stencil,
  instruction: Instruction,
  target: number,
  next: number,
): Operation {
  const { behaviour, writes, stacks, run, results, flow, cost, weighed } = stencil.first;
  const reads =
    stencil.blanks.length === 0 ? stencil.first.reads : filled(stencil, instruction, next);
  return {
    instruction,
    behaviour,
    reads,
    writes,
    stacks,
    run,
    results,
    flow,
    target,
    cost,
    weighed,
  };
}

function filled({ first, blanks }: Stencil, instruction: Instruction, next: number): Access[] {
  const reads = first.reads.slice();
  for (const blank of blanks) {
    const value = asWritten(first.behaviour, blank.read, blank.valueIn(instruction, next));
    reads[blank.read] = { kind: "value", storage: 0, index: 0, value };
  }
  return reads;
}

function stencilOf(isa: Isa, operation: Operation): Stencil | null {
  const { behaviour, instruction } = operation;
  const { operands, counters } = instruction.definition;
  const hasFixedPlace = ({ place }: { place: Place }): boolean => {
    if (!("storage" in place)) return true;
    const { storage } = place;
    const hasFixedSlots = storage.kind !== "registers" || storage.count !== undefined;
    return hasFixedSlots && !namesByOperand(place) && Object.values(isa.storage).includes(storage);
  };
  const counts = Object.values({ ...counters, ...behaviour.counters });
  if (counts.some((count) => typeof count === "object")) return null;
  if (!behaviour.reads.every(hasFixedPlace) || !behaviour.writes.every(hasFixedPlace)) return null;

  const blanks = behaviour.reads.flatMap((effect, read): Blank[] => {
    const { place } = effect;
    if (place.kind === "address") return [{ read, valueIn: ({ address }) => address }];
    if (place.kind === "nextAddress") return [{ read, valueIn: (_, next) => next }];
    if (place.kind !== "operand") return [];
    const index = operands.indexOf(place.operand ?? (effect as Operand));
    return [{ read, valueIn: ({ operands }) => operands[index] }];
  });
  // Its span would keep a whole source text alive.
  return { first: { ...operation, instruction: { ...instruction, span: undefined } }, blanks };
}
