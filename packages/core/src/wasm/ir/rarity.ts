/** An engine that knows which branches are seldom taken keeps their code, and their spills, out of loops. */
import type { Body } from "./body.ts";
import type { Operand } from "./expression.ts";
import type { Label } from "./statement.ts";

const rare = new WeakSet<Label>();

/** Whether a branch to this label is seldom taken, or this `if` seldom entered. */
export function isRare(label: Label): boolean {
  return rare.has(label);
}

export function asRare(label: Label): Label {
  rare.add(label);
  return label;
}

/** As `f.if`, for a condition that seldom holds. */
export function ifRarely(f: Body, condition: Operand<"i32">, then: () => void): void {
  asRare(f.openIf(condition));
  then();
  f.end();
}
