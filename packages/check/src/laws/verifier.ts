import { defineBackend, prepare, type Isa } from "#core";
import type { Hints } from "../generate/hints.ts";
import { checked, LIMITS, probe, STILL, type Probe, type Sample } from "../generate/probe.ts";
import { smallerSamples } from "../shrink/sample.ts";
import { exhibitOf, mapped, type Claim, type Law } from "./law.ts";

export const verifier: Law = {
  doc: "A program that verifies meets no trap in `ruledOut`, and bears out the verifier's facts.",
  *claims({ isa, hints, grown }) {
    // The generator keeps few of the edits that trap, but each of them did verify.
    const { rejects } = grown();
    const suspects = rejects.filter(
      ({ run }, i) =>
        (hints?.belies !== undefined && i === rejects.length - 1) ||
        isa.ruledOut?.includes(run.report.trap!.code),
    );
    for (const sample of [grown(), ...suspects]) yield isSound(isa, hints, sample);
  },
};

function isSound(isa: Isa, hints: Hints | undefined, sample: Sample): Claim {
  return {
    test() {
      const run = probe(isa, sample);
      const trap = run?.report.trap;
      if (trap && isa.ruledOut?.includes(trap.code)) {
        return `it verifies, yet traps ${trap.code}, which the verifier rules out: ${trap.message}`;
      }
      return run && hints?.belies && falseFact(run, sample.input, hints);
    },
    smaller: () => mapped(smallerSamples(sample), (smaller) => isSound(isa, hints, smaller)),
    exhibit: () => ({ ...exhibitOf(isa, sample), limits: LIMITS, expect: { status: "rejected" } }),
  };
}

/** Runs the program again, and asks the hints about the machine before each instruction. */
function falseFact({ program, report }: Probe, input: unknown, hints: Hints): string | undefined {
  let found: string | undefined;
  const backend = defineBackend({
    name: "reference",
    doc: "Holds the machine to the verifier's facts.",
    optimised: false,
    compile: ({ facts, operations }) => ({
      resumable: true,
      run(frame) {
        const { instruction } = operations[frame.pc]!;
        const fault = found === undefined ? hints.belies!(frame, facts, instruction) : undefined;
        const place = `${instruction.definition.name} at address ${instruction.address}`;
        if (fault !== undefined) found = `it verifies, yet before ${place}, ${fault}`;
      },
    }),
  });
  const limits = { ...LIMITS, steps: report.steps };
  const options = { input: checked(program.isa, input), limits, io: STILL, state: false };
  prepare(program, { backend }).run(options);
  return found;
}
