import type { Breakpoint, CodeRow } from "#core";
import type { Stop } from "../../protocol.ts";

/** What a pane needs in order to show and set breakpoints and watchpoints. */
export interface Stops {
  readonly stops: readonly Stop[];
  readonly onToggle: (stop: Stop) => void;
}

/** Those of the main program are by line, so that they can follow an edit. */
export function linesOf(breakpoints: readonly Stop[]): number[] {
  return breakpoints.flatMap((point) => ("line" in point ? [point.line] : []));
}

/** One on a line without an instruction moves to the next line that has one, or is left out. */
export function settled(breakpoints: readonly Stop[], rows: readonly CodeRow[]): Stop[] {
  const moved = breakpoints.flatMap((point): Stop[] => {
    if (!("line" in point)) return [point];
    const line = rows.reduce(
      (first, { line = 0 }) => (line >= point.line ? Math.min(first, line) : first),
      Infinity,
    );
    return line === Infinity ? [] : [{ line }];
  });
  return [...new Map(moved.map((point) => [keyOf(point), point])).values()];
}

/** Where a breakpoint on an instruction of the main program goes. */
export function breakpointAt({ line, address }: CodeRow): Breakpoint {
  return line === undefined ? { address } : { line };
}

export function watchesByte(stop: Stop, storage: string, address: number): boolean {
  return (
    "storage" in stop && "address" in stop && stop.storage === storage && stop.address === address
  );
}

export function includes(breakpoints: readonly Stop[], point: Stop): boolean {
  return breakpoints.some((other) => keyOf(other) === keyOf(point));
}

export function toggled(breakpoints: readonly Stop[], point: Stop): Stop[] {
  const others = breakpoints.filter((other) => keyOf(other) !== keyOf(point));
  return others.length < breakpoints.length ? others : [...others, point];
}

function keyOf(point: Stop): string {
  return JSON.stringify(point, Object.keys(point).sort());
}
