import { checkInput, countersOf, defineBackend, prepare, Problem, Rejection } from "#core";
import type {
  Backend,
  Definition,
  Frame,
  GasModel,
  Instruction,
  Io,
  Isa,
  Limits,
  Program,
  Report,
} from "#core";
import { programOf, type Draft } from "./draft.ts";

/** A program that can be edited, and its input as JSON. */
export interface Sample {
  readonly draft: Draft;
  readonly input: unknown;
}

/** Far above what a generated program needs, and low enough that a runaway one costs little. */
export const LIMITS = { steps: 2000, memory: 2 ** 24 } satisfies Partial<Limits>;
const PROBE_GAS = 200_000;

/** Far above what such a program costs, in any model that prices an instruction in small numbers. */
const AMPLE_GAS = 10_000_000;

/** `LIMITS`, and for an ISA that can see its gas, a gas limit that other implementations can have too. */
export function fairLimits(isa: Isa): typeof LIMITS & Partial<Limits> {
  return seesGas(isa) ? { ...LIMITS, gas: AMPLE_GAS } : LIMITS;
}

export function seesGas({ instructions, faultsConsumeGas = false }: Isa): boolean {
  return faultsConsumeGas || Object.values(instructions).some(readsGas);
}

export function readsGas({ reads }: Definition): boolean {
  return reads.some(({ place }) => place.kind === "gas");
}

/** A clock that stands still makes runs repeatable. */
export const STILL: Io = { now: () => 0 };

const unevenModels = new WeakMap<Isa, GasModel>();

/** Prices that differ between neighbours and between counters, so that a mix-up shows. */
export function unevenModel(isa: Isa): GasModel {
  if (!unevenModels.has(isa)) {
    const weights = Object.fromEntries(countersOf(isa).map((name, i) => [name, 2 + i]));
    const prices = Object.keys(isa.instructions).map((name, i) => [name, { base: i % 7 }] as const);
    const instructions = Object.fromEntries(prices);
    unevenModels.set(isa, { format: 1, name: "uneven", default: { weights }, instructions });
  }
  return unevenModels.get(isa)!;
}

/** `vmloom test` lets an ISA load what it needs before a case, so the runs that make cases must too. */
export async function loadLibrariesOf(isa: Isa): Promise<void> {
  try {
    await isa.resolveInput?.({});
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
  }
}

const checkedInputs = new WeakMap<object, { isa: Isa; checked: unknown }>();

/** As `checkInput`, but an input that serves many runs is checked once. */
export function checked(isa: Isa, input: unknown): unknown {
  if (typeof input !== "object" || input === null) return checkInput(isa, input);
  if (checkedInputs.get(input)?.isa !== isa) {
    checkedInputs.set(input, { isa, checked: checkInput(isa, input) });
  }
  return checkedInputs.get(input)!.checked;
}

/** `reference`, which also adds each instruction to `trace` as it is reached. */
export function tracer(trace: Instruction[], onStep?: (frame: Frame) => void): Backend {
  return defineBackend({
    name: "reference",
    doc: "Records the instructions that run.",
    optimised: false,
    compile: () => ({
      resumable: true,
      run(frame) {
        trace.push(frame.code.operations[frame.pc]!.instruction);
        onStep?.(frame);
      },
    }),
  });
}

/** A run of a program that verifies. */
export interface Probe {
  readonly program: Program;
  /** Without its state. */
  readonly report: Report;
  /** What ran, in order, in called units too. */
  readonly trace: readonly Instruction[];
}

/** Runs a sample, or gives undefined if it is refused. What the plugin throws passes through. */
export function probe(isa: Isa, { draft, input }: Sample, steps = LIMITS.steps): Probe | undefined {
  return unlessRefused(() => probeProgram(programOf(isa, draft), input, steps));
}

/** `onStep` sees the machine before each instruction. */
export function probeProgram(
  program: Program,
  input: unknown,
  steps = LIMITS.steps,
  onStep?: (frame: Frame) => void,
): Probe | undefined {
  const { isa } = program;
  const trace: Instruction[] = [];
  const report = prepare(program, {
    backend: tracer(trace, onStep),
    gasModel: unevenModel(isa),
  }).run({
    input: checked(isa, input),
    limits: { ...LIMITS, steps, gas: PROBE_GAS },
    io: STILL,
    state: false,
  });
  // For a guest this is a trap, but its cause is an exception in the plugin.
  if (report.trap?.code === "Unverified") throw new Error(report.trap.message);
  // The last instruction that was reached may not have been paid for.
  if (["OutOfGas", "StepLimit"].includes(report.trap?.code ?? ""))
    trace.length = Math.min(trace.length, report.steps);
  return report.status === "rejected"
    ? undefined
    : { program, report, trace: listed(program, trace) };
}

/** A run that fetches from memory decodes anew at each step. This gives equal instructions one object. */
function listed(program: Program, trace: Instruction[]): Instruction[] {
  if (!program.image) return trace;
  const known = new Map(program.instructions.map((each) => [each.address, each]));
  return trace.map((each) => {
    if (known.get(each.address)?.definition !== each.definition) known.set(each.address, each);
    return known.get(each.address)!;
  });
}

/** Undefined for the two errors that are a proper answer to bad input. */
export function unlessRefused<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof Rejection || error instanceof Problem) return undefined;
    throw error;
  }
}
