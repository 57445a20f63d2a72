import type { Plugins } from "#check/plugins";
import { backendFor, checkInput, decode, prepare, superBackend } from "#core";
import type { Backend, GasModel, Io, Isa, Prepared, PrepareOptions, Program, Report } from "#core";
import { defineSubject, type Subject } from "../harness/subject.ts";

/** A program and its input, in a form that can cross to another process. */
export interface Guest {
  readonly isa: string;
  readonly bytes: Uint8Array;
  /** As JSON. */
  readonly input?: unknown;
  readonly gasModel?: GasModel;
  /** Runs stop after this many steps. */
  readonly stepLimit?: number;
}

export interface GuestRun extends Guest {
  readonly backend: string;
  readonly metered?: boolean;
  /** For `super`: how often each instruction runs. */
  readonly profile?: Float64Array;
}

/** A clock that stands still, so that every run of a program is the same. */
export const IO: Io = { now: () => 0 };

/** The part of a report that every backend must agree on. */
export function outcomeOf(report: Report, metered = true): object {
  const { status, output, state, trap, steps, gas } = report;
  const counts = metered && { steps, gas };
  return { status, trap: trap && `${trap.code} at ${trap.pc}`, ...counts, output, state };
}

function backendOf(plugins: Plugins, isa: Isa, run: GuestRun): Backend {
  return run.profile ? superBackend({ profile: run.profile }) : plugins.backend(isa, run.backend);
}

/** Like `prepare`, but it throws sooner than let a fallback be timed under another's name. */
export function prepareOn(
  program: Program,
  backend: Backend | string,
  options: PrepareOptions = {},
): Prepared {
  const prepared = prepare(program, { ...options, backend });
  // The default has no fallback, and asking for its notes would prepare its highest tier as well.
  if (!backendFor(program.isa, backend).isTiered && prepared.notes.length > 0)
    throw new Error(prepared.notes[0]);
  return prepared;
}

/** A program that is prepared once and run many times. */
export function preparedSubject(
  program: Program,
  backend: Backend | string,
  { input: json, gasModel, stepLimit, metered }: Partial<GuestRun> = {},
): Subject<Report> {
  const prepared = prepareOn(program, backend, { gasModel, metered });
  const options = { input: checkInput(program.isa, json), limits: { steps: stepLimit }, io: IO };
  const timed = { ...options, state: false };
  let state: Report["state"] | undefined;
  return {
    run: () => prepared.run(timed),
    // Formatting the state is no part of a run's time, so it comes from one more run, once warm.
    result: (report) => {
      state ??= prepared.run(options).state;
      return outcomeOf({ ...report, state }, metered);
    },
  };
}

export const guestSubject = defineSubject(
  import.meta.url,
  "guestSubject",
  async (run: GuestRun, loadPlugins) => {
    const plugins = await loadPlugins(run.isa);
    const isa = plugins.isa(run.isa);
    return preparedSubject(decode(isa, run.bytes), backendOf(plugins, isa, run), run);
  },
);

/** V8 would otherwise recognise generated code that it has seen, and skip compiling it. */
export const WITHOUT_CODE_CACHES = [
  "--no-compilation-cache",
  "--no-wasm-native-module-cache-enabled",
];

/** Decodes, verifies, compiles and runs a program anew each time. */
export const freshSubject = defineSubject(
  import.meta.url,
  "freshSubject",
  async (run: GuestRun, loadPlugins): Promise<Subject<Report>> => {
    const plugins = await loadPlugins(run.isa);
    const isa = plugins.isa(run.isa);
    const backend = backendOf(plugins, isa, run);
    const options = {
      input: checkInput(isa, run.input),
      limits: { steps: run.stepLimit },
      io: IO,
      state: false,
    };
    return {
      run: () =>
        prepareOn(decode(isa, run.bytes), backend, { gasModel: run.gasModel }).run(options),
      result: (report) => outcomeOf(report),
    };
  },
);
