/** The functions that end a program. */
import { fault } from "../faults.ts";
import type { Callee } from "../host/call.ts";
import { signatureOf } from "../host/signature.ts";
import { excerpt } from "../syntax/literals.ts";

export const termination: readonly Callee[] = [
  { ...signatureOf("exit", []), work: {}, halts: true, run: () => undefined },
  {
    ...signatureOf("exit", ["int"]),
    work: {},
    halts: true,
    run(m, [status]) {
      m.exitStatus = m.scalar(status!, "int");
      return undefined;
    },
  },
  {
    ...signatureOf("error", ["string"]),
    work: {},
    run: (m, [message]) => fault("ScriptError", excerpt(m.scalar(message!, "string"))),
  },
  // The specification declares the first, and the compiler imports the second.
  ...["bool", "bool[]...[]"].map((parameter): Callee => ({
    ...signatureOf("assert", [parameter]),
    work: {},
    run: (m, [condition]) =>
      m.scalar(condition!, "bool")
        ? undefined
        : fault("AssertionFailed", "the condition of `assert` is false"),
  })),
];
