import type { Diagnostic } from "../text/diagnostic.ts";

/** A guest's fault, and where it happened. */
export interface TrapReport {
  readonly code: string;
  readonly message: string;
  /** The instruction's address. */
  readonly pc: number;
  readonly line?: number;
  /** In a program that has symbols, the place as `main+0x1c`. */
  readonly symbol?: string;
  /** The called code unit that it happened in, if not the main program. */
  readonly unit?: string;
}

/** How a run ended. Every backend gives the same report, but for `backend` itself. */
export interface Report {
  readonly status: "halted" | "trapped" | "rejected";
  readonly output: string;
  /** What was written to descriptor 2, if anything was. */
  readonly errorOutput?: string;
  /** After a trap, only what outlives a run. */
  readonly state: Readonly<Record<string, unknown>>;
  /** Set if the state passed `MAX_STATE_SIZE`, so that some of its lists, texts or keys are cut short. */
  readonly stateTruncated?: true;
  readonly steps: number;
  readonly gas: number;
  /** The one that really ran. */
  readonly backend: string;
  readonly trap?: TrapReport;
  /** Why it was rejected, or warnings. */
  readonly diagnostics?: readonly Diagnostic[];
}
