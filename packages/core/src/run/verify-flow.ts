import { referenceBackend } from "../backends/reference.ts";
import { findingsOf, type FlowFindings } from "../flow/findings.ts";
import type { Program } from "../interfaces/program.ts";
import { Stack } from "../state/stores.ts";
import { starterOf } from "./prepare.ts";

/**
 * Follows every path through a program, for its stacks' heights and its faults of flow. The input
 * matters only to an ISA whose `boot` fills a stack. Throws a `Rejection` if the ISA's `verify` does.
 */
export function verifyFlow(program: Program, { input }: { input?: unknown } = {}): FlowFindings {
  const { isa } = program;
  const hasStack = Object.values(isa.storage).some(({ kind }) => kind === "stack");
  if (!isa.boot || !hasStack) return findingsOf(program, () => 0);

  const execution = starterOf(program, { backend: referenceBackend })({ input });
  const [booted] = execution.status === "running" ? execution.frames : [];
  try {
    return findingsOf(program, (name) => {
      const stack = booted?.of(isa.storage[name]!);
      return stack instanceof Stack ? stack.depth : NaN;
    });
  } finally {
    execution.abandon();
  }
}
