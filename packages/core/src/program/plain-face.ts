/** Lets an ISA move to typed values while its variants go on seeing plain ones. */
import { effect } from "../describe/effects.ts";
import type { Place, Read, Write } from "../interfaces/effects.ts";
import type { Behaviour, Op } from "../interfaces/instruction.ts";
import { isTyped, plainFunctionsOf } from "./typed.ts";

/** By the list of reads, which a face keeps when it is spread. */
const faces = new WeakMap<object, { face: Behaviour; typed: Behaviour }>();

/**
 * The same instructions, with reads, counters and a `run` that deal in plain values. So a variant that
 * spreads one and replaces or calls its `run` sees what storage holds. One that is left as it is still
 * runs and compiles on typed values. It is for instructions that are typed only through `as` and `of`.
 */
export function withPlainFaces(instructions: Readonly<Record<string, Op>>): Record<string, Op> {
  const entries = Object.entries(instructions).map(([name, typed]): [string, Op] => {
    if (!isTyped(typed)) return [name, typed];
    const functions = plainFunctionsOf(typed);
    const counters = Object.entries(typed.counters).map(
      ([key, counter]) =>
        [key, typeof counter === "function" ? functions.counter(counter) : counter] as const,
    );
    const face: Op = {
      ...typed,
      reads: typed.reads.map(untyped),
      writes: typed.writes.map(untyped),
      counters: Object.fromEntries(counters),
      run: functions.run,
    };
    faces.set(face.reads, { face, typed });
    return [name, face];
  });
  return Object.fromEntries(entries);
}

function untyped<E extends Read | Write>(typed: E): E {
  const { type, operand, ...place } = typed.place;
  return type ? ((operand ?? effect(place as Place)) as unknown as E) : typed;
}

/** The typed behaviour behind a plain face, unless a variant has changed what the face does. */
export function behindFace(behaviour: Behaviour): Behaviour {
  const found = faces.get(behaviour.reads);
  const parts = ["reads", "writes", "flow", "counters", "run"] as const;
  return found && parts.every((part) => found.face[part] === behaviour[part])
    ? found.typed
    : behaviour;
}
