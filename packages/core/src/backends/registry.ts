import { isLarge } from "../codec/program.ts";
import type { Backend } from "../interfaces/backend.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Program } from "../interfaces/program.ts";
import { link } from "../program/link.ts";
import { verify } from "../program/verify.ts";
import { quote, Rejection } from "../text/diagnostic.ts";
import { didYouMean } from "../text/suggest.ts";
import { closureBackend } from "./closure.ts";
import { jitBackend } from "./jit/jit.ts";
import { referenceBackend } from "./reference.ts";
import { superBackend } from "./switch/super.ts";
import { switchBackend } from "./switch/switch.ts";

const EVERY_ISA = [jitBackend, superBackend(), switchBackend, closureBackend, referenceBackend];

/** The backends that can be named for an ISA, fastest first. */
export function backendsOf(isa: Isa): readonly Backend[] {
  return [...(isa.backends ?? []).map(withFallback), ...EVERY_ISA];
}

const completed = new WeakMap<Backend, Backend>();

/** An ISA's own backend refuses the programs of a variant, and something must then run them. */
function withFallback(backend: Backend): Backend {
  if (backend.fallback) return backend;
  if (!completed.has(backend)) completed.set(backend, { ...backend, fallback: jitBackend });
  return completed.get(backend)!;
}

/** The backend that `choice` is or names, or else the fastest. Throws a `Rejection`. */
export function backendFor(isa: Isa, choice?: string | Backend): Backend {
  if (typeof choice === "object") return choice;
  const backends = backendsOf(isa);
  const found = backends.find(({ name }) => choice === undefined || name === choice);
  if (found) return found;
  const names = backends.map(({ name }) => name);
  const hint = didYouMean(choice!, names) ?? `it has ${names.join(", ")}`;
  throw new Rejection([{ message: `${isa.id} has no backend ${quote(choice!)}`, hint }]);
}

/** The quickest way to run a program once. If no instruction can run twice, compiling cannot pay. */
export function oneShotBackend(program: Program): Backend {
  if (program.image) return backendFor(program.isa);
  const { behaviours, targets } = link(program, verify(program), false);
  const repeats = behaviours.some(
    ({ flow }, pc) =>
      flow.kind === "indirect" || flow.kind === "call" || (targets[pc] ?? Infinity) <= pc,
  );
  if (!repeats) return closureBackend;
  return isLarge(program) ? jitBackend : backendFor(program.isa);
}
