/** Follows a real run, under its real model and limits, one step at a time and into what it calls. */
import { countersOf, defineBackend, gasModelFor, operandOf, prepare, tariffOf } from "#core";
import type { Bits, Gas, GasModel, Isa, Operation, Program, RunOptions, Tariff } from "#core";
import { Ledger, type Tally } from "./ledger.ts";

export interface TallyOptions extends RunOptions {
  readonly gasModel?: GasModel;
  /** Those to count besides the ones that the model weighs; all of them by default. */
  readonly counters?: readonly string[];
  /** The run stops, as at its step limit, before its steps and counters add up to more than this. */
  readonly work?: number;
  /** It also stops once `performance.now()` has passed this. */
  readonly deadline?: number;
}

/** The counters of an operation that are known before it runs. */
type Fixed = readonly (readonly [name: string, amount: number])[];

export function tallyOf(program: Program, options: TallyOptions): Tally {
  const { isa } = program;
  const { gasModel, counters = countersOf(isa), work, deadline, state = false, ...rest } = options;
  const model = gasModelFor(isa, gasModel);
  const [tariff, ledger] = [tariffOf(isa, model), new Ledger(work, deadline)];
  const backend = defineBackend({
    name: "tally",
    doc: "Counts each instruction, and leaves it to the core.",
    specialised: false,
    compile({ operations }) {
      const fixed = operations.map((operation) => listenTo(operation, tariff, ledger));
      return {
        resumable: true,
        run(frame) {
          const { instruction } = operations[frame.pc]!;
          ledger.open(frame, instruction, frame.meter);
          for (const [name, amount] of fixed[frame.pc]!) ledger.count(name, amount, 0);
        },
      };
    },
  });
  const prepared = prepare(program, { backend, gasModel: weighingAll(isa, model, counters) });
  return ledger.close(prepared.run({ ...rest, state }));
}

const weighing = new WeakMap<GasModel, Map<Isa, Map<string, GasModel>>>();

/** The core evaluates only the counters that have a weight. `listenTo` puts the real prices back. */
function weighingAll(isa: Isa, model: GasModel, counters: readonly string[]): GasModel {
  const byIsa = weighing.get(model) ?? new Map<Isa, Map<string, GasModel>>();
  const known = byIsa.get(isa) ?? new Map<string, GasModel>();
  weighing.set(model, byIsa.set(isa, known));
  if (!known.has(counters.join())) {
    const prices = Object.values(isa.instructions).map((definition) => {
      const real = Object.entries(tariffOf(isa, model)(definition).weights);
      const weights = real.map(
        ([name, weight]) => [name, weight || Number(counters.includes(name))] as const,
      );
      return [definition.name, { weights: Object.fromEntries(weights) }] as const;
    });
    known.set(counters.join(), { ...model, instructions: Object.fromEntries(prices) });
  }
  return known.get(counters.join())!;
}

/** Gives an operation its real price, and has it tell the ledger whatever it is charged for. */
function listenTo(operation: Operation, tariff: Tariff, ledger: Ledger): Fixed {
  const { instruction, behaviour, run } = operation;
  const { base, weights } = tariff(instruction.definition);
  const fixed = Object.entries({
    ...instruction.definition.counters,
    ...behaviour.counters,
  }).flatMap(([name, counter]): Fixed => {
    if (typeof counter === "function" || counter === 0) return [];
    return [[name, typeof counter === "number" ? counter : operandOf(instruction, counter)]];
  });
  const cost = fixed.reduce((sum, [name, amount]) => sum + weights[name]! * amount, base);
  const weighed = operation.weighed.map(({ name, count }) => ({
    name,
    weight: weights[name]!,
    count(...values: unknown[]): number {
      const amount = count(...values);
      ledger.count(name, amount, weights[name]!);
      return amount;
    },
  }));
  // While an interrupt is masked the core steps without asking the engine, so the step reports itself.
  const report = (): number => {
    const frame = ledger.frame!;
    const { steps, gas } = frame.meter;
    if (steps === ledger.steps + 1) return 0;
    ledger.open(frame, instruction, { steps: steps - 1, gas: gas - cost });
    for (const [name, amount] of fixed) ledger.count(name, amount, 0);
    return 0;
  };
  weighed.unshift({ name: "steps", weight: 0, count: report });

  const reads = operation.reads.map((access) =>
    access.kind === "gas"
      ? { ...access, value: { weights, parameters: tariff.parameters } }
      : access,
  );
  const listening = (...values: unknown[]): unknown =>
    run!(
      ...values.map((value, i) =>
        reads[i]!.kind === "gas" ? overheard(value as Gas, ledger) : value,
      ),
    );
  const readsGas = run && reads.some(({ kind }) => kind === "gas");
  Object.assign(operation, { cost, weighed, reads }, readsGas && { run: listening });
  return fixed;
}

function overheard(gas: Gas, ledger: Ledger): Gas {
  const [entry, { meter }] = [ledger.current, ledger.frame!];
  return {
    get left() {
      return gas.left;
    },
    charge(counter, amount: Bits | number = 1) {
      const before = meter.gas;
      gas.charge(counter, amount);
      const count = typeof amount === "number" ? amount : amount.toNumber();
      ledger.charged(entry, counter, count, meter.gas - before);
    },
    refund: gas.refund.bind(gas),
    parameter: gas.parameter.bind(gas),
  };
}
