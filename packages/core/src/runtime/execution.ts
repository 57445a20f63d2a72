import type { Unit } from "../interfaces/backend.ts";
import type { Operation } from "../interfaces/code.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Frame, RunMeter } from "../interfaces/machine.ts";
import type { TrapReport } from "../interfaces/report.ts";
import type { KeyedOf } from "../interfaces/storage.ts";
import { excused } from "../isa/inherit.ts";
import { Checkpoints } from "../state/checkpoints.ts";
import { Host, type Io } from "../state/host.ts";
import { Journal, type Intervention } from "../state/journal.ts";
import { Keyed, type ComputedKey } from "../state/keyed.ts";
import { DEFAULT_LIMITS, type Limits } from "../state/limits.ts";
import { Trap, Unpaid } from "../state/trap.ts";
import { CallStack } from "./call-stack.ts";
import { authorsError, trapReportOf } from "./failure.ts";
import { RunFrame, type Run, type Units } from "./frame.ts";
import { Interrupts } from "./interrupts.ts";
import type { Report } from "./report.ts";
import { finalState, STATE_CUT } from "./state.ts";
import { step } from "./step.ts";

/** What a run is started with. All of it has been checked, but for the interrupts' lines. */
export interface Setting {
  readonly input: unknown;
  readonly limits: Limits;
  readonly io: Io;
  readonly interrupts: readonly { readonly line: string; readonly at: number }[];
  /** Whether it may be paused by gas, or given more. Any run can be paused by steps. */
  readonly pauses: boolean;
  /** In place of the one in `io`. */
  readonly journal?: Journal;
}

/** A debugger's way into a run. It sees only the steps that the engine leaves to `step`. */
export interface Observer {
  /** Asked before the engine starts on an instruction, and before `step` does. True pauses the run. */
  pausesAt(frame: Frame): boolean;
  /** Takes a step in the run's place. */
  step(frame: Frame): void;
  caught(trap: TrapReport): void;
  /** An interrupt has been taken before `operation`. */
  interrupted(line: string, operation: Operation): void;
}

/** One run, from its start to its report. It can pause after any step. */
export class Execution implements Run {
  readonly meter: RunMeter;
  readonly host: Host;
  readonly units: Units;
  readonly checkpoints: Checkpoints;
  readonly interrupts: Interrupts;
  status: "running" | "halted" | "trapped" = "running";
  trap: TrapReport | undefined;
  observer: Observer | undefined;
  readonly #main: Unit;
  readonly #isa: Isa;
  readonly #calls: CallStack;
  readonly #journal: Journal | undefined;
  readonly #keyed = new Map<KeyedOf, Keyed<ComputedKey, unknown>>();
  readonly #stopsByGas: boolean;
  /** How many instructions could not be paid for, in calls whose failure was caught. */
  #refusals = 0;
  /** The gas used when the run was refused an instruction that more gas would let it take. */
  #gasAtRefusal: number | undefined;

  /** Throws a `Rejection` if the ISA's `start` does. */
  constructor(units: Units, { input, limits, io, interrupts, pauses, journal }: Setting) {
    const { main } = units;
    const { program, facts, optimised } = main.code;
    const { steps: stepLimit, gas: gasCap } = limits;
    this.#main = main;
    this.#isa = program.isa;
    this.units = units;
    this.meter = { steps: 0, gas: 0, stepLimit, gasLimit: gasCap, gasCap, refund: 0 };
    this.#journal = journal ?? (io.journal && new Journal(io.journal));
    this.host = new Host(io, limits, optimised, this.#journal);
    this.checkpoints = new Checkpoints(this.meter);
    this.#calls = new CallStack(this.meter, this.checkpoints, limits.callDepth);
    this.interrupts = new Interrupts(this.#isa);
    this.#stopsByGas = pauses || this.#isa.interrupts !== undefined;
    for (const { line, at } of interrupts) this.interrupts.raise(line, at);
    try {
      const frame = new RunFrame(this, main, this.#isa.start?.(input, this.host, program, facts));
      this.#calls.frames.push(frame);
      this.#isa.boot?.(frame);
      main.code.enter?.(frame);
    } catch (error) {
      this.#fail(error);
    }
  }

  /** The main program's frame, then each called unit's. Empty if the run trapped as it started. */
  get frames(): readonly Frame[] {
    return this.#calls.frames;
  }

  /** The steps taken, and one more for each instruction that a failed call could not pay for. */
  get position(): number {
    return this.meter.steps + this.#refusals;
  }

  get gasLimit(): number {
    return this.#calls.runLimit;
  }

  /** Whether the run has trapped `OutOfGas` before an instruction, so that it can go on with more. */
  get wantsGas(): boolean {
    return this.#gasAtRefusal !== undefined;
  }

  keyed(storage: KeyedOf): Keyed<ComputedKey, unknown> {
    let store = this.#keyed.get(storage);
    if (!store) this.#keyed.set(storage, (store = new Keyed(storage, this.checkpoints, this.host)));
    return store;
  }

  /** Runs to the end, or to the `position`, or until at least `gas` has been used in all. */
  advance(position = Infinity, gas = Infinity): void {
    while (this.status === "running") {
      try {
        this.#proceed(position, gas);
        return;
      } catch (error) {
        this.#fail(error);
      }
    }
  }

  /** Adds gas, or raises an interrupt, from outside. The journal keeps it for a replay. */
  intervene(action: Omit<Intervention, "position" | "taken">): void {
    const intervention = { ...action, position: this.position, taken: this.interrupts.taken };
    this.#apply(intervention);
    this.#journal?.record(intervention);
  }

  /** The report of a run that has ended. It lets the ISA commit and free, so it is made once. */
  finish({ withState = true } = {}): Report {
    const [main] = this.frames;
    const halted = this.status === "halted";
    try {
      if (!halted) this.#undo();
      const { output, errorOutput } = this.host.close();
      const warnings = [...this.#main.code.program.warnings, ...this.host.warnings];
      const state = main && withState ? finalState(main, halted) : { state: {} };
      if (state.stateTruncated) warnings.push(STATE_CUT);
      return {
        status: halted ? "halted" : "trapped",
        output,
        ...(errorOutput !== "" && { errorOutput }),
        ...state,
        steps: this.meter.steps,
        gas: this.meter.gas,
        backend: this.#main.backend.isTiered ? this.host.belongings.tier : this.#main.backend.name,
        ...(this.trap && { trap: this.trap }),
        ...(warnings.length > 0 && { diagnostics: warnings }),
      };
    } finally {
      this.#release(halted);
    }
  }

  /** Frees a run that will not be finished. Nothing is committed. */
  abandon(): void {
    this.host.close();
    try {
      this.#undo();
    } finally {
      this.#release(false);
    }
  }

  #proceed(position: number, gas: number): void {
    const { meter, interrupts } = this;
    const { frames } = this.#calls;
    while (this.status === "running") {
      const frame = frames[frames.length - 1]!;
      if (frame.calls) this.#calls.resume(frame);
      else if (frame.fetcher?.settle()) continue;
      else if (frame.pc === frame.code.operations.length) this.#leave(frame);
      else if (this.#isReplayDue()) this.#apply(this.#journal!.takeUpcoming());
      else if (meter.gas >= interrupts.nextAt && this.#interrupt(frame)) continue;
      else if (this.observer?.pausesAt(frame)) return;
      else if (this.position >= position || meter.gas >= gas) return;
      else {
        const replayAt = this.#journal?.upcoming?.position ?? Infinity;
        const steps = Math.min(position, Math.max(replayAt, this.position + 1)) - this.#refusals;
        this.#runUntil(frame, steps, Math.min(gas, interrupts.nextAt));
      }
    }
  }

  /** Lets the engine run the frame, and gives `step` the instruction at which it stops. */
  #runUntil(frame: Frame, steps: number, gas: number): void {
    const { meter } = this;
    const wasOverdue = meter.gas >= gas;
    meter.stepLimit = Math.min(steps, this.host.limits.steps);
    if (!this.#stopsByGas) this.#runEngines(frame);
    else if (!wasOverdue) this.#runBelow(frame, gas);
    meter.gasLimit = meter.gasCap;
    const isDue = meter.gas >= Math.min(gas, this.interrupts.nextAt);
    const isStopped = meter.steps >= steps || (isDue && !wasOverdue);
    if (isStopped || frame.pc >= frame.code.operations.length || frame.fetcher?.isStale) return;
    if (!this.observer) step(frame);
    else if (!this.observer.pausesAt(frame)) this.observer.step(frame);
  }

  /** Fetched code has an engine for each fragment, and goes straight from one to the next. */
  #runEngines(frame: Frame): void {
    do {
      const { unit } = frame;
      (this.#stopsByGas ? this.units.resumableEngineOf(unit) : unit.engine).run(frame);
    } while (!this.observer && frame.fetcher?.settle());
  }

  /** Takes an interrupt that is due, and says whether there was one. */
  #interrupt(frame: Frame): boolean {
    const next = frame.code.operations[frame.pc]!;
    const line = this.interrupts.take(frame);
    if (line !== undefined) this.observer?.interrupted(line, next);
    return line !== undefined;
  }

  /** Lowers the limit that the engine obeys, so that only `step` takes the meter to `gas`. */
  #runBelow(frame: Frame, gas: number): void {
    const { meter } = this;
    meter.gasLimit = Math.min(meter.gasCap, gas - 1);
    try {
      this.#runEngines(frame);
    } catch (error) {
      if (!(error instanceof Unpaid)) throw error;
    }
  }

  #isReplayDue(): boolean {
    const next = this.#journal?.upcoming;
    return !!next && next.position <= this.position && next.taken <= this.interrupts.taken;
  }

  #apply({ intervention, gas, line }: Intervention): void {
    if (intervention === "interrupt") {
      this.interrupts.raise(line!, gas);
      return;
    }
    this.#calls.runLimit = Math.min(this.#calls.runLimit + gas, DEFAULT_LIMITS.gas);
    if (this.#gasAtRefusal === undefined) return;
    this.meter.gas = this.#gasAtRefusal;
    [this.status, this.trap, this.#gasAtRefusal] = ["running", undefined, undefined];
  }

  #leave(frame: Frame): void {
    frame.code.leave?.(frame);
    if (this.frames.length === 1) this.status = "halted";
    else this.#calls.leave();
  }

  #fail(thrown: unknown): void {
    const frame = this.frames.at(-1);
    const error = frame ? excused(thrown, frame.program) : thrown;
    if (!(error instanceof Trap)) {
      const described = authorsError(error, frame);
      this.status = "trapped";
      this.abandon();
      throw described;
    }
    const report = trapReportOf(error, frame);
    // The middle of a call of units cannot be taken up again: its generator has ended.
    const isRefusal = error instanceof Unpaid && frame !== undefined && !frame.calls;
    const consumesGas = this.#isa.faultsConsumeGas ?? false;
    if (this.#calls.catch(report, consumesGas)) {
      if (isRefusal) this.#refusals++;
      this.observer?.caught(report);
      return;
    }
    [this.status, this.trap] = ["trapped", report];
    if (isRefusal && this.meter.gasCap === this.gasLimit) this.#gasAtRefusal = this.meter.gas;
    const hasLimit = this.gasLimit < DEFAULT_LIMITS.gas && this.#main.code.metered;
    if (consumesGas && hasLimit && error.code !== "StepLimit") this.meter.gas = this.gasLimit;
  }

  #undo(): void {
    this.#calls.unwind();
    this.checkpoints.rollBackAll();
  }

  #release(halted: boolean): void {
    const [main] = this.#calls.frames.splice(0);
    try {
      if (main) this.#isa.finish?.(main.context, halted);
    } finally {
      this.host.belongings.giveBack();
    }
  }
}
