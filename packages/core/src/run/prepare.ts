import { assemble, type AssembleOptions } from "../assembler/assemble.ts";
import { closureBackend } from "../backends/closure.ts";
import { backendFor } from "../backends/registry.ts";
import { tieredBackend } from "../backends/tiers/tiered.ts";
import { decode } from "../codec/decode.ts";
import { gasModelFor } from "../gas/model.ts";
import { tariffOf } from "../gas/tariff.ts";
import type { Backend, Unit } from "../interfaces/backend.ts";
import type { GasModel, Tariff } from "../interfaces/gas.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Program } from "../interfaces/program.ts";
import { Execution, type Setting } from "../runtime/execution.ts";
import { reporting, type Report } from "../runtime/report.ts";
import type { Io } from "../state/host.ts";
import { limitsOf, refuseStrayLimits, type Limits } from "../state/limits.ts";
import { quote, Rejection } from "../text/diagnostic.ts";
import { validate } from "../text/validate.ts";
import { CodeCache } from "./code-cache.ts";
import { Session } from "./session.ts";
import { Trials } from "./trial.ts";
import { ProgramUnits } from "./units.ts";

export interface PrepareOptions {
  /** A backend or its name. By default a run starts in `closure`, and what gets hot is compiled. */
  readonly backend?: string | Backend;
  /** A model, or the name of one of the ISA's; `default` by default. */
  readonly gasModel?: string | GasModel;
  /** With false, neither gas nor steps are counted or limited. It shows what metering costs. */
  readonly metered?: boolean;
}

export interface RunOptions {
  /** Its shape is the ISA's. */
  readonly input?: unknown;
  readonly limits?: Partial<Limits>;
  readonly io?: Io;
  /** With false, the report's `state` is left empty, which saves formatting it. */
  readonly state?: boolean;
  /** Interrupts to raise, each once the run has used `at` gas. */
  readonly interrupts?: readonly { readonly line: string; readonly at: number }[];
}

/** A program that has been verified and compiled, to be run any number of times. */
export interface Prepared {
  readonly program: Program;
  /** The backend that took it, which may be a fallback; by default, the highest tier that would. */
  readonly backend: string;
  /** Why, if so. */
  readonly notes: readonly string[];
  /** The code that the backend generated, if it generates any. */
  listing(): string | undefined;
  /** A guest's fault, or a bad input, is in the report; neither is thrown. */
  run(options?: RunOptions): Report;
  /** A run that is paused before its first instruction. Throws a `Rejection` for a bad input. */
  start(options?: RunOptions): Session;
}

/** Throws a `Rejection` if the program does not verify, or an option names nothing. */
export function prepare(program: Program, options: PrepareOptions = {}): Prepared {
  const { run, start, top } = runnerOf(program, options);
  return {
    program,
    get backend() {
      return top().main.backend.name;
    },
    get notes() {
      return top().main.notes;
    },
    listing: () => top().main.engine.listing?.(),
    run,
    start,
  };
}

/**
 * A prepared program without its getters. V8 keeps whatever an object's own getters refer to until
 * a full collection, which would triple the time of a program that is run once.
 */
interface Runner {
  readonly run: Prepared["run"];
  readonly start: Prepared["start"];
  /** The program on the fastest backend that it may reach. */
  readonly top: () => Starter;
}

function runnerOf(program: Program, options: PrepareOptions): Runner {
  refuseMisplaced(options, FOR_RUN, "the prepared program's `run`");
  refuseStrayLimits(options);
  const { isa } = program;
  const asked = backendFor(isa, options.backend ?? tieredBackend);
  const hasOwn = asked.isTiered === true && (isa.backends?.length ?? 0) > 0;
  const first = starterOf(program, { ...options, backend: hasOwn ? closureBackend : asked });
  let fastest: Starter | undefined;
  const top = (): Starter =>
    asked.isTiered
      ? (fastest ??= starterOf(program, { ...options, backend: backendFor(isa) }))
      : first;
  const trials =
    hasOwn && options.metered !== false ? new Trials(first.main.code.operations.length) : undefined;
  const start: (...args: Parameters<Starter>) => Execution = (...args) =>
    (hasOwn ? top() : first)(...args);
  return {
    top,
    run: (runOptions = {}) =>
      reporting(asked.isTiered ? closureBackend.name : first.main.backend.name, () => {
        refuseMisplaced(runOptions, FOR_PREPARE, "`prepare`");
        // A journal that is being replayed may hold more than host calls, so it gets no trial.
        const tried = runOptions.io?.journal?.length ? undefined : trials;
        const execution =
          tried?.attempt(runOptions.io ?? {}, (io, journal) =>
            first({ ...runOptions, io }, { journal }),
          ) ?? start(runOptions);
        execution.advance();
        return execution.finish({ withState: runOptions.state });
      }),
    start: (runOptions = {}) => {
      refuseMisplaced(runOptions, FOR_PREPARE, "`prepare`");
      return new Session(start(runOptions, { pauses: true }), runOptions.state);
    },
  };
}

const FOR_PREPARE: readonly (keyof PrepareOptions)[] = ["backend", "gasModel", "metered"];
const FOR_RUN: readonly (keyof RunOptions)[] = ["input", "limits", "io", "state", "interrupts"];

/** An option that was ignored could leave a run without its limit, or under the wrong prices. */
function refuseMisplaced(options: object, keys: readonly string[], owner: string): void {
  for (const key of keys) {
    if (Reflect.get(options, key) === undefined) continue;
    throw new Rejection(`the option ${quote(key)} goes to ${owner}`);
  }
}

export interface Starter {
  (options: RunOptions, how?: Partial<Pick<Setting, "pauses" | "journal">>): Execution;
  readonly main: Unit;
}

/** Compiles a program, and gives a function that starts a run of it. */
export function starterOf(program: Program, options: PrepareOptions): Starter {
  const { isa } = program;
  const backend = backendFor(isa, options.backend);
  const units = new ProgramUnits(program, backend, tariffFor(isa, options));
  const start = (
    runOptions: RunOptions,
    { pauses = false, journal }: Parameters<Starter>[1] = {},
  ): Execution => {
    refuseStrayLimits(runOptions);
    const { io = {}, interrupts = [] } = runOptions;
    const [input, limits] = [checkInput(isa, runOptions.input), limitsOf(runOptions.limits)];
    return new Execution(units, { input, limits, io, interrupts, pauses, journal });
  };
  return Object.assign(start, { main: units.main });
}

function tariffFor(isa: Isa, { metered, gasModel }: PrepareOptions): Tariff | undefined {
  return metered === false ? undefined : tariffOf(isa, gasModelFor(isa, gasModel));
}

const checkedBy = new WeakMap<object, unknown>();

/** Checks an input now, so that the runs that are given the result need not. */
export function checkInput<Input>(isa: Isa<Input>, input: unknown = {}): Input {
  const schema = isa.input;
  if (!schema || checkedBy.get(input as object) === schema) return input as Input;
  const checked = validate(schema, input, "the input");
  if (typeof checked === "object" && checked !== null) checkedBy.set(checked, schema);
  return checked;
}

export interface LoadOptions extends AssembleOptions {
  /** The input, for an ISA whose assembly takes constants from it. */
  readonly input?: unknown;
}

/** A program from text or from bytecode. Throws a `Rejection`. */
export function load<I extends Isa>(
  isa: I,
  code: string | Uint8Array,
  options: LoadOptions = {},
): Program<I> {
  if (ArrayBuffer.isView(code)) return decode(isa, code, options.file, options);
  if (typeof code !== "string") {
    throw new TypeError("expected an ISA, then text or a Uint8Array; a Program goes to prepare()");
  }
  const constants = { ...isa.constants?.(checkInput(isa, options.input)), ...options.constants };
  return assemble(isa, code, { ...options, constants });
}

const recentPrograms = new CodeCache<Runner>({ waitsForRepeat: true });

/**
 * Loads, prepares and runs in one call. Whatever is wrong with the program is in the report.
 * Bytecode that keeps coming is not prepared again.
 */
export function run(
  isa: Isa,
  code: string | Uint8Array,
  options: LoadOptions & PrepareOptions & RunOptions = {},
): Report {
  const { backend: asked, gasModel, metered, ...rest } = options;
  return reporting(typeof asked === "string" ? asked : backendFor(isa, asked).name, () => {
    const input = checkInput(isa, options.input);
    const make = (): Runner => {
      const program = load(isa, code, { ...options, input });
      return runnerOf(program, { backend: asked, gasModel, metered });
    };
    const { format, loadAddress, entry } = options;
    const isPlain = !isa.fetchesFrom && (format ?? loadAddress ?? entry) === undefined;
    if (!isPlain || !(code instanceof Uint8Array)) return make().run({ ...rest, input });
    const prices = tariffFor(isa, options) ?? isa;
    const backend = asked === undefined ? isa : backendFor(isa, asked);
    return recentPrograms.get(prices, backend, code, make).run({ ...rest, input });
  });
}
