/** What no scene shows, such as a loop or a call, is looked for in random programs. */
import type { Isa } from "#core";
import { Dice } from "../generate/dice.ts";
import { generate } from "../generate/generator.ts";
import { draftFrom, type Hints } from "../generate/hints.ts";
import { probe, type Probe, type Sample } from "../generate/probe.ts";
import { Minimiser } from "../shrink/minimise.ts";
import { smallerSamples } from "../shrink/sample.ts";
import { isTypedIsa, waysTaken } from "../ways/coverage.ts";
import { instructionOfWay } from "../ways/sighting.ts";
import { outcomesOf, type Candidate } from "./selection.ts";

/** What the hints' own cases are named for. */
const EXAMPLES = "examples";
const PROGRAMS = 400;
const SHRINK_TRIES = 1500;
const LIMIT_TRAPS = ["StepLimit", "OutOfGas", "OutOfMemory"];

/** A shrunk program for each outcome of an instruction that is not in `facts`, which it adds to. */
export function minedCandidates(
  isa: Isa,
  hints: Hints | undefined,
  seed: number,
  facts: Set<string>,
): Candidate[] {
  const definitions = Object.values(isa.instructions);
  const unseen = definitions.filter(({ name }) => !facts.has(`${name} goes on`));
  const found: Candidate[] = [];
  const mine = (sample: Sample, run: Probe | undefined): void => {
    for (const [fact, instruction] of factsIn(sample, run)) {
      if (facts.has(fact)) continue;
      facts.add(fact);
      found.push({ instruction, sample: shrunk(isa, sample, fact), facts: [fact], details: [] });
    }
  };
  for (const { source, input } of hints?.examples ?? []) {
    const sample = { draft: draftFrom(isa, source, input), input };
    const run = probe(isa, sample);
    const shown = [...factsIn(sample, run).keys()];
    for (const fact of shown) facts.add(fact);
    found.push({ instruction: EXAMPLES, sample, facts: shown, details: [] });
  }
  for (let i = 0; i < PROGRAMS; i++) {
    const goal = i % 2 === 0 ? unseen[(i / 2) % unseen.length] : undefined;
    const generated = generate(isa, hints, Dice.seeded(seed, i), { goal });
    for (const grown of [generated, ...generated.rejects]) mine(grown, grown.run);
  }
  return found;
}

/** Each with its instruction. A run that traps has no state, and so shows only its trap. */
function factsIn({ input }: Sample, run: Probe | undefined): Map<string, string> {
  const trap = run?.report.trap;
  if (!run || LIMIT_TRAPS.includes(trap?.code ?? "")) return new Map();
  const outcomes = outcomesOf(run).map((fact, step): [string, string] => [
    fact,
    run.trace[step]!.definition.name,
  ]);
  const ways = isTypedIsa(run.program.isa) ? [...waysTaken(run.program, input, trap?.code)] : [];
  return new Map([
    ...outcomes.slice(trap ? -1 : 0),
    ...ways.map((name): [string, string] => [`way ${name}`, instructionOfWay(name)]),
  ]);
}

function shrunk(isa: Isa, sample: Sample, fact: string): Sample {
  const minimiser = new Minimiser(sample, smallerSamples);
  for (let tries = 0; tries < SHRINK_TRIES; tries++) {
    const next = minimiser.next();
    if (next.done) break;
    if (factsIn(next.value, probe(isa, next.value)).has(fact)) minimiser.accept(next.value);
  }
  return minimiser.best;
}
