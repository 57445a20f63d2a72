import { assemble, decode, Rejection, type Diagnostic, type Isa, type Program } from "#core";
import { registerCountOf } from "../syntax/registers.ts";
import { isRust } from "../syntax/rust.ts";
import type { CodeEntry, Entry } from "./store.ts";

/** Stored code, ready to be called. */
export interface Routine {
  /** Such as `code 200`: the report's `unit`. */
  readonly name: string;
  readonly program: Program;
  readonly registerCount: number;
}

type Constants = Readonly<Record<string, string>>;

const ENOUGH_FAULTS = 20;

/** Backends cache their work by `Program`, so runs on the same entry must get the same one. */
const cache = new WeakMap<CodeEntry, Map<Isa, Routine & { constants: Constants }>>();

/** So that runs on one checked input, which never changes, need not look through it each time. */
const latest = new WeakMap<
  ReadonlyMap<bigint, Entry>,
  { isa: Isa; constants: Constants; routines: ReadonlyMap<bigint, Routine> }
>();

/** Loads every code entry, called or not. Throws a `Rejection` if any is faulty. */
export function routinesOf(
  isa: Isa,
  entries: ReadonlyMap<bigint, Entry>,
  constants: Constants,
): ReadonlyMap<bigint, Routine> {
  const known = latest.get(entries);
  if (known?.isa === isa && known.constants === constants) return known.routines;
  const routines = new Map<bigint, Routine>();
  const faults: Diagnostic[] = [];
  for (const [id, entry] of entries) {
    if (entry.kind !== "code" || faults.length >= ENOUGH_FAULTS) continue;
    try {
      routines.set(id, routineOf(isa, `code ${id}`, entry, constants));
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      faults.push(...error.diagnostics);
    }
  }
  if (faults.length > 0) throw new Rejection(faults);
  latest.set(entries, { isa, constants, routines });
  return routines;
}

function routineOf(isa: Isa, name: string, entry: CodeEntry, constants: Constants): Routine {
  if (!cache.has(entry)) cache.set(entry, new Map());
  const byIsa = cache.get(entry)!;
  const [{ code }, known] = [entry, byIsa.get(isa)];
  if (known?.constants === constants && known.name === name) return known;
  const program =
    typeof code === "string"
      ? assemble(isa, code, { file: name, constants, language: isRust(code) ? "rust" : undefined })
      : decode(isa, code, name);
  const routine = { name, program, registerCount: registerCountOf(program), constants };
  byIsa.set(isa, routine);
  return routine;
}
