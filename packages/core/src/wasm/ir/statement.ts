import type { Expr, PlaceTerm } from "./expression.ts";
import type { Func } from "./function.ts";

/** A branch to a loop's label starts its next round; a branch to any other leaves the construct. */
export interface Label {
  readonly kind: "block" | "loop" | "if";
  readonly name: string;
  /** How many constructs enclose this one. */
  readonly depth: number;
}

/**
 * A body is a flat list in which `open` and `end` bracket each construct, so no pass over it
 * recurses, however deep the nesting. `args` are evaluated in order before the statement acts.
 */
export type Statement = { readonly args: readonly Expr[] } & (
  | { readonly kind: "set"; readonly target: PlaceTerm }
  | { readonly kind: "open" | "br" | "brIf"; readonly label: Label }
  | { readonly kind: "brTable"; readonly labels: readonly Label[]; readonly otherwise: Label }
  | { readonly kind: "call"; readonly callee: Func; readonly results: readonly Expr[] }
  /** A call of the module's table, at the last of `args`. The callee has the type of `like`. */
  | { readonly kind: "callTable"; readonly like: Func; readonly results: readonly Expr[] | "tail" }
  /** Statements that `compact` has encoded, and how many more constructs they open than close. */
  | { readonly kind: "encoded"; readonly bytes: Uint8Array; readonly opens: number }
  | { readonly kind: "comment"; readonly text: string }
  | { readonly kind: "else" | "end" | "return" | "unreachable" | "copy" | "fill" }
);
