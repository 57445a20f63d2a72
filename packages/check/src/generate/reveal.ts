import type { Machine } from "#core";
import { endOf, type Grown, type Soil } from "./grower.ts";
import { draftFrom } from "./hints.ts";
import { probeProgram } from "./probe.ts";

/** A program that halts, with what the hints add to show its results. No value can be wrong unseen. */
export function revealed(
  { hints, survey, attempt }: Pick<Soil, "hints" | "survey" | "attempt">,
  grown: Grown,
): Grown {
  const { draft, input, run } = grown;
  if (!hints?.reveal || run.report.trap) return grown;
  let machine: Machine | undefined;
  probeProgram(run.program, input, undefined, (frame) => (machine ??= frame));
  if (!machine) return grown;
  const ending = draftFrom(survey.isa, hints.reveal(machine), input);
  const at = Math.min(endOf(draft), draft.length - survey.frame.tail.length);
  const sample = { draft: draft.toSpliced(at, 0, ...ending), input };
  const longer = attempt(sample);
  return longer?.report.status === "halted" ? { ...sample, run: longer } : grown;
}
