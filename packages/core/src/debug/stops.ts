/** Reasons to stop a run that is being stepped through. */
import type { Frame } from "../interfaces/machine.ts";
import { isCall, mayReturn } from "../program/jumps.ts";

/** Stops before the instruction at `address`, or before the first of those that `line` gave. */
export type Breakpoint = ({ readonly line: number } | { readonly address: number }) & {
  /** A called code unit's name; the main program by default. */
  readonly unit?: string;
};

/** Asked after each step, in order. */
export type Stop = (frames: readonly Frame[]) => boolean;

export function atBreakpoint(breakpoints: readonly Breakpoint[]): Stop {
  return (frames) => {
    const { name, pc, program } = frames[frames.length - 1]!;
    const { address, span } = program.instructions[pc]!;
    const lineBefore = pc > 0 ? program.instructions[pc - 1]!.span?.line : undefined;
    return breaksAt(breakpoints, name, address, span?.line, lineBefore);
  };
}

/** Whether an instruction has a breakpoint, given the line of the one before it too. */
export function breaksAt(
  breakpoints: readonly Breakpoint[],
  unit: string | undefined,
  address: number,
  line: number | undefined,
  lineBefore: number | undefined,
): boolean {
  return breakpoints.some((point) => {
    if (point.unit !== unit) return false;
    return "address" in point
      ? point.address === address
      : point.line === line && line !== lineBefore;
  });
}

/** Stops once calls nest no more than `levels` deeper than they do in `start`. */
export function atNesting(start: readonly Frame[], levels: number): Stop {
  let frame = start.at(-1)!;
  let { pc } = frame;
  let nesting = -start.length;
  return (frames) => {
    const { operations } = frame.code;
    const [operation, beforeLanding] = [operations[pc]!, operations[frame.pc - 1]];
    const jumped = operation.flow !== "branch" || frame.pc !== pc + 1;
    if (isCall(operation) && jumped) nesting++;
    if (mayReturn(operation) && beforeLanding && isCall(beforeLanding)) nesting--;
    frame = frames[frames.length - 1]!;
    pc = frame.pc;
    return nesting + frames.length <= levels;
  };
}
