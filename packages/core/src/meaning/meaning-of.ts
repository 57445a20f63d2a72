import type { Operation } from "../interfaces/code.ts";
import type { Behaviour } from "../interfaces/instruction.ts";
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

/** What a behaviour's operations have in common. */
interface Signature {
  readonly isa: Isa;
  /** Behaviours that trace alike have the same one. */
  readonly key: string;
  readonly areTyped: readonly boolean[];
  readonly isTraced: boolean;
}

const signatures = new WeakMap<Behaviour, Signature>();

function signatureOf(isa: Isa, operation: Operation): Signature {
  const { behaviour } = operation;
  const known = signatures.get(behaviour);
  if (known?.isa === isa) return known;
  const places = [...behaviour.reads, ...behaviour.writes]
    .map(
      ({ place }) =>
        `${place.kind}:${idOf(place.type)}:${"storage" in place ? idOf(place.storage) : ""}`,
    )
    .join();
  const signature = {
    isa,
    key: `${idOf(behaviour.run)} ${places}`,
    areTyped: readTypesOf(isa, operation).map(Boolean),
    isTraced: isTyped(behaviour) || !behaviour.run,
  };
  signatures.set(behaviour, signature);
  return signature;
}

/** Names all that tracing depends on. */
function keyOf(isa: Isa, operation: Operation): string {
  const { behaviour, reads, weighed, flow } = operation;
  const { key: common, areTyped, isTraced } = signatureOf(isa, operation);
  let key = `${common} ${flow}`;
  weighed.forEach(({ name }) => (key += ` ${name}=${idOf(behaviour.counters[name] as object)}`));
  reads.forEach((access, i) => {
    key += ` ${areTyped[i] ? lengthOf(access) : isTraced ? nameOf(access.value) : ""}`;
  });
  return key;
}

function nameOf(value: unknown): string {
  if (Object(value) === value) return `#${idOf(value as object)}`;
  if (typeof value === "string") return JSON.stringify(value);
  return Object.is(value, -0) ? "-0" : `${typeof value}:${String(value)}`;
}
