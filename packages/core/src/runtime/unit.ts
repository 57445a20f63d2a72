import type { Backend, Unit } from "../interfaces/backend.ts";
import type { Code } from "../interfaces/code.ts";
import type { Tariff } from "../interfaces/gas.ts";
import type { Program } from "../interfaces/program.ts";
import { codeOf } from "../program/code.ts";
import { Rejection } from "../text/diagnostic.ts";

/** Verifies and links a program, and offers it to a backend and then to its fallbacks. */
export function compileUnit(program: Program, first: Backend, tariff: Tariff | undefined): Unit {
  const notes: string[] = [];
  let code: Code | undefined;
  for (let backend: Backend | undefined = first; backend; backend = backend.fallback) {
    const { optimised, specialised = optimised } = backend;
    if (code?.optimised !== optimised || code.specialised !== specialised) {
      code = codeOf(program, optimised, tariff, specialised);
    }
    const engine = backend.compile(code);
    if ("run" in engine) return { code, engine, backend, notes };
    notes.push(`${backend.name} cannot run this program: ${engine.refusal}`);
  }
  throw new Rejection(notes.map((message) => ({ message })));
}
