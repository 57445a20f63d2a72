import type { Unit } from "../interfaces/backend.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Frame, Meter } from "../interfaces/machine.ts";
import type { Program } from "../interfaces/program.ts";
import { Host, type Io } from "../state/host.ts";
import type { Limits } from "../state/limits.ts";
import { trap, Trap } from "../state/trap.ts";
import { excused } from "../isa/inherit.ts";
import { Rejection } from "../text/diagnostic.ts";
import { RunFrame, type Run } from "./frame.ts";
import type { Report, TrapReport } from "./report.ts";
import { finalState, STATE_CUT } from "./state.ts";
import { step } from "./step.ts";

/** One run, from its start to its report. It can pause after any step. */
export class Execution implements Run {
  readonly meter: Meter;
  readonly host: Host;
  readonly unitFor: (program: Program) => Unit;
  /** The main program's frame, then each called unit's. Empty if the run trapped as it started. */
  readonly frames: Frame[] = [];
  status: "running" | "halted" | "trapped" = "running";
  trap: TrapReport | undefined;
  readonly #main: Unit;
  readonly #isa: Isa;

  /** `input` has been checked. Throws a `Rejection` if the ISA's `start` does. */
  constructor(main: Unit, unitFor: Run["unitFor"], input: unknown, limits: Limits, io: Io) {
    const { program, facts, optimised } = main.code;
    this.#main = main;
    this.#isa = program.isa;
    this.unitFor = unitFor;
    this.meter = {
      steps: 0,
      gas: 0,
      stepLimit: limits.steps,
      gasLimit: limits.gas,
      gasCap: limits.gas,
      refund: 0,
    };
    this.host = new Host(io, limits, optimised);
    try {
      const frame = new RunFrame(this, main, this.#isa.start?.(input, this.host, program, facts));
      this.frames.push(frame);
      this.#isa.boot?.(frame);
      main.code.enter?.(frame);
    } catch (error) {
      this.#fail(error);
    }
  }

  /** Runs to the end, or until `until` steps have been taken in all. */
  advance(until = Infinity): void {
    const { frames, meter } = this;
    meter.stepLimit = Math.min(until, this.host.limits.steps);
    try {
      while (this.status === "running") {
        const frame = frames[frames.length - 1]!;
        const end = frame.code.operations.length;
        if (frame.calls) this.#resumeCall(frame);
        else if (frame.pc === end) this.#leave(frame);
        else if (meter.steps >= until) return;
        else {
          frame.unit.engine.run(frame);
          if (frame.pc < end && meter.steps < until) step(frame);
        }
      }
    } catch (error) {
      this.#fail(error);
    }
  }

  /** The report of a run that has ended. It lets the ISA commit and free, so it is made once. */
  finish({ withState = true } = {}): Report {
    const [main] = this.frames;
    const halted = this.status === "halted";
    const warnings = [...this.#main.code.program.warnings, ...this.host.warnings];
    try {
      const state = main && withState ? finalState(main, halted) : { state: {} };
      if (state.stateTruncated) warnings.push(STATE_CUT);
      return {
        status: halted ? "halted" : "trapped",
        output: this.host.output,
        ...state,
        steps: this.meter.steps,
        gas: this.meter.gas,
        backend: this.#main.backend.name,
        ...(this.trap && { trap: this.trap }),
        ...(warnings.length > 0 && { diagnostics: warnings }),
      };
    } finally {
      this.#release(halted);
    }
  }

  /** Frees a run that will not be finished. Nothing is committed. */
  abandon(): void {
    this.#release(false);
  }

  #release(halted: boolean): void {
    const [main] = this.frames.splice(0);
    if (main) this.#isa.finish?.(main.context, halted);
  }

  /** Calls nest in `frames`, not on the host's stack, so their depth cannot overflow it. */
  #resumeCall(frame: Frame): void {
    const next = frame.calls!.next();
    if (next.done) {
      frame.calls = undefined;
      frame.pc++;
      return;
    }
    const { callDepth } = this.host.limits;
    if (this.frames.length > callDepth) trap("CallDepth", `calls nest more than ${callDepth} deep`);
    const callee = next.value;
    if (!(callee instanceof RunFrame))
      throw new TypeError("a call must yield a machine from `open`");
    callee.pc = 0;
    this.frames.push(callee);
    callee.code.enter?.(callee);
  }

  #leave(frame: Frame): void {
    frame.code.leave?.(frame);
    if (this.frames.length === 1) this.status = "halted";
    else this.frames.pop();
  }

  #fail(thrown: unknown): void {
    const frame = this.frames.at(-1);
    const error = frame ? excused(thrown, frame.program) : thrown;
    const instruction = frame?.program.instructions[frame.pc];
    const [pc, line] = [instruction?.address ?? 0, instruction?.span?.line];
    this.status = "trapped";
    if (error instanceof Trap) {
      const origin = instruction && this.#isa.origin?.(frame.program, instruction.index);
      const message = origin ? `${error.message} (${origin})` : error.message;
      const [{ code }, unit] = [error, frame?.name];
      this.trap = { code, message, pc, ...(line && { line }), ...(unit !== undefined && { unit }) };
      return;
    }
    this.abandon();
    if (error instanceof Rejection || !(error instanceof Error) || !instruction) throw error;
    const place = `${instruction.definition.name} at ${line ? `line ${line}` : `address ${pc}`}`;
    throw new Error(`ISA ${this.#isa.id}, instruction ${place}: ${error.message}`, {
      cause: error,
    });
  }
}
