import type { Report } from "../interfaces/report.ts";
import { Rejection } from "../text/diagnostic.ts";

export type { Report, TrapReport } from "../interfaces/report.ts";

/** Runs `action`, and turns a `Rejection` into a report. */
export function reporting(backend: string, action: () => Report): Report {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    const { diagnostics } = error;
    return { status: "rejected", output: "", state: {}, steps: 0, gas: 0, backend, diagnostics };
  }
}
