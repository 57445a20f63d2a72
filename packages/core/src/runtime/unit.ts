import { verify } from "../flow/verify.ts";
import type { Backend, Unit } from "../interfaces/backend.ts";
import type { Code } from "../interfaces/code.ts";
import type { Tariff } from "../interfaces/gas.ts";
import type { Program } from "../interfaces/program.ts";
import { codeOf } from "../program/code.ts";
import { fragmentCode } from "../program/fragment.ts";
import { Rejection } from "../text/diagnostic.ts";

/** Verifies and links a program, and offers it to a backend and then to its fallbacks. */
export function compileUnit(program: Program, first: Backend, tariff: Tariff | undefined): Unit {
  verify(program);
  let code: Code | undefined;
  const unit = offer(first, ({ optimised, specialised = optimised }) => {
    if (code?.optimised !== optimised || code.specialised !== specialised) {
      code = codeOf(program, optimised, tariff, specialised);
    }
    return code;
  });
  return program.image
    ? { ...unit, engine: { run: () => undefined, listing: () => listingOf(unit) } }
    : unit;
}

/** The same for code that is ready, such as a fragment. */
export function compileCode(code: Code, first: Backend): Unit {
  return offer(first, () => code);
}

/** What a backend would make of an image's listing, if that were all one fragment. */
function listingOf({ code, backend }: Unit): string {
  const { instructions, bytes } = code.program;
  if (instructions.length === 0) return "";
  return compileCode(fragmentCode(code, instructions, bytes), backend).engine.listing?.() ?? "";
}

function offer(first: Backend, codeFor: (backend: Backend) => Code): Unit {
  const notes: string[] = [];
  for (let backend: Backend | undefined = first; backend; backend = backend.fallback) {
    const code = codeFor(backend);
    const engine = backend.compile(code);
    if ("run" in engine) return { code, engine, backend, notes };
    notes.push(`${backend.name} cannot run this program: ${engine.refusal}`);
  }
  throw new Rejection(notes.map((message) => ({ message })));
}
