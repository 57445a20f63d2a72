/** Finds the step at which two runs stop being alike, whatever their backends. */
import { defineBackend, formatInstruction, prepare } from "#core";
import type { Backend, GasModel, Instruction, Limits, Program, Report } from "#core";
import { describeDifference, firstDifference, type Difference } from "./difference.ts";
import { checked, STILL, tracer } from "./generate/probe.ts";

/** One of two runs that ought to be alike. */
export interface Side {
  readonly name: string;
  readonly program: Program;
  readonly backend: Backend;
  readonly input: unknown;
  readonly limits: Partial<Limits>;
  readonly gasModel?: GasModel;
}

export interface Parting {
  /** Counted from 1. It is 0 if they differ before the first instruction. */
  readonly step: number;
  /** What the first side ran at that step. */
  readonly mnemonic?: string;
  readonly instruction?: string;
  readonly difference: string;
}

/** A difference can vanish again, so this many steps are tried in turn before bisection. */
const SCANNED_STEPS = 64;

/** `view` picks what is compared of a report. Undefined if the runs differ only once they end. */
export function partingOf(
  sides: readonly [Side, Side],
  view: (report: Report) => object,
): Parting | undefined {
  const [first, second] = [watcherOf(sides[0], view), watcherOf(sides[1], view)];
  const differenceAt = (steps: number): Difference | undefined =>
    firstDifference(first(steps), second(steps));
  const trace: Instruction[] = [];
  const { program, gasModel, input, limits } = sides[0];
  const options = { input: checked(program.isa, input), limits, io: STILL, state: false };
  prepare(program, { backend: tracer(trace), gasModel }).run(options);

  let [low, high] = [0, trace.length];
  while (low < Math.min(high, SCANNED_STEPS) && !differenceAt(low)) low++;
  if (low < SCANNED_STEPS) high = low;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (differenceAt(middle)) high = middle;
    else low = middle + 1;
  }
  const [difference, instruction] = [differenceAt(low), trace[low - 1]];
  if (!difference) return undefined;
  return {
    step: low,
    mnemonic: instruction?.definition.name,
    instruction: instruction && formatInstruction(program.isa, instruction),
    difference: describeDifference(difference, [sides[0].name, sides[1].name]),
  };
}

/**
 * What can be seen of a run after some steps. A step limit would hide the state, as every trap does,
 * so the backend is paused and the program made to end there. A backend that runs at full speed only
 * when it need not pause is run under the step limit as well.
 */
function watcherOf(side: Side, view: (report: Report) => object): (steps: number) => object {
  const { program, gasModel, limits } = side;
  const pause: Pause = { steps: 0, next: undefined };
  const paused = prepare(program, { backend: pausing(side.backend, pause), gasModel });
  const limited = prepare(program, { backend: side.backend, gasModel });
  const options = { input: checked(program.isa, side.input), io: STILL };
  return (steps) => {
    Object.assign(pause, { steps, next: undefined });
    const report = paused.run({ ...options, limits });
    const cut = { ...limits, steps: Math.min(steps, limits.steps ?? steps) };
    const underLimit = view(limited.run({ ...options, limits: cut }));
    return {
      ...view(report),
      "the next instruction": pause.next,
      "under a step limit": underLimit,
    };
  };
}

interface Pause {
  steps: number;
  /** The index, or in fetched code the address, at which the run was paused. */
  next: number | undefined;
}

function pausing(backend: Backend, pause: Pause): Backend {
  return defineBackend({
    ...backend,
    fallback: backend.fallback && pausing(backend.fallback, pause),
    compile(code) {
      const engine = backend.compile(code);
      if (!("run" in engine)) return engine;
      return {
        resumable: engine.resumable,
        run(frame) {
          const { meter } = frame;
          meter.stepLimit = Math.min(pause.steps, frame.host.limits.steps);
          if (meter.steps < pause.steps) engine.run(frame);
          if (meter.steps < pause.steps || frame.pc === frame.code.operations.length) return;
          // Code that is fetched comes in fragments, and an index says nothing outside its own.
          const { fetcher, program, pc } = frame;
          pause.next ??= fetcher ? frame.code.operations[pc]!.instruction.address : pc;
          if (fetcher) fetcher.goTo(program.endAddress);
          else frame.pc = code.operations.length;
        },
      };
    },
  });
}
