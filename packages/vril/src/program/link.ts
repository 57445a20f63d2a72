/** Settles, for every backend, what follows from the names in a program. */
import {
  constant,
  halt,
  operandOf,
  type Behaviour,
  type Counter,
  type Instruction,
  type Linker,
  type Program,
} from "#core";
import { callCounters, callHost } from "../host/call.ts";
import { listed } from "../semantics/counters.ts";
import { LABELS } from "../syntax/operands.ts";
import type { Names, Statement } from "./listing.ts";

export function link({ instructions }: Program, { statements }: Names, linker: Linker): void {
  statements.forEach((statement, pc) => {
    const instruction = instructions[pc]!;
    if (statement.label !== undefined && statement.op !== "RET")
      linker.setTarget(pc, statement.target);
    const behaviour = linked(instruction, statement);
    if (behaviour !== instruction.definition) linker.replace(pc, behaviour);
  });
}

export function linked(instruction: Instruction, statement: Statement): Behaviour {
  const { definition } = instruction;
  let behaviour: Behaviour = definition;
  const counts = knownCounts(instruction, statement);
  if (counts) behaviour = { ...behaviour, counters: { ...behaviour.counters, ...counts } };
  if (statement.callee?.halts && definition.run === callHost)
    behaviour = { ...behaviour, flow: halt };
  const label = LABELS.find((operand) => definition.reads.includes(operand));
  if (label && statement.label !== undefined && statement.label !== operandOf(instruction, label)) {
    const reads = behaviour.reads.map((read) =>
      read === label ? constant(statement.label) : read,
    );
    behaviour = { ...behaviour, reads };
  }
  return behaviour;
}

/** The counters that are constants for this instruction. A constant costs a backend nothing. */
export function knownCounts(
  { definition: { counters }, operands }: Instruction,
  { callee }: Statement,
): Record<string, Counter> | undefined {
  if (counters.listed === listed) return { listed: listed(...operands) };
  if (!callee) return undefined;
  const known: Record<string, Counter> = {};
  for (const [name, counter] of Object.entries(callCounters)) {
    const work = callee.work[name as keyof typeof callCounters] ?? 0;
    if (counters[name] === counter && typeof work === "number") known[name] = work;
  }
  return known;
}
