/**
 * Programs that are made to settle weights. Random programs seldom count much on any one instruction,
 * and a weight that was fitted on small counts mostly holds a fixed cost.
 */
import type { Breeder, Specimen } from "./breeder.ts";
import { enlargeInput, enlargeOperand } from "./mutations.ts";
import { MAX_WORK } from "./ordinary.ts";
import { enlargedSite, Sites, sitesOf, statementOf } from "./sites.ts";

/** A count this large for each run of an instruction shows its weight. */
const LARGE = 64;
/** How many programs with such a count are wanted for each weight. */
const WANTED = 8;
const SIZES = [100, 400, 1500, 6000];

/** Makes them out of the `seen` programs, in as many `tries`. */
export function probesFor(breeder: Breeder, seen: readonly Specimen[], tries: number): Specimen[] {
  const { dice } = breeder;
  const sites = new Sites(breeder);
  for (const { site } of seen.flatMap(sitesOf)) {
    const counters = Object.values(statementOf(site).definition.counters);
    if (counters.some((counter) => typeof counter === "function" || counter === 0)) sites.add(site);
  }
  const probes: Specimen[] = [];
  const shown = new Map<string, number>();
  for (let i = 0; i < tries; i++) {
    const site = sites.pick();
    if (!site) break;
    const larger = dice.oneIn(2)
      ? enlargedSite(site, breeder, SIZES)
      : dice.pick([enlargeInput, enlargeOperand])(site, breeder, site);
    const specimen = breeder.raise({ ...larger, times: dice.pick([1, 1, 2, 6]) }, MAX_WORK);
    const { name } = statementOf(site).definition;
    const { runs = 0, counts = {} } = specimen?.halts ? (specimen.usage[name] ?? {}) : {};
    const weights = Object.keys(counts)
      .filter((counter) => counts[counter]! >= LARGE * runs)
      .map((counter) => `${name} ${counter}`);
    if (!weights.some((weight) => (shown.get(weight) ?? 0) < WANTED)) continue;
    for (const weight of weights) shown.set(weight, (shown.get(weight) ?? 0) + 1);
    probes.push(specimen!);
  }
  return probes;
}
