import type { Instruction, Machine } from "#core";
import { analyse } from "../analysis/analyse.ts";
import { isBoxed } from "../analysis/residence.ts";
import { Unproved } from "../analysis/unproved.ts";
import type { Machine as Context } from "../machine/machine.ts";
import { NONE, type Names } from "../program/listing.ts";

/** Each name stands for its own cell, and each cell is of the kind that the analysis proved. */
export function belies(machine: Machine, facts: unknown, next: Instruction): string | undefined {
  const names = facts as Names;
  const { cells } = machine.context as Context;
  const { out, ins } = names.statements[next.index]!;
  const words = next.operands.flat();
  for (const index of out === NONE ? ins : [out, ...ins]) {
    const name = cells[index]?.name;
    if (!words.includes(name)) return `the verifier takes an operand for ${name ?? "no cell"}`;
  }

  const analysis = analyse(names);
  if (analysis instanceof Unproved) return undefined;
  if (!analysis.reached.includes(next.index))
    return "the analysis holds that this is never reached";
  for (const index of ins) {
    const [proved, { name, target }] = [analysis.facts[index]!, cells[index]!];
    if (target.type === undefined) continue;
    if ((proved.type ?? target.type) !== target.type) {
      return `${name} is of type ${target.type}, not ${proved.type!}`;
    }
    const rank = isBoxed(proved) ? (proved.rank ?? target.shape.length) : 0;
    if (rank !== target.shape.length) return `${name} has rank ${target.shape.length}, not ${rank}`;
  }
  return undefined;
}
