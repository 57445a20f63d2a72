import type { Syntax } from "#core";
import { operandDirectives, idPrologue } from "./operands.ts";
import { registerDirectives, registerPrologue } from "./registers.ts";

/** The body of a `devil!()` macro: a stream of words, in which lines mean nothing. */
export const syntax: Syntax = {
  comments: ["//"],
  statementEnd: "operands",
  labels: false,
  layout: (operands) => operands.map(({ name }) => ` {${name}}`).join(""),
  macros: { ...operandDirectives, ...registerDirectives },
  prologue: (program) => [...idPrologue(program), ...registerPrologue(program)],
};
