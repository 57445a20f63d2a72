import type { Machine } from "../interfaces/machine.ts";
import type { TrapReport } from "../interfaces/report.ts";
import type { Execution } from "../runtime/execution.ts";
import type { Report } from "../runtime/report.ts";
import { Rejection } from "../text/diagnostic.ts";

/** `outOfGas` is a trap that `addGas` takes back. */
export type SessionStatus = "paused" | "outOfGas" | "halted" | "trapped";

/** How far `resume` may go. Without either, it goes to the end. */
export interface Allowance {
  /** It pauses after the instruction that brings the gas used since it resumed to this or more. */
  readonly gas?: number;
  readonly steps?: number;
}

/** A run that goes on only when it is told to. However it is paused, its report is the same. */
export class Session {
  readonly #execution: Execution;
  readonly #withState: boolean | undefined;
  #isOver = false;

  /** `Prepared.start` makes one. */
  constructor(execution: Execution, withState: boolean | undefined) {
    this.#execution = execution;
    this.#withState = withState;
  }

  get status(): SessionStatus {
    const { status, wantsGas } = this.#execution;
    if (status === "running") return "paused";
    return wantsGas ? "outOfGas" : status;
  }

  get steps(): number {
    return this.#execution.meter.steps;
  }

  get gas(): number {
    return this.#execution.meter.gas;
  }

  get output(): string {
    return this.#execution.host.output;
  }

  get trap(): TrapReport | undefined {
    return this.#execution.trap;
  }

  /** The running machine. Storage that the ISA's `specialise` has moved is stale until it halts. */
  get machine(): Machine | undefined {
    return this.#execution.frames.at(-1);
  }

  resume(allowance: Allowance = {}): SessionStatus {
    const execution = this.#open();
    const { gas = Infinity, steps = Infinity, ...rest } = allowance;
    if (typeof allowance !== "object" || Object.keys(rest).length > 0) {
      throw new Rejection("resume takes { gas } or { steps }, or nothing");
    }
    execution.advance(execution.position + count("steps", steps), this.gas + count("gas", gas));
    return this.status;
  }

  /** Raises the run's gas limit. After `outOfGas`, the run is paused before the same instruction. */
  addGas(gas: number): void {
    const added = Math.min(count("gas", gas), Number.MAX_SAFE_INTEGER);
    this.#unfinished().intervene({ intervention: "gas", gas: added });
  }

  /** Raises one of the ISA's interrupts once the run has used `at` gas in all; by default, now. */
  raise(line: string, at = this.gas): void {
    this.#unfinished().intervene({ intervention: "interrupt", line, gas: at });
  }

  /** Runs to the end if it is paused, and gives the report. Nothing can be done with it after. */
  finish(): Report {
    this.resume();
    this.#isOver = true;
    return this.#execution.finish({ withState: this.#withState });
  }

  /** Frees a run that will not be finished. Nothing is committed. */
  abandon(): void {
    if (this.#isOver) return;
    this.#isOver = true;
    this.#execution.abandon();
  }

  #open(): Execution {
    if (this.#isOver) throw new Error("this session has been finished or abandoned");
    return this.#execution;
  }

  #unfinished(): Execution {
    const [execution, { status }] = [this.#open(), this];
    if (status === "halted" || status === "trapped") throw new Error(`this run has ${status}`);
    return execution;
  }
}

function count(name: string, value: number): number {
  if (value === Infinity || (Number.isSafeInteger(value) && value >= 0)) return value;
  throw new Rejection(`the ${name} must be a whole number, not ${value}`);
}
