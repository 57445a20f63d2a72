import { countersOf, defineBackend, gasModelFor, operandOf, prepare, tariffOf, trap } from "#core";
import type { Frame, GasModel, Instruction, Isa, Operation, Program, Report } from "#core";
import type { RunOptions } from "#core";
import { FrameScales } from "./frames.ts";

/** What one instruction of a program did over a run. */
export interface Entry {
  readonly instruction: Instruction;
  readonly program: Program;
  /** The called code unit that it is in, if any. */
  readonly unit: string | undefined;
  runs: number;
  /** What the meter rose by, from its start to the start of the next instruction. */
  gas: number;
  /** The sum of each of its counters. */
  readonly counts: Record<string, number>;
  /** The most logical bytes that the guest held after it and not before. */
  took: number;
}

/** What a run did, instruction by instruction. */
export interface Tally {
  readonly report: Report;
  /** Of the instructions that ran. */
  readonly entries: readonly Entry[];
  /** The most logical bytes held between two instructions, and those held at the start. */
  readonly bytes: { readonly most: number; readonly atStart: number };
  readonly frames: FrameScales;
  /** If the run was stopped for its work: the gas that its next instruction would have cost. */
  readonly stoppedAt?: number;
}

export interface TallyOptions extends RunOptions {
  readonly gasModel?: GasModel;
  /** Those to count besides the ones that the model weighs; all of them by default. */
  readonly counters?: readonly string[];
  /** The run stops, as at its step limit, before its steps and counters add up to more than this. */
  readonly work?: number;
  /** It also stops once `performance.now()` has passed this. */
  readonly deadline?: number;
}

/** Runs a program one step at a time, under its real model and limits, and into the units that it calls. */
export function tallyOf(program: Program, options: TallyOptions): Tally {
  const { gasModel = gasModelFor(program.isa), counters = countersOf(program.isa) } = options;
  const ledger = new Ledger(options.work ?? Infinity, options.deadline);
  const backend = defineBackend({
    name: "tally",
    doc: "Counts each instruction, and leaves it to the core.",
    specialised: false,
    compile(code) {
      for (const operation of code.operations) ledger.listenTo(operation, counters);
      return {
        run(frame) {
          ledger.open(frame);
        },
      };
    },
  });
  const { input, limits, io } = options;
  return ledger.close(
    prepare(program, { backend, gasModel }).run({ input, limits, io, state: false }),
  );
}

/** Each step is booked when the next begins, since only then is it known whether it was paid for. */
class Ledger {
  readonly #entries = new Map<string | undefined, Map<Instruction, Entry>>();
  readonly #frames = new FrameScales();
  readonly #deadline: number | undefined;
  #workLeft: number;
  #stoppedAt: number | undefined;
  #frame: Frame | undefined;
  #current: Entry | undefined;
  /** What the current step has counted. */
  #counted: [name: string, amount: number][] = [];
  #before = { steps: 0, gas: 0, memory: 0 };
  readonly #bytes = { most: 0, atStart: 0 };

  constructor(work: number, deadline: number | undefined) {
    this.#workLeft = work;
    this.#deadline = deadline;
  }

  /** It listens in on the core's own calls of the counters, so it sees just what is charged for. */
  listenTo(operation: Operation, counters: readonly string[]): void {
    const unweighed = Object.entries(countersIn(operation)).flatMap(([name, count]) =>
      typeof count === "function" &&
      counters.includes(name) &&
      !operation.weighed.some((each) => each.name === name)
        ? [{ name, weight: 0, count: count as (...values: unknown[]) => number }]
        : [],
    );
    const weighed = [...operation.weighed, ...unweighed].map(({ name, weight, count }) => ({
      name,
      weight,
      count: (...values: unknown[]): number => this.#count(name, count(...values), weight),
    }));
    Object.assign(operation, { weighed });
  }

  /** Before each step. */
  open(frame: Frame): void {
    const { meter, host } = frame;
    if (!this.#frame) this.#bytes.atStart = this.#before.memory = host.memory;
    if (frame !== this.#frame) this.#frames.enter(frame);
    this.#frame = frame;
    this.#book(meter);
    const operation = frame.code.operations[frame.pc]!;
    this.#current = this.#entryFor(frame, operation.instruction);
    if (--this.#workLeft < 0) this.#stop(0);
    if (this.#deadline !== undefined && performance.now() > this.#deadline) this.#stop(0);
    for (const [name, counter] of Object.entries(countersIn(operation))) {
      if (typeof counter === "number") this.#count(name, counter, 0);
      else if (typeof counter === "object") {
        this.#count(name, operandOf(operation.instruction, counter), 0);
      }
    }
  }

  close(report: Report): Tally {
    const stoppedAt = this.#stoppedAt;
    // The step that was stopped may have been counted already.
    if (stoppedAt !== undefined) report = { ...report, ...this.#used() };
    this.#book(report);
    const all = [...this.#entries.values()].flatMap((entries) => [...entries.values()]);
    const entries = all.filter(({ runs, gas }) => runs > 0 || gas > 0);
    return { report, entries, bytes: this.#bytes, frames: this.#frames, stoppedAt };
  }

  #used(): Pick<Report, "steps" | "gas"> {
    return { steps: this.#before.steps, gas: this.#before.gas };
  }

  #book({ steps, gas }: Pick<Report, "steps" | "gas">): void {
    const [entry, memory] = [this.#current, this.#frame?.host.memory ?? 0];
    if (entry) {
      entry.gas += gas - this.#before.gas;
      entry.took = Math.max(entry.took, memory - this.#before.memory);
    }
    if (entry && steps > this.#before.steps) {
      entry.runs++;
      for (const [name, amount] of this.#counted) {
        entry.counts[name] = (entry.counts[name] ?? 0) + amount;
      }
    }
    this.#counted = [];
    this.#before = { steps, gas: entry ? gas : 0, memory };
    this.#bytes.most = Math.max(this.#bytes.most, memory);
  }

  #count(name: string, amount: number, weight: number): number {
    if ((this.#workLeft -= amount) < 0) this.#stop(weight * amount);
    this.#counted.push([name, amount]);
    return amount;
  }

  #stop(price: number): never {
    this.#stoppedAt = price;
    return trap("StepLimit", "the run has done enough work");
  }

  #entryFor({ name: unit, program }: Frame, instruction: Instruction): Entry {
    let entries = this.#entries.get(unit);
    if (!entries) this.#entries.set(unit, (entries = new Map<Instruction, Entry>()));
    let entry = entries.get(instruction);
    if (!entry) {
      entry = { instruction, program, unit, runs: 0, gas: 0, counts: {}, took: 0 };
      entries.set(instruction, entry);
    }
    return entry;
  }
}

function countersIn({ instruction, behaviour }: Operation): Operation["behaviour"]["counters"] {
  return { ...instruction.definition.counters, ...behaviour.counters };
}

/** By mnemonic: how often it ran, and the sums of its counters. */
export type Usage = Readonly<Record<string, Pick<Entry, "runs" | "counts">>>;

export function usageOf(entries: readonly Entry[]): Usage {
  const usage: Record<string, Pick<Entry, "runs" | "counts">> = {};
  for (const { instruction, runs, counts } of entries) {
    const total = (usage[instruction.definition.name] ??= { runs: 0, counts: {} });
    total.runs += runs;
    for (const name in counts) total.counts[name] = (total.counts[name] ?? 0) + counts[name]!;
  }
  return usage;
}

/** What a model charges for that much use, in its own integer units. */
export function gasOf(usage: Usage, isa: Isa, model: GasModel): number {
  const tariff = tariffOf(isa, model);
  let gas = 0;
  for (const [mnemonic, { runs, counts }] of Object.entries(usage)) {
    const { base, weights } = tariff(isa.instructions[mnemonic]!);
    gas += base * runs;
    for (const name in counts) gas += weights[name]! * counts[name]!;
  }
  return gas;
}
