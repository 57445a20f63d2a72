import type { Operation } from "../interfaces/code.ts";
import type { Isa } from "../interfaces/isa.ts";
import { isTyped } from "../program/typed.ts";
import { idOf } from "../values/identity.ts";
import type { Meaning } from "./meaning.ts";
import { lengthOf, readTypesOf, trace } from "./trace.ts";

/** An operand that has no type is known while tracing, so each of its values has a meaning. */
const MEANINGS_KEPT = 4096;

const meaningsByIsa = new WeakMap<Isa, Map<string, Meaning>>();

/**
 * What an operation computes. Operations that differ only in their registers, their positions and
 * their typed operands get the same object. Throws if `run` is not pure.
 */
export function meaningOf(isa: Isa, operation: Operation): Meaning {
  let meanings = meaningsByIsa.get(isa);
  if (!meanings || meanings.size === MEANINGS_KEPT)
    meaningsByIsa.set(isa, (meanings = new Map<string, Meaning>()));
  const key = keyOf(isa, operation);
  let meaning = meanings.get(key);
  if (!meaning) meanings.set(key, (meaning = trace(isa, operation)));
  return meaning;
}

/** Names all that tracing depends on. */
function keyOf(isa: Isa, operation: Operation): string {
  const { behaviour, reads, weighed, flow } = operation;
  const types = readTypesOf(isa, operation);
  const isTraced = isTyped(behaviour) || !behaviour.run;
  let key = `${idOf(behaviour.run)} ${flow}`;
  for (const { name } of weighed) key += ` ${name}=${idOf(behaviour.counters[name] as object)}`;
  for (const { place } of [...behaviour.reads, ...behaviour.writes]) {
    key += ` ${place.kind}:${idOf(place.type)}:${"storage" in place ? idOf(place.storage) : ""}`;
  }
  reads.forEach((access, i) => {
    key += ` ${types[i] ? lengthOf(access) : isTraced ? nameOf(access.value) : ""}`;
  });
  return key;
}

function nameOf(value: unknown): string {
  if (Object(value) === value) return `#${idOf(value as object)}`;
  if (typeof value === "string") return JSON.stringify(value);
  return Object.is(value, -0) ? "-0" : `${typeof value}:${String(value)}`;
}
