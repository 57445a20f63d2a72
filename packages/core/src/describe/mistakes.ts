import type { Place } from "../interfaces/effects.ts";
import type { Behaviour, Definition } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";
import { isDecided } from "./flow.ts";
import { behaviourShapeFault, formShapeFault, isaShapeFault } from "./shapes.ts";

/** A mistake in an ISA's description. It is its author's to mend, so it is no `Rejection`. */
export class Mistake extends Error {}

export function mistake(isa: Isa, instruction: string, what: string): Error {
  return new Mistake(`ISA ${isa.id}, instruction ${instruction}: ${what}`);
}

/** Checks an ISA and each of its instructions. */
export function checkIsa(isa: Isa): void {
  const fault = isaShapeFault(isa);
  if (fault !== undefined) throw new Error(`ISA ${isa.id}: ${fault}`);
  for (const definition of Object.values(isa.instructions)) {
    const fault = formShapeFault(definition);
    if (fault !== undefined) throw mistake(isa, definition.name, fault);
    checkBehaviour(isa, definition, definition);
  }
}

/** Checks what the types cannot: that `behaviour` makes sense for the instruction `definition`. */
export function checkBehaviour(isa: Isa, definition: Definition, behaviour: Behaviour): void {
  const fault = behaviourShapeFault(behaviour) ?? findFault(isa, definition, behaviour);
  if (fault !== undefined) throw mistake(isa, definition.name, fault);
}

function findFault(isa: Isa, definition: Definition, behaviour: Behaviour): string | undefined {
  const { reads, writes, flow, counters, run } = behaviour;
  const places = [...reads, ...writes].map((effect) => effect.place);

  const mentioned = [
    ...reads.map((read) => read.place.operand ?? read),
    ...places.flatMap(indexesOf),
    flow.target,
    ...Object.values(counters),
  ];
  for (const item of mentioned) {
    if (typeof item !== "object" || item.place.kind !== "operand") continue;
    if (!definition.operands.some((listed) => listed === item)) {
      return `it uses operand ${(item as { name?: string }).name ?? ""}, which is not in its operands`;
    }
  }
  if (flow.target && !flow.target.isLabel) return `its target ${flow.target.name} is not a label`;
  if (
    (flow.kind === "jump" || flow.kind === "branch") &&
    !flow.target &&
    !flow.toEnd &&
    !isa.link
  ) {
    return "its flow has no target, and the ISA has no link pass to set one";
  }

  const results = writes.length + Number(isDecided(flow.kind));
  if (!run && results > 0 && results !== reads.length) {
    return `without a run it must read as many values as it gives: ${reads.length}, not ${results}`;
  }
  for (const [i, { place }] of run ? [] : writes.entries()) {
    const [from, to] = [reads[i]!.place, place.type];
    const isKnown =
      !("storage" in from) && !["context", "host", "machine", "gas"].includes(from.kind);
    if (!to || from.type?.layout === to.layout || (isKnown && !from.type)) continue;
    if (!from.type && "storage" in place && !place.storage.valueType) continue;
    return `without a run it cannot turn ${from.type?.name ?? "a value that has no type"} into ${to.name}`;
  }
  if (flow.kind === "call" && writes.length > 0) return "a call of units cannot declare writes";

  for (const place of places) {
    if (!("storage" in place)) continue;
    // Behaviours that a pass puts in may bring storage of their own.
    if (behaviour === definition && !Object.values(isa.storage).includes(place.storage)) {
      return `it uses a ${place.storage.kind} that is not in the ISA's storage`;
    }
    // Only a stack has these rules, and a list of registers may be too long to compare in pairs.
    if (place.storage.kind !== "stack") continue;
    const kinds = places
      .filter((other) => "storage" in other && other.storage === place.storage)
      .map((other) => other.kind);
    if (place.kind === "whole" && kinds.length > 1) {
      return "it reads a whole stack, and so cannot also declare effects on it";
    }
    const overwrites = place.kind === "at" && writes.some((write) => write.place === place);
    if (overwrites && (kinds.includes("pop") || kinds.includes("take"))) {
      return "it cannot both pop a stack and write at a position in it";
    }
  }
  for (const [name, counter] of Object.entries(counters)) {
    if (typeof counter === "number" && !(Number.isSafeInteger(counter) && counter >= 0)) {
      return `counter ${name} is ${counter}, not a whole number`;
    }
  }
  for (const [name, counter] of Object.entries(definition.counters)) {
    if (typeof counter === "function" && !(name in counters)) {
      return `the behaviour put in its place must say what counter ${name} is`;
    }
  }
  return undefined;
}

type Mention = number | string | { readonly place: Place };

function indexesOf(place: Place): readonly Mention[] {
  if ("index" in place) return [place.index];
  if (!("keys" in place)) return [];
  return "place" in place.keys ? [place.keys] : place.keys;
}
