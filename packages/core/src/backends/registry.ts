import type { Backend } from "../interfaces/backend.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Program } from "../interfaces/program.ts";
import { quote, Rejection } from "../text/diagnostic.ts";
import { didYouMean } from "../text/suggest.ts";
import { closureBackend } from "./closure.ts";
import { jitBackend } from "./jit/jit.ts";
import { referenceBackend } from "./reference.ts";
import { superBackend } from "./switch/super.ts";
import { switchBackend } from "./switch/switch.ts";
import { isMostlyTyped } from "./tiers/climb.ts";
import { tieredBackend } from "./tiers/tiered.ts";
import { derivedWasmBackend } from "./wasm/wasm.ts";

const EVERY_ISA = [jitBackend, superBackend(), switchBackend, closureBackend, referenceBackend];

/** The backends that can be named for an ISA, fastest first. */
export function backendsOf(isa: Isa): readonly Backend[] {
  const own = (isa.backends ?? []).map(withFallback);
  if (own.some(({ name }) => name === derivedWasmBackend.name)) return [...own, ...EVERY_ISA];
  // WebAssembly that has to call out for most instructions is slower than any interpreter but `step`.
  return [...own, ...EVERY_ISA.toSpliced(isMostlyTyped(isa) ? 0 : -1, 0, derivedWasmBackend)];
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
  if (choice === tieredBackend.name) return tieredBackend;
  const backends = backendsOf(isa);
  const found = backends.find(({ name }) => choice === undefined || name === choice);
  if (found) return found;
  const names = backends.map(({ name }) => name);
  const hint = didYouMean(choice!, names) ?? `it has ${names.join(", ")}`;
  throw new Rejection([{ message: `${isa.id} has no backend ${quote(choice!)}`, hint }]);
}

/** The quickest way to run any program once: the default, which compiles only what gets hot. */
export function oneShotBackend(program: Program): Backend {
  return backendFor(program.isa, tieredBackend);
}
