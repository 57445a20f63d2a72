import type { Isa } from "../interfaces/isa.ts";
import type { Program } from "../interfaces/program.ts";
import { verify as verifyDeclared } from "../program/verify.ts";
import { Rejection } from "../text/diagnostic.ts";
import { findingsOf } from "./findings.ts";

const passed = new WeakSet<Program>();

/** Checks a program as the core and its ISA ask. Throws a `Rejection`, or gives the ISA's facts. */
export function verify<I extends Isa>(program: Program<I>): ReturnType<typeof verifyDeclared<I>> {
  const facts = verifyDeclared(program);
  const { isa } = program;
  if (isa.rejects && !passed.has(program)) {
    // What `boot` pushes may depend on the input, which is not known yet.
    const { faults } = findingsOf(program, () => (isa.boot ? NaN : 0), isa.rejects);
    if (faults.length > 0) throw new Rejection(faults);
    passed.add(program);
  }
  return facts;
}
