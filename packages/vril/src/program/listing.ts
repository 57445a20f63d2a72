import type { Diagnostic } from "#core";
import type { Callee } from "../host/call.ts";
import type { Layout } from "../machine/layout.ts";
import type { Operator } from "../values/operator.ts";
import type { Scalar, ValueType } from "../values/types.ts";

/** Stands for an absent cell, block or routine. */
export const NONE = -1;

/** An instruction with its operands sorted by role. A cell is an index into `Listing.cells`. */
export interface Statement {
  readonly op: string;
  readonly type: ValueType | "void";
  /** The cell that it writes, allocates or links. */
  readonly out: number;
  readonly ins: readonly number[];
  /** Its label, shortened if it is long, and where that points. */
  readonly label: string | undefined;
  readonly target: number;
  /** What it does to each element, if it is element-wise and its type has that operation. */
  readonly operator: Operator | undefined;
  /** The function of a CALLX, and what that returns. */
  readonly callee: Callee | undefined;
  readonly returns: Kind | undefined;
}

export interface Kind {
  readonly type: ValueType;
  readonly rank: number;
  /** For a host function: with one of these, any `type` or any `rank` will do. */
  readonly anyType?: boolean;
  readonly anyRank?: boolean;
}

export interface CellInfo {
  readonly name: string;
  /** An immediate's value. */
  readonly constant?: { readonly type: ValueType; readonly value: Scalar };
  /** For a variable of the host: where it is imported, and the type that it is first used as. */
  imported?: { readonly at: Omit<Diagnostic, "message"> };
  usedAs?: ValueType;
}

/** A linked program, in the form that the analysis reads. */
export interface Listing {
  readonly statements: readonly Statement[];
  readonly cells: readonly CellInfo[];
}

/** What the names in a program stand for. */
export interface Names extends Listing {
  readonly indexes: ReadonlyMap<string, number>;
  readonly functions: ReadonlyMap<string, Callee>;
  readonly layout: Layout;
}

/** The instructions that give their output storage, without reading its contents. */
export const ALLOCATORS = new Set(["ALLOC", "ALLOCR", "ALLOCP"]);

/** The instructions that may give their output other storage, or take its storage away. */
export const RESHAPERS = new Set([...ALLOCATORS, "REFELM", "FREE", "CALLX", "EX"]);

/** How much code a statement makes, beside an ordinary one. A long list of operands makes more. */
export function sizeOf({ ins }: Statement): number {
  return 1 + (ins.length >> 2);
}

/** The instructions that use the cell on top of the stack. */
export const STACK_READERS = new Set(["ALLOCP", "MOVPOP", "REFPOP"]);
