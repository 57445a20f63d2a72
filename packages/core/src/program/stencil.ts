/**
 * Most instructions of one kind make the same operation, but for a constant or a register. So the
 * first is worked out in full, and the rest are copies that share its parts.
 */
import { ratesOf } from "../gas/rates.ts";
import type { Access, Operation, Rates } from "../interfaces/code.ts";
import type { Place } from "../interfaces/effects.ts";
import type { Tariff } from "../interfaces/gas.ts";
import type { Behaviour } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Operand } from "../interfaces/operand.ts";
import type { Instruction } from "../interfaces/program.ts";
import type { Key } from "../state/options.ts";
import { access, accessIn, asWritten, operationOf, type Layout } from "./operation.ts";
import { namesByOperand } from "./verify.ts";

/** Gives a read or a write that differs from one instruction to the next. */
type Blank = (instruction: Instruction, nextAddress: number, layout: Layout) => Access;

/** One for each read or write. The list is undefined if none is a blank. */
type Blanks = readonly (Blank | undefined)[] | undefined;

interface Stencil {
  readonly first: Operation;
  readonly reads: Blanks;
  readonly writes: Blanks;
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
      return copyOf(stencil, instruction, target, next, this.#layout);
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
  layout: Layout,
): Operation {
  const { first } = stencil;
  const { behaviour, stacks, run, results, flow, cost, weighed } = first;
  const reads = filled(first.reads, stencil.reads, instruction, next, layout);
  const writes = filled(first.writes, stencil.writes, instruction, next, layout);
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

function filled(
  model: readonly Access[],
  blanks: Blanks,
  instruction: Instruction,
  next: number,
  layout: Layout,
): readonly Access[] {
  if (!blanks) return model;
  const accesses = model.slice();
  for (let i = 0; i < blanks.length; i++)
    accesses[i] = blanks[i]?.(instruction, next, layout) ?? model[i]!;
  return accesses;
}

function stencilOf(isa: Isa, operation: Operation): Stencil | null {
  const { behaviour, instruction } = operation;
  const { operands, counters } = instruction.definition;
  const canBeCopied = ({ place }: { place: Place }): boolean => {
    if (!("storage" in place)) return true;
    const { storage } = place;
    const hasFixedSlots = storage.kind !== "registers" || storage.count !== undefined;
    const isOneCell = storage.kind !== "stack" && "index" in place;
    return (
      hasFixedSlots &&
      (isOneCell || !namesByOperand(place)) &&
      Object.values(isa.storage).includes(storage)
    );
  };
  const counts = Object.values({ ...counters, ...behaviour.counters });
  if (counts.some((count) => typeof count === "object")) return null;
  if (!behaviour.reads.every(canBeCopied) || !behaviour.writes.every(canBeCopied)) return null;

  /** `read` is undefined for a write. */
  const blankFor = (effect: { place: Place }, read?: number): Blank | undefined => {
    const { place } = effect;
    const known = (value: unknown): Access =>
      access("value", 0, 0, read === undefined ? value : asWritten(behaviour, read, value));
    if (place.kind === "address") return ({ address }) => known(address);
    if (place.kind === "nextAddress") return (_, next) => known(next);
    if (place.kind === "operand") {
      const index = operands.indexOf(place.operand ?? (effect as Operand));
      return (each) => known(each.operands[index]);
    }
    if (!("index" in place) || typeof place.index !== "object") return undefined;
    const index = operands.indexOf(place.index);
    const byKey = new Map<Key, Access>();
    return (each, _, layout) => {
      const key = each.operands[index] as Key;
      if (!byKey.has(key)) {
        const found = accessIn(place, [key], layout, []);
        byKey.set(key, found.kind === "value" ? known(found.value) : found);
      }
      return byKey.get(key)!;
    };
  };
  const unlessEmpty = (blanks: (Blank | undefined)[]): Blanks =>
    blanks.some(Boolean) ? blanks : undefined;
  return {
    // Its span would keep a whole source text alive.
    first: { ...operation, instruction: { ...instruction, span: undefined } },
    reads: unlessEmpty(behaviour.reads.map(blankFor)),
    writes: unlessEmpty(behaviour.writes.map((effect) => blankFor(effect))),
  };
}
