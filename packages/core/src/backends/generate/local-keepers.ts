import type { Unboxed } from "../../state/options.ts";
import { converted, type Keeper, type Site } from "./keeper.ts";
import type { Script } from "./script.ts";

/** Keeps each register that the code mentions in a local of its own. */
export class RegistersInLocals implements Keeper {
  readonly #script: Script;
  readonly #name: string;
  readonly #cells: string;
  readonly #type: Unboxed | undefined;
  readonly #used = new Set<number>();
  readonly #written = new Set<number>();

  constructor(script: Script, name: string, storage: number, type: Unboxed | undefined) {
    this.#script = script;
    this.#name = name;
    this.#cells = `frame.stores[${storage}].cells`;
    this.#type = type;
  }

  load(): void {
    for (const slot of this.#used) {
      this.#script.line(`let ${this.#local(slot)} = ${this.#cells}[${slot}];`);
    }
  }

  save(): void {
    for (const slot of this.#written) {
      this.#script.line(`${this.#cells}[${slot}] = ${this.#local(slot)};`);
    }
  }

  settle(): void {
    // A register is always in its own local.
  }

  read({ kind, index, extent }: Site): string {
    if (kind === "register") return this.#script.hold(this.#local(index as number));
    const locals = (extent as readonly number[]).map((slot) => this.#local(slot));
    return this.#script.hold(`[${locals.join(", ")}]`);
  }

  write({ index }: Site, value: string): void {
    this.#written.add(index as number);
    this.#script.line(
      `${this.#local(index as number)} = ${converted(this.#type, value) ?? value};`,
    );
  }

  #local(slot: number): string {
    this.#used.add(slot);
    return `${this.#name}_${slot}`;
  }
}

/** Keeps a belt in locals. A push only renames them, so an item drops off at no cost. */
export class BeltInLocals implements Keeper {
  readonly #script: Script;
  readonly #store: string;
  readonly #type: Unboxed | undefined;
  readonly #locals: readonly string[];
  /** What holds each position now. */
  #positions: string[];

  constructor(script: Script, name: string, storage: number, length: number, type?: Unboxed) {
    this.#script = script;
    this.#store = `frame.stores[${storage}]`;
    this.#type = type;
    this.#locals = Array.from({ length }, (_, position) => `${name}_${position}`);
    this.#positions = [...this.#locals];
  }

  load(): void {
    const loads = this.#locals.map(
      (local, position) => `${local} = ${this.#store}.at(${position})`,
    );
    this.#script.line(`let ${loads.join(", ")};`);
  }

  save(): void {
    this.#script.line(`${this.#store}.head = 0;`);
    const stores = this.#locals.map((local, at) => `${this.#store}.cells[${at}] = ${local};`);
    this.#script.line(stores.join(" "));
  }

  settle(): void {
    // Items only ever move up, so going from the oldest down overwrites none that is still needed.
    const moves = this.#locals.flatMap((local, at) =>
      this.#positions[at] === local ? [] : [`${local} = ${this.#positions[at]!};`],
    );
    if (moves.length > 0) this.#script.line(moves.reverse().join(" "));
    this.#positions = [...this.#locals];
  }

  read({ index }: Site): string {
    const holder = this.#positions[index as number]!;
    return this.#locals.includes(holder) ? this.#script.hold(holder) : holder;
  }

  write(_: Site, value: string): void {
    const conversion = converted(this.#type, value);
    this.#positions.unshift(conversion === undefined ? value : this.#script.hold(conversion));
    this.#positions.pop();
  }
}
