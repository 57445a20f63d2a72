/** The way from compiled code to the interpreter, which is what raises every fault of a cell. */
import type { Emitter } from "#wasm";
import { isBoxed } from "../analysis/residence.ts";
import type { Machine } from "../machine/machine.ts";
import { NONE, RESHAPERS, type Statement } from "../program/listing.ts";
import * as bridge from "./bridge.ts";
import { hasStrings } from "./forms.ts";
import { Operands } from "./operands.ts";
import type { Unit } from "./unit.ts";

/** Emits `fast`, whose guards lead to `interpret`. */
export function guarded(
  code: Emitter<Machine>,
  unit: Unit,
  statement: Statement,
  fast: (cells: Operands) => void,
  step?: () => void,
): void {
  const { f } = code;
  const { op, out, ins } = statement;
  const { facts } = unit.analysis;
  const scalars = op.endsWith("ELM") ? [out, ...ins.slice(1)] : [out, ...ins];
  const guards = op.endsWith("ELM") || op === "DIV" || op === "REM";
  const recovers =
    op === "CALLX" ||
    hasStrings(statement) ||
    scalars.some((cell) => cell !== NONE && isBoxed(facts[cell]!));
  if (!recovers && !guards) {
    fast(new Operands(code, unit, () => undefined));
    return;
  }
  f.block("done", (done) => {
    let taken = false as boolean;
    f.block("slow", (slow) => {
      fast(
        new Operands(code, unit, (condition) => {
          taken = true;
          f.brIf(slow, condition.eqz());
        }),
      );
      if (taken) f.br(done);
    });
    if (!taken) return;
    interpret(code, unit, statement, step);
    // All that can be wrong with proved numbers is an index or a divisor, and that is a trap.
    if (!recovers) f.unreachable();
  });
}

/** Has the interpreter run a statement, on cells that stand for its variables. A branch gives its own `step`. */
export function interpret(
  code: Emitter<Machine>,
  unit: Unit,
  statement: Statement,
  step?: () => void,
): void {
  const { f } = code;
  const { analysis, variables } = unit;
  const { op, out, ins } = statement;
  const cells = new Operands(code, unit, () => undefined);
  const held = [...new Set([out, ...ins])].filter((cell) => variables[cell]);
  const replaced = op === "REFPOP" || (op === "REFELM" && !isBoxed(analysis.facts[out]!));
  for (const cell of held) {
    if (cell !== out || !replaced || ins.includes(out)) cells.spill(cell);
  }
  if (
    held.some((cell) => analysis.facts[cell]!.residence !== "register" || analysis.standsIn[cell])
  ) {
    code.host(({ context: m }) => {
      bridge.enter(m, analysis, statement);
    });
  }
  if (step) step();
  else code.interpret();
  if (out === NONE) return;
  const { residence } = analysis.facts[out]!;
  const moves = isBoxed(analysis.facts[out]!) ? RESHAPERS.has(op) : op === "REFELM";
  if (moves) {
    code.host(({ context: m }) => {
      bridge.leave(m, analysis, statement);
    });
  }
  if (op === "REFPOP") f.set(code.local(variables[out]!), code.local(variables[ins[0]!]!));
  else if (residence === "register" || replaced) cells.reload(out);
}
