import { ringMask } from "../../state/stores.ts";
import type { Keeper, Site } from "./keeper.ts";
import type { Script } from "./script.ts";

/** Leaves registers in their array, for code that learns their numbers only as it runs. */
export class RegistersInArray implements Keeper {
  readonly #script: Script;
  readonly #cells: string;
  readonly #storage: number;

  constructor(script: Script, name: string, storage: number) {
    this.#script = script;
    this.#cells = `${name}Cells`;
    this.#storage = storage;
  }

  load(): void {
    this.#script.line(`const ${this.#cells} = frame.stores[${this.#storage}].cells;`);
  }

  save(): void {
    // Every write went straight to the array.
  }

  settle(): void {
    // Nothing is held back.
  }

  read({ kind, index, extent }: Site): string {
    if (kind === "register") return this.#script.hold(`${this.#cells}[${index}]`);
    const slots = typeof extent === "string" ? extent : this.#script.constant(extent, "slots");
    const pick = this.#script.constant(pickCells, "pick");
    return this.#script.hold(`${pick}(${this.#cells}, ${slots})`);
  }

  write({ index }: Site, value: string): void {
    this.#script.line(`${this.#cells}[${index}] = ${value};`);
  }
}

function pickCells(cells: ArrayLike<unknown>, slots: readonly number[]): unknown[] {
  return slots.map((slot) => cells[slot]);
}

/** Leaves a belt in its ring, and keeps only the head in a local. */
export class BeltInRing implements Keeper {
  readonly #script: Script;
  readonly #name: string;
  readonly #store: string;
  readonly #mask: number;

  constructor(script: Script, name: string, storage: number, length: number) {
    this.#script = script;
    this.#name = name;
    this.#store = `frame.stores[${storage}]`;
    this.#mask = ringMask(length);
  }

  load(): void {
    this.#script.line(`const ${this.#name}Cells = ${this.#store}.cells;`);
    this.#script.line(`let ${this.#name}Head = ${this.#store}.head | 0;`);
  }

  save(): void {
    this.#script.line(`${this.#store}.head = ${this.#name}Head;`);
  }

  settle(): void {
    // Nothing is held back.
  }

  read({ index }: Site): string {
    return this.#script.hold(`${this.#name}Cells[(${this.#name}Head + ${index}) & ${this.#mask}]`);
  }

  write(_: Site, value: string): void {
    const head = `${this.#name}Head`;
    this.#script.line(`${this.#name}Cells[(${head} = (${head} - 1) & ${this.#mask})] = ${value};`);
  }
}
