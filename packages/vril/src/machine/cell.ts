import type { ValueType } from "../values/types.ts";

export const SCALAR: readonly number[] = [];

/** The elements of an array. They live for as long as the array's cell or a view holds them. */
export interface Block {
  readonly type: ValueType;
  readonly address: number;
  readonly count: number;
  holders: number;
}

/** A register, a variable or an immediate. Only `Memory` changes its storage. */
export class Cell {
  /** As the program spells it. */
  readonly name: string;
  /** Eight bytes of the heap that hold the value while the cell is a scalar of its own. */
  readonly home: number;
  /** Absent while the cell is unallocated. */
  type: ValueType | undefined = undefined;
  shape = SCALAR;
  count = 0;
  /** Where the first element is: at home, in an array of its own or, for a view, in another's. */
  address = 0;
  /** What it holds, if it is an array or a view. */
  block: Block | undefined = undefined;
  readOnly = false;
  /** The cell at the end of the links. It is kept up to date, so a long chain costs nothing to use. */
  target: Cell = this;
  #link: Cell | undefined;
  /** The cells that are linked straight to this one. */
  #followers: Set<Cell> | undefined;

  constructor(name: string, home: number) {
    this.name = name;
    this.home = home;
  }

  get isArray(): boolean {
    return this.shape.length > 0;
  }

  get isLinked(): boolean {
    return this.#link !== undefined;
  }

  /** From now on, whatever is done to this cell is done to `other`. Undefined cuts the link. */
  linkTo(other: Cell | undefined): void {
    if (other === this.#link) return;
    if (this.#link) this.#link.#followers!.delete(this);
    if (other) (other.#followers ??= new Set()).add(this);
    this.#link = other;
    this.target = other?.target ?? this;
    for (const cell of this.followers()) cell.target = this.target;
  }

  /** All the cells whose links lead through this one. */
  followers(): readonly Cell[] {
    if (!this.#followers) return NO_CELLS;
    const found = [...this.#followers];
    for (const cell of found)
      for (const follower of cell.#followers ?? NO_CELLS) found.push(follower);
    return found;
  }
}

const NO_CELLS: readonly Cell[] = [];
