import type { Unboxed } from "../../state/options.ts";
import { plain, type Held, type Packer } from "./held.ts";
import { converted, LONGEST_LITERAL, type Keeper, type Site } from "./keeper.ts";
import { plus, type Script } from "./script.ts";

/**
 * Keeps the top of a stack in temporaries. A value that is pushed and popped again before the end
 * of the block never touches memory.
 */
export class StackKeeper implements Keeper {
  readonly cells: string;
  readonly depth: string;
  readonly #packer: Packer;
  readonly #script: Script;
  readonly #store: string;
  readonly #type: Unboxed | undefined;
  /** What belongs on top of the stack and is not there yet, deepest first. */
  #pending: Held[] = [];
  /** How many values have been popped and are still counted in `depth`. */
  #popped = 0;

  constructor(packer: Packer, name: string, storage: number, type: Unboxed | undefined) {
    this.#packer = packer;
    this.#script = packer.script;
    this.#store = `frame.stores[${storage}]`;
    this.#type = type;
    this.cells = `${name}Cells`;
    this.depth = `${name}Depth`;
  }

  load(): void {
    this.#script.line(
      `let ${this.cells} = ${this.#store}.cells, ${this.depth} = ${this.#store}.depth | 0;`,
    );
  }

  /** After an instruction that had the stack itself. */
  reload(): void {
    this.#script.line(
      `${this.cells} = ${this.#store}.cells; ${this.depth} = ${this.#store}.depth | 0;`,
    );
  }

  save(): void {
    this.#script.line(`${this.#store}.depth = ${this.depth};`);
  }

  flush(): void {
    this.#pending.forEach((value, i) => {
      this.#script.line(
        `${this.cells}[${plus(this.depth, i - this.#popped)}] = ${this.#packer.plainOf(value)};`,
      );
    });
    const change = this.#pending.length - this.#popped;
    if (change !== 0) this.#script.line(`${this.depth} = (${plus(this.depth, change)}) | 0;`);
  }

  reset(): void {
    this.#pending = [];
    this.#popped = 0;
  }

  read({ kind, index, extent }: Site): Held | Held[] {
    if (kind === "whole") {
      this.#settle();
      this.save();
      return plain(this.#store);
    }
    if (kind !== "take") return this.#at(index);
    if (typeof index === "number" && typeof extent === "number" && extent <= LONGEST_LITERAL) {
      return Array.from({ length: extent }, (_, i) => this.#at(index + extent - 1 - i));
    }
    this.#settle();
    const end = `${this.depth} - ${index}`;
    return plain(this.#script.hold(`${this.#store}.slice(${end} - ${String(extent)}, ${end})`));
  }

  drop(count: number | string): void {
    if (typeof count === "string") {
      this.#settle();
      this.#script.line(`${this.depth} = (${this.depth} - ${count}) | 0;`);
      return;
    }
    const pending = Math.min(count, this.#pending.length);
    this.#pending.length -= pending;
    this.#popped += count - pending;
  }

  write({ kind, index }: Site, value: Held): void {
    const held = this.#packer.fixed(converted(this.#packer, this.#type, value));
    if (kind === "push") this.#pending.push(held);
    else if (this.#isPending(index)) this.#pending[this.#pending.length - 1 - index] = held;
    else this.#script.line(`${this.#cell(index)} = ${this.#packer.plainOf(held)};`);
  }

  #settle(): void {
    this.flush();
    this.reset();
  }

  #isPending(position: number | string): position is number {
    return typeof position === "number" && position < this.#pending.length;
  }

  #at(position: number | string): Held {
    if (this.#isPending(position)) return this.#pending[this.#pending.length - 1 - position]!;
    return plain(this.#script.hold(this.#cell(position)));
  }

  #cell(position: number | string): string {
    if (typeof position === "number") {
      const offset = this.#pending.length - this.#popped - 1 - position;
      return `${this.cells}[${plus(this.depth, offset)}]`;
    }
    this.#settle();
    return `${this.cells}[${this.depth} - 1 - ${position}]`;
  }
}
