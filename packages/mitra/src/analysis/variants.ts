/** The typing rule of an instruction that a variant of Mitra adds or overrides. */
import { operandOf, type Instruction, type Operand } from "#core";
import { belt } from "../instructions/machine.ts";
import { integer, typeOf, type Item } from "../values/item.ts";
import type { Type } from "../values/types.ts";
import type { Entry } from "./listing.ts";
import { signatureOf, type Kind } from "./signatures.ts";

/**
 * A position operand that is named `s` takes a slice, and any other an integer. The results' types
 * are learnt by running the instruction on one value of each operand's type.
 */
export function changedEntryOf(instruction: Instruction): Entry {
  const { name, reads, writes } = instruction.definition;
  const indexes = reads.flatMap(({ place }) =>
    place.kind === "at" && place.storage === belt ? [place.index] : [],
  );
  const takes = indexes.map((index): Kind =>
    typeof index === "object" && index.name === "s" ? "slice" : "integer",
  );
  const positions = indexes.map((index) =>
    Number(typeof index === "object" ? operandOf(instruction, index as Operand) : index),
  );
  const pushes = writes.flatMap(({ place }, result) =>
    place.kind === "push" && place.storage === belt ? [result] : [],
  );
  // One that reads the context cannot be tried, and most likely gives what it did in Mitra.
  const old = signatureOf(name);
  const oldRules = old.takes.join() === takes.join() ? old.gives : [];
  const gives = pushes.map(
    (result, i) => (types: readonly Type[]) =>
      tryOut(instruction, types, result) ?? oldRules[i]?.(types) ?? "i64",
  );
  const immediate = instruction.operands.findLast((value) => typeof value === "number") ?? 0;
  return { name, positions, immediate, signature: { takes, gives } };
}

/** The type of one result, unless the instruction needs a machine or traps on these values. */
function tryOut(
  instruction: Instruction,
  types: readonly Type[],
  result: number,
): Type | undefined {
  const { reads, run } = instruction.definition;
  const samples = types.map(sampleOf);
  const values: unknown[] = [];
  for (const read of reads) {
    const { place } = read;
    if (place.kind === "at" && place.storage === belt) values.push(samples.shift());
    else if (place.kind === "operand") values.push(operandOf(instruction, read as Operand));
    else if (place.kind === "constant") values.push(place.value);
    else return undefined;
  }
  try {
    const given = run ? run(...(values as never[])) : values;
    return typeOf((Array.isArray(given) ? given[result] : given) as Item);
  } catch {
    return undefined;
  }
}

function sampleOf(type: Type): Item {
  if (type !== "slice") return integer(type, 1n);
  return { type, memory: new DataView(new ArrayBuffer(64)), start: 0, length: 64, writable: true };
}
