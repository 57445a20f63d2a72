import { ringMask } from "../../state/stores.ts";
import { plain, type Held, type Packer } from "./held.ts";
import { LONGEST_LITERAL, type Keeper, type Site } from "./keeper.ts";

/** Leaves registers in their array, for code that learns their numbers only as it runs. */
export class RegistersInArray implements Keeper {
  readonly #packer: Packer;
  readonly #cells: string;
  readonly #storage: number;

  constructor(packer: Packer, name: string, storage: number) {
    this.#packer = packer;
    this.#cells = `${name}Cells`;
    this.#storage = storage;
  }

  load(): void {
    this.#packer.script.line(`const ${this.#cells} = frame.stores[${this.#storage}].cells;`);
  }

  read({ kind, index, extent }: Site): Held | Held[] {
    const { script } = this.#packer;
    const at = (slot: number | string): Held => plain(script.hold(`${this.#cells}[${slot}]`));
    if (kind === "register") return at(index);
    if (typeof extent === "object" && extent.length <= LONGEST_LITERAL) return extent.map(at);
    const slots = typeof extent === "string" ? extent : script.constant(extent, "slots");
    return plain(script.hold(`${script.constant(pickCells, "pick")}(${this.#cells}, ${slots})`));
  }

  write({ index }: Site, value: Held): void {
    this.#packer.script.line(`${this.#cells}[${index}] = ${this.#packer.plainOf(value)};`);
  }
}

function pickCells(cells: ArrayLike<unknown>, slots: readonly number[]): unknown[] {
  return slots.map((slot) => cells[slot]);
}

/** Leaves a belt in its ring, and keeps only the head in a local. */
export class BeltInRing implements Keeper {
  readonly #packer: Packer;
  readonly #name: string;
  readonly #store: string;
  readonly #mask: number;

  constructor(packer: Packer, name: string, storage: number, length: number) {
    this.#packer = packer;
    this.#name = name;
    this.#store = `frame.stores[${storage}]`;
    this.#mask = ringMask(length);
  }

  load(): void {
    this.#packer.script.line(`const ${this.#name}Cells = ${this.#store}.cells;`);
    this.#packer.script.line(`let ${this.#name}Head = ${this.#store}.head | 0;`);
  }

  save(): void {
    this.#packer.script.line(`${this.#store}.head = ${this.#name}Head;`);
  }

  read({ index }: Site): Held {
    const cell = `${this.#name}Cells[(${this.#name}Head + ${index}) & ${this.#mask}]`;
    return plain(this.#packer.script.hold(cell));
  }

  write(_: Site, value: Held): void {
    const head = `${this.#name}Head`;
    const cell = `${this.#name}Cells[(${head} = (${head} - 1) & ${this.#mask})]`;
    this.#packer.script.line(`${cell} = ${this.#packer.plainOf(value)};`);
  }
}
