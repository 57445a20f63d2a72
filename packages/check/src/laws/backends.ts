import { backendFor, gasModelFor, gasModelsOf, prepare } from "#core";
import type {
  Backend,
  GasModel,
  Instruction,
  Isa,
  Limits,
  Prepared,
  Program,
  Report,
  RunOptions,
} from "#core";
import { describeDifference, firstDifference } from "../difference.ts";
import type { Dice } from "../generate/dice.ts";
import {
  checked,
  fairLimits,
  probe,
  readsGas,
  seesGas,
  STILL,
  unevenModel,
  type Sample,
} from "../generate/probe.ts";
import { partingOf, type Side } from "../parting.ts";
import { smallerSamples } from "../shrink/sample.ts";
import { deferred, exhibitOf, expectationOf, type Claim, type Law } from "./law.ts";

/** Limits that depend on what the whole run takes, so that they stay apt as a program shrinks. */
type Squeeze = (whole: Report) => Partial<Limits>;

const NONE: Squeeze = () => ({});
const JUST_ENOUGH: Squeeze = ({ gas }) => ({ gas });
const ONE_LESS: Squeeze = ({ gas }) => ({ gas: Math.max(0, gas - 1) });

export const backends: Law = {
  doc: "Every backend gives the report that `reference` gives, at any limits.",
  appliesTo: ({ backends, tiers }) =>
    tiers !== undefined || backends.some(({ name }) => name !== "reference"),
  *claims({ isa, backends, tiers, gasModels, dice, grown, count }) {
    const gasModel = dice.oneIn(2) ? unevenModel(isa) : dice.pick(gasModels);
    const runs = new Runs(isa, grown(), gasModel, grown().run.program);
    const squeezes = [NONE, JUST_ENOUGH, ONE_LESS, ...randomSqueezes(dice)];
    yield paysExactly(runs);
    for (const backend of backends) {
      if (backend === runs.reference) continue;
      for (const squeeze of squeezes) yield agrees(runs, backend, squeeze);
      const { backend: ran, notes } = runs.prepared(backend);
      if (ran === backend.name) count("backends", ran);
      else count("refusals", notes[0]!.replace(/\d+|`[^`]*`/g, "…"));
    }
    if (tiers) yield climbs(runs, tiers, squeezes, count.bind(undefined, "tiers"));
  },
};

function randomSqueezes(dice: Dice): Squeeze[] {
  const [share, small] = [dice.int(0, 1000) / 1000, dice.int(0, 6)];
  const bytes = dice.int(0, 2 ** dice.int(3, 12));
  const others: Squeeze[] = [
    ({ steps }) => ({ steps: Math.floor(steps * share) }),
    ({ steps, gas }) => ({ steps: Math.floor(steps * share), gas: Math.floor(gas * share) }),
    () => ({ memory: bytes }),
    () => ({ memory: bytes, output: 4 * small }),
    () => ({ stack: small + 1, callDepth: small >> 1 }),
  ];
  return [({ gas }) => ({ gas: Math.floor(gas * (1 - share)) }), dice.pick(others)];
}

/** The runs of one program. Each backend compiles it once, and the oracle runs once at each limit. */
class Runs {
  readonly isa: Isa;
  readonly sample: Sample;
  readonly gasModel: GasModel;
  readonly program: Program;
  readonly reference: Backend;
  readonly #prepared = new Map<Backend, Prepared>();
  readonly #expected = new Map<Squeeze, Report>();

  constructor(isa: Isa, sample: Sample, gasModel: GasModel, program: Program) {
    this.isa = isa;
    this.sample = sample;
    this.gasModel = gasModel;
    this.program = program;
    this.reference = backendFor(isa, "reference");
  }

  prepared(backend: Backend): Prepared {
    if (!this.#prepared.has(backend)) {
      this.#prepared.set(backend, prepare(this.program, { backend, gasModel: this.gasModel }));
    }
    return this.#prepared.get(backend)!;
  }

  limits(squeeze: Squeeze): Partial<Limits> {
    const ample = fairLimits(this.isa);
    return squeeze === NONE ? ample : { ...ample, ...squeeze(this.expected(NONE)) };
  }

  run(backend: Backend, squeeze: Squeeze): Report {
    const input = checked(this.isa, this.sample.input);
    return this.prepared(backend).run({ input, limits: this.limits(squeeze), io: STILL });
  }

  expected(squeeze: Squeeze): Report {
    if (!this.#expected.has(squeeze))
      this.#expected.set(squeeze, this.run(this.reference, squeeze));
    return this.#expected.get(squeeze)!;
  }
}

/** A claim about `runs`, which shrinks to the same claim about simpler runs. */
function about(
  runs: Runs,
  squeeze: Squeeze,
  again: (runs: Runs) => Claim,
): Pick<Claim, "smaller" | "exhibit"> {
  const { isa, sample, gasModel, program } = runs;
  return {
    *smaller() {
      for (const name of gasModel === unevenModel(isa) ? ["default", "unit"] : []) {
        yield again(new Runs(isa, sample, gasModelFor(isa, name), program));
      }
      for (const each of smallerSamples(sample)) {
        yield deferred(() => {
          const run = probe(isa, each);
          const usable = run && run.report.trap?.code !== "OutOfGas";
          return usable ? again(new Runs(isa, each, gasModel, run.program)) : undefined;
        });
      }
    },
    exhibit: () => ({
      ...exhibitOf(isa, sample),
      gasModel: gasModelsOf(isa).includes(gasModel) ? gasModel.name : gasModel,
      limits: runs.limits(squeeze),
      expect: expectationOf(runs.expected(squeeze)),
    }),
  };
}

function withoutBackend(report: Report): object {
  return { ...report, backend: undefined };
}

export function differsFromOracle(
  program: Program,
  backend: Backend,
  options: RunOptions,
  gasModel?: GasModel,
): boolean {
  const [expected, actual] = ["reference", backend].map((each) =>
    withoutBackend(prepare(program, { backend: each, gasModel }).run(options)),
  );
  return firstDifference(expected, actual) !== undefined;
}

function agrees(runs: Runs, backend: Backend, squeeze: Squeeze): Claim {
  const { program, gasModel, sample } = runs;
  const side = (each: Backend): Side => {
    const limits = runs.limits(squeeze);
    return { name: each.name, program, backend: each, input: sample.input, limits, gasModel };
  };
  return {
    ...about(runs, squeeze, (smaller) => agrees(smaller, backend, squeeze)),
    backend: backend.name,
    test() {
      const [expected, actual] = [runs.expected(squeeze), runs.run(backend, squeeze)];
      const difference = firstDifference(withoutBackend(expected), withoutBackend(actual));
      return difference && describeDifference(difference, ["reference", backend.name]);
    },
    explain: () => ({ parting: partingOf([side(runs.reference), side(backend)], withoutBackend) }),
  };
}

/** The default backend compiles a program once its runs have taken some thousands of steps in all. */
const [HOT_STEPS, MOST_ROUNDS] = [15_000, 150];

/** How often a run of so many steps is made, to make it hot. One that is too short is made once. */
export function roundsToHeat(steps: number): number {
  return steps * MOST_ROUNDS >= HOT_STEPS ? Math.ceil(HOT_STEPS / steps) : 1;
}

/** The default backend agrees as it moves a program from one tier to the next, and once it is hot. */
function climbs(
  runs: Runs,
  tiers: Backend,
  squeezes: readonly Squeeze[],
  count?: (tier: string) => void,
): Claim {
  return {
    ...about(runs, NONE, (smaller) => climbs(smaller, tiers, squeezes)),
    backend: tiers.name,
    test() {
      const prepared = prepare(runs.program, { backend: tiers, gasModel: runs.gasModel });
      const rounds = roundsToHeat(runs.expected(NONE).steps);
      const input = checked(runs.isa, runs.sample.input);
      for (const [round, squeeze] of [
        ...Array<Squeeze>(rounds).fill(NONE),
        ...squeezes,
      ].entries()) {
        const limits = runs.limits(squeeze);
        const report = prepared.run({ input, limits, io: STILL });
        if (round === rounds && rounds > 1) count?.(report.backend);
        const difference = firstDifference(
          withoutBackend(runs.expected(squeeze)),
          withoutBackend(report),
        );
        if (!difference) continue;
        const when = `in run ${round + 1} of one prepared program, with limits ${JSON.stringify(limits)}`;
        return `${when}: ${describeDifference(difference, ["reference", `${tiers.name} (${report.backend})`])}`;
      }
      return undefined;
    },
  };
}

/** The oracle itself: the gas that a run reports is just enough to run it. */
function paysExactly(runs: Runs): Claim {
  return {
    ...about(runs, JUST_ENOUGH, paysExactly),
    test() {
      const whole = runs.expected(NONE);
      if (whole.trap?.code === "OutOfGas" || dependsOnGas(runs, whole)) return undefined;
      const difference = firstDifference(whole, runs.expected(JUST_ENOUGH));
      const names = [
        "a run with no gas limit",
        `a run with just the ${whole.gas} gas it took`,
      ] as const;
      if (difference) return describeDifference(difference, names);
      const starved = whole.gas === 0 || runs.expected(ONE_LESS).trap?.code === "OutOfGas";
      return starved ? undefined : `a run that took ${whole.gas} gas also runs with one less`;
    },
  };
}

/** Whether the gas limit can change what the run does, even when it is not reached. */
function dependsOnGas({ isa, program }: Runs, whole: Report): boolean {
  const looks = ({ definition }: Instruction): boolean =>
    readsGas(definition) || definition.flow.kind === "call";
  const burnsAll = isa.faultsConsumeGas === true && whole.trap !== undefined;
  return (
    burnsAll || (seesGas(isa) && (program.image !== undefined || program.instructions.some(looks)))
  );
}
