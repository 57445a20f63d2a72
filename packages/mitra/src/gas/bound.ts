import {
  checkInput,
  gasModelFor,
  Rejection,
  tariffOf,
  verify,
  type Definition,
  type GasModel,
  type Program,
} from "#core";
import { isLoop } from "../analysis/structure.ts";
import { mitra } from "../mitra.ts";
import { longestPath } from "./longest-path.ts";
import { workOf } from "./work.ts";

export interface BoundOptions {
  /** A run's input. Only its `loops` matter. */
  readonly input?: unknown;
  /** A model or its name. With `unit`, the bound is on the number of steps. */
  readonly gasModel?: string | GasModel;
}

/**
 * The most gas that a run with this input's loop trees can use, found without running. Both ways out
 * of every branch count as possible. It is `Infinity` from 2^53 on. Throws a `Rejection`.
 */
export function worstCaseGas(given: Program, options: BoundOptions = {}): number {
  if (
    given.isa.id !== "mitra" &&
    given.isa.variantOf !== "mitra" &&
    given.isa.bound !== worstCaseGas
  ) {
    throw new Rejection(
      `only Mitra's loop counts are known before a run, and this is ${given.isa.id}`,
    );
  }
  const program = given as Program<typeof mitra>;
  const { isa, instructions } = program;
  const { listing, structure, typings } = verify(program);
  const tariff = tariffOf(isa, gasModelFor(isa, options.gasModel));
  const costs = instructions.map(({ definition }, pc) => {
    const { base, weights } = tariff(definition);
    refuseUnknown(definition, weights);
    const construct = structure.constructs[pc];
    const rounds = Number(construct?.end === pc && isLoop(construct));
    const work = workOf(definition.name, typings[pc]!.operands);
    const counts: Record<string, unknown> = { ...definition.counters, ...work, rounds };
    const weighed = Object.entries(weights);
    return weighed.reduce((cost, [name, weight]) => cost + weight * (counts[name] as number), base);
  });
  const count = (pc: number): number => listing.entries[pc]!.immediate;
  const gas = longestPath({ structure, costs, count }, checkInput(isa, options.input).loops);
  return Number.isSafeInteger(gas) ? gas : Infinity;
}

/** A variant's instruction may cost what its values decide, or what it charges or calls as it runs. */
function refuseUnknown(
  { name, counters, reads, flow }: Definition,
  weights: Readonly<Record<string, number>>,
): void {
  const own = mitra.instructions[name]?.counters ?? {};
  const readsGas = reads.some(({ place }) => place.kind === "gas");
  const unknown = Object.entries(counters).find(
    ([counter, count]) =>
      weights[counter]! > 0 && (readsGas || (typeof count !== "number" && count !== own[counter])),
  );
  const why = unknown ? `its counter \`${unknown[0]}\`` : flow.kind === "call" && "what it calls";
  if (why)
    throw new Rejection(`the gas of \`${name}\` has no bound before the run, because of ${why}`);
}
