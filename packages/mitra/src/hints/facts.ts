import type { Instruction, Machine } from "#core";
import { Conflict } from "../analysis/facts.ts";
import type { Analysis } from "../analysis/types.ts";
import { belt } from "../instructions/machine.ts";
import { typeOf } from "../values/item.ts";

/** Every belt position that the verifier calls usable holds an item of the type that it inferred. */
export function belies(machine: Machine, facts: unknown, next: Instruction): string | undefined {
  const inferred = (facts as Analysis).before[next.index];
  if (!inferred) return "the verifier holds that this is never reached";
  const items = machine.of(belt).slice();
  for (const [at, type] of inferred.belt.entries()) {
    const held = typeOf(items[at]!);
    if (type instanceof Conflict || type === held) continue;
    return `position <${at}> holds a value of type ${held}, not ${type}`;
  }
  return undefined;
}
