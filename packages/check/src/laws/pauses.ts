import { backendFor, gasModelsOf, prepare } from "#core";
import type { Allowance, Backend, GasModel, Isa, Prepared, Report, RunOptions } from "#core";
import { describeDifference, firstDifference } from "../difference.ts";
import type { Dice } from "../generate/dice.ts";
import { checked, fairLimits, probe, seesGas, STILL, unevenModel } from "../generate/probe.ts";
import type { Sample } from "../generate/probe.ts";
import { smallerSamples } from "../shrink/sample.ts";
import { differsFromOracle, roundsToHeat } from "./backends.ts";
import { exhibitOf, mapped, type Claim, type Law } from "./law.ts";

const MOST_PAUSES = 6;
/** Every backend is compiled for again, so only some runs pay for that. */
const ODDS = 2;

/** How a run is broken up. Each amount is a share of the whole run, so it stays apt as that shrinks. */
interface Plan {
  readonly gasModel: GasModel;
  readonly pauses: readonly { readonly by: "gas" | "steps"; readonly share: number }[];
  /** The run starts with no gas, and at each pause is given some more. */
  readonly isStarved: boolean;
  readonly interrupts: readonly { readonly line: string; readonly share: number }[];
}

export const pauses: Law = {
  doc: "A run that is paused at any gas or step, and goes on, is the same run on every backend.",
  *claims({ isa, backends, tiers, gasModels, dice, grown }) {
    if (!dice.oneIn(ODDS)) return;
    const plan = planOf(isa, dice.oneIn(2) ? unevenModel(isa) : dice.pick(gasModels), dice);
    for (const backend of tiers ? [...backends, tiers] : backends)
      yield goesOn(isa, grown(), plan, backend);
  },
};

function planOf(isa: Isa, gasModel: GasModel, dice: Dice): Plan {
  const lines = Object.keys(isa.interrupts ?? {});
  return {
    gasModel,
    pauses: dice.list(1, MOST_PAUSES, () => ({
      by: dice.pick(["gas", "steps"] as const),
      share: dice.fraction() ** 2 / 2,
    })),
    // A program that can see its gas does something else when it has less.
    isStarved: !seesGas(isa) && dice.oneIn(3),
    interrupts: dice.list(0, Math.min(lines.length, 2), () => ({
      line: dice.pick(lines),
      share: dice.fraction(),
    })),
  };
}

function goesOn(isa: Isa, sample: Sample, plan: Plan, backend: Backend): Claim {
  const { gasModel } = plan;
  return {
    backend: backend.name,
    test() {
      const run = probe(isa, sample);
      if (!run || run.report.trap?.code === "OutOfGas") return undefined;
      const oracle = prepare(run.program, { backend: backendFor(isa, "reference"), gasModel });
      const plain = { input: checked(isa, sample.input), limits: fairLimits(isa), io: STILL };
      const whole = oracle.run(plain);
      const interrupts = plan.interrupts.map(({ line, share }) => ({
        line,
        at: Math.floor(whole.gas * share),
      }));
      const options = { ...plain, interrupts };
      const expected = inParts(oracle, options, plan, whole);
      const story = `${expected.told}${interrupts.map(({ line, at }) => `, with ${line} at ${at} gas`).join("")}`;

      const ready = (): Prepared => {
        const prepared = prepare(run.program, { backend, gasModel });
        const rounds = backend.isTiered ? roundsToHeat(whole.steps) : 0;
        for (let round = 0; round < rounds; round++) prepared.run({ ...plain, state: false });
        return prepared;
      };

      // Gas that runs out in the middle of a call cannot be made up for.
      const isFinal = plan.isStarved && expected.report.trap?.code === "OutOfGas";
      const isOracle = backend.name === "reference";
      const [wanted, found] = isOracle
        ? [
            { report: isFinal ? expected.report : { ...oracle.run(options), backend: "" } },
            { report: expected.report },
          ]
        : [expected, inParts(ready(), options, plan, whole)];
      const difference = firstDifference(wanted, found);
      // A backend that differs without any pause breaks the `backends` law, and that says so.
      if (difference && differsFromOracle(run.program, backend, plain, gasModel)) return undefined;
      const names = isOracle
        ? (["a run without pauses", "reference"] as const)
        : (["reference", backend.name] as const);
      return difference && `${story}: ${describeDifference(difference, names)}`;
    },
    smaller: () => mapped(smallerSamples(sample), (smaller) => goesOn(isa, smaller, plan, backend)),
    exhibit: () => ({
      ...exhibitOf(isa, sample),
      gasModel: gasModelsOf(isa).includes(gasModel) ? gasModel.name : gasModel,
      limits: fairLimits(isa),
    }),
  };
}

/** Runs a program as the plan says, and gives where it stood at each pause, and its report. */
function inParts(
  prepared: Prepared,
  options: RunOptions,
  plan: Plan,
  whole: Report,
): { told: string; pauses: object[]; report: Report } {
  const session = prepared.start(
    plan.isStarved ? { ...options, limits: { ...options.limits, gas: 0 } } : options,
  );
  const isOpen = (): boolean => session.status === "paused" || session.status === "outOfGas";
  const allowances = plan.pauses.map(({ by, share }): Allowance => ({
    [plan.isStarved ? "gas" : by]: Math.ceil(whole[plan.isStarved ? "gas" : by] * share),
  }));
  const pauses = allowances.map((allowance) => {
    if (plan.isStarved && isOpen()) session.addGas(allowance.gas!);
    const status = session.resume(plan.isStarved ? {} : allowance);
    return { status, steps: session.steps, gas: session.gas, output: session.output };
  });
  if (plan.isStarved && isOpen()) session.addGas(Infinity);
  const how = plan.isStarved ? "started with no gas and given" : "resumed with";
  return {
    told: `${how} ${allowances.map((each) => JSON.stringify(each)).join(", ")}`,
    pauses,
    report: { ...session.finish(), backend: "" },
  };
}
