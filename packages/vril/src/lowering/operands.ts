import { f64, i32, i64, mem } from "#wasm";
import type { Body, Emitter, Expr, I32, Place } from "#wasm";
import type { Analysis } from "../analysis/analyse.ts";
import { isBoxed } from "../analysis/residence.ts";
import type { Scalar, ValueType } from "../values/types.ts";
import { ANY_RANK, HEADER, kindCode, type Layout } from "../machine/layout.ts";
import type { Machine } from "../machine/machine.ts";
import type { Unit } from "./unit.ts";

export const WASM_TYPE = { int: i64, float: f64, bool: i32 };
const ELEMENT = { int: mem.i64, float: mem.f64, bool: mem.u8, string: mem.i64 };

export function element(type: ValueType, address: I32 | number): Place {
  return ELEMENT[type](address);
}

export function literal(value: Scalar): Expr {
  return typeof value === "bigint"
    ? i64(value)
    : typeof value === "number"
      ? f64(value)
      : i32(Number(value));
}

/** Reaches the cells of a statement, wherever the analysis has put them. */
export class Operands {
  readonly f: Body;
  /** Leaves for the slow path unless `condition` holds. Nothing may have been changed yet. */
  readonly guard: (condition: I32) => void;
  readonly #analysis: Analysis;
  readonly #layout: Layout;
  readonly #variable: (cell: number) => Place;
  /** While it is set, writes to registers are held back here. */
  #pending: Map<number, Expr> | undefined;

  constructor(code: Emitter<Machine>, unit: Unit, guard: (condition: I32) => void) {
    this.f = code.f;
    this.guard = guard;
    this.#analysis = unit.analysis;
    this.#layout = unit.layout;
    this.#variable = (cell) => code.local(unit.variables[cell]!);
  }

  isBoxed(cell: number): boolean {
    return isBoxed(this.#analysis.facts[cell]!);
  }

  /** The address of a boxed cell's header. */
  header(cell: number): I32 {
    const linked = this.#analysis.facts[cell]!.residence === "link";
    return linked ? this.pointer(cell) : i32(this.#layout.header(cell));
  }

  field(cell: number, name: keyof typeof HEADER, index = 0): I32 {
    return mem.i32(this.header(cell), HEADER[name] + 4 * index);
  }

  /** Guards the type and rank of an array, unless they are proved. It may still be unallocated. */
  expectArray(cell: number, type: ValueType, rank?: number): void {
    const known = this.#analysis.facts[cell]!;
    if (known.type !== undefined && known.rank !== undefined) return;
    const kind = this.field(cell, "kind");
    if (rank !== undefined) this.guard(kind.eq(kindCode(type, rank)));
    else this.guard(kind.and(ANY_RANK).eq(kindCode(type, 1) & ANY_RANK));
  }

  /** The variable of a pointer or a link. */
  pointer(cell: number): Place<"i32"> {
    return this.#variable(cell) as Place<"i32">;
  }

  /** The address of a scalar that is not in a register. */
  address(cell: number, type: ValueType): I32 {
    if (this.#analysis.facts[cell]!.residence === "pointer") return this.pointer(cell);
    if (!this.isBoxed(cell)) return i32(this.#layout.home(cell));
    this.guard(this.field(cell, "kind").eq(kindCode(type, 0)));
    return this.field(cell, "address");
  }

  read(cell: number, type: ValueType): Expr {
    const { constant } = this.#analysis.listing.cells[cell]!;
    if (constant && type !== "string") return literal(constant.value);
    return this.#pending?.get(cell) ?? this.#place(cell, type);
  }

  write(cell: number, type: ValueType, value: Expr): void {
    if (this.#pending) this.#pending.set(cell, this.f.let(value));
    else this.f.set(this.#place(cell, type), value);
  }

  /** Holds back the writes that follow, so that a later guard may still fail. Returns their commit. */
  speculate(): () => void {
    const pending = (this.#pending = new Map<number, Expr>());
    return () => {
      this.#pending = undefined;
      for (const [cell, value] of pending) this.f.set(this.#variable(cell), value);
    };
  }

  /** Leaves a cell's variable in its home, for the host. */
  spill(cell: number): void {
    this.f.set(this.#home(cell), this.#variable(cell));
  }

  reload(cell: number): void {
    this.f.set(this.#variable(cell), this.#home(cell));
  }

  #home(cell: number): Place {
    const { residence, type } = this.#analysis.facts[cell]!;
    const address = this.#layout.home(cell);
    return residence === "register" ? element(type!, address) : mem.i32(address);
  }

  #place(cell: number, type: ValueType): Place {
    if (this.#analysis.facts[cell]!.residence === "register") return this.#variable(cell);
    return element(type, this.address(cell, type));
  }
}
