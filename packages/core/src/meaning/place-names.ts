/** What pseudo-code calls the things that an instruction reads and writes. */
import { hexAddress } from "../bytes/hex.ts";
import type { Operation } from "../interfaces/code.ts";
import type { Index, Place } from "../interfaces/effects.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Operand } from "../interfaces/operand.ts";
import type { Storage } from "../interfaces/storage.ts";
import { operandOf } from "../program/verify.ts";
import { lengthOf } from "./trace.ts";

export class PlaceNames {
  /** `pop a, b` for each stack that is popped, with the top first. */
  readonly pops: string[] = [];
  readonly #isa: Isa;
  readonly #operation: Operation;
  readonly #isGeneral: boolean;
  readonly #taken: Set<string>;
  /** By read, a name for each value that it pops, the deepest first. */
  readonly #popped = new Map<number, string[]>();

  /** If `isGeneral`, operands go by their names, and not by the values that this operation has. */
  constructor(isa: Isa, operation: Operation, isGeneral: boolean) {
    this.#isa = isa;
    this.#operation = operation;
    this.#isGeneral = isGeneral;
    const { reads, writes } = operation.behaviour;
    const registers = [...reads, ...writes].map(({ place }) =>
      place.kind === "at" ? this.at(place) : "",
    );
    const operands = operation.instruction.definition.operands.map(({ name }) => name);
    this.#taken = new Set([...registers, ...operands, ...Object.keys(isa.storage)]);

    const byStack = new Map<Storage, string[]>();
    for (const [read, { place }] of [...reads.entries()].reverse()) {
      if (place.kind !== "pop" && place.kind !== "take") continue;
      const names = Array.from({ length: lengthOf(operation.reads[read]!) }, () =>
        this.fresh("abcdefgh"),
      );
      this.#popped.set(read, names.toReversed());
      byStack.set(place.storage, [...(byStack.get(place.storage) ?? []), ...names]);
    }
    for (const [storage, names] of byStack) {
      if (names.length > 0)
        this.pops.push(`pop ${names.join(", ")}${this.#unlessFirst(storage, "from")}`);
    }
  }

  /** One of `letters` that is not in use; then those with a number. */
  fresh(letters: string): string {
    for (let i = 0; ; i++) {
      const name = `${letters[i % letters.length]!}${Math.floor(i / letters.length) || ""}`;
      if (this.#taken.has(name)) continue;
      this.#taken.add(name);
      return name;
    }
  }

  read(read: number, item: number): string {
    const effect = this.#operation.behaviour.reads[read]!;
    const { place } = effect;
    const { value } = this.#operation.reads[read]!;
    switch (place.kind) {
      case "pop":
      case "take":
        return this.#popped.get(read)![item]!;
      case "at":
        return this.at(place);
      case "each": {
        const { keys, storage } = place;
        if (!("name" in keys)) return this.at({ storage, index: keys[item]! });
        if (this.#isGeneral) return `${this.storage(storage)}[${keys.name}[${item}]]`;
        const listed = operandOf(this.#operation.instruction, keys as Operand) as Index[];
        return this.at({ storage, index: listed[item]! });
      }
      case "operand":
        return this.operand(place.operand ?? (effect as Operand));
      case "address":
        return "pc";
      case "nextAddress":
        return "next";
      default:
        return ["number", "bigint", "boolean", "string"].includes(typeof value)
          ? `${value as number}`
          : "…";
    }
  }

  /** The statement that gives `value` to a write. */
  assignment(place: Place, value: string): string | undefined {
    if (place.kind === "push") return `push ${value}${this.#unlessFirst(place.storage, "on")}`;
    // A write to a register that is hardwired is thrown away.
    const write = this.#operation.behaviour.writes.findIndex((each) => each.place === place);
    if (!this.#isGeneral && this.#operation.writes[write]!.kind === "value") return undefined;
    return place.kind === "at" && this.at(place) !== value
      ? `${this.at(place)} ← ${value}`
      : undefined;
  }

  operand(operand: Operand): string {
    const { instruction } = this.#operation;
    // A pass may have put in a behaviour whose operands are not the instruction's.
    if (this.#isGeneral || !instruction.definition.operands.includes(operand)) return operand.name;
    const labelAt = this.#isa.fetchesFrom ? hexAddress : () => undefined;
    return operand.print(operandOf(instruction, operand), labelAt);
  }

  at({ storage, index }: { readonly storage: Storage; readonly index: Index }): string {
    if (typeof index === "object" && this.#isGeneral)
      return `${this.storage(storage)}[${index.name}]`;
    const key =
      typeof index === "object" ? operandOf<unknown>(this.#operation.instruction, index) : index;
    if (typeof key === "string") return key;
    const name = storage.kind === "registers" ? storage.names?.[key as number] : undefined;
    return name ?? `${this.storage(storage)}[${String(key)}]`;
  }

  storage(storage: Storage): string {
    return (
      Object.entries(this.#isa.storage).find(([, each]) => each === storage)?.[0] ?? storage.kind
    );
  }

  /** A machine's first stack or belt goes without saying. */
  #unlessFirst(storage: Storage, preposition: string): string {
    const first = Object.values(this.#isa.storage).find(
      ({ kind }) => kind === "stack" || kind === "belt",
    );
    const isPlain = storage === first && !(storage.kind === "stack" && storage.holdsCalls);
    return isPlain ? "" : ` ${preposition} ${this.storage(storage)}`;
  }
}
