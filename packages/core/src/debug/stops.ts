/** Reasons to stop a run that is being stepped through. */
import type { Operation } from "../interfaces/code.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Program } from "../interfaces/program.ts";
import type { Storage } from "../interfaces/storage.ts";
import { meaningOf } from "../meaning/meaning-of.ts";
import { keysOf } from "../program/verify.ts";
import type { Key } from "../state/options.ts";

/** Stops before the instruction at `address`, or before the first of those that `line` gave. */
export type Breakpoint = ({ readonly line: number } | { readonly address: number }) & {
  /** A called code unit's name; the main program by default. */
  readonly unit?: string;
};

/** Stops after a step that touches some bytes of a memory, a register, or a key of keyed storage. */
export type Watchpoint = (
  | { readonly address: number; /** 1 by default. */ readonly length?: number }
  | { /** As the views label it. */ readonly label: string }
) & {
  /** The storage's name. Every frame's own is watched. */
  readonly storage: string;
  /** `"write"` by default. */
  readonly on?: "read" | "write" | "access";
};

export function hears({ on = "write" }: Watchpoint, kind: "read" | "write"): boolean {
  return on === kind || on === "access";
}

export function labelOf(storage: Storage, key: Key): string {
  return (storage.kind === "registers" ? storage.names?.[key as number] : undefined) ?? `${key}`;
}

/** Breakpoints and watchpoints, in the form that a run is searched with. */
export class Stops {
  readonly breakpoints: readonly Breakpoint[];
  readonly watchpoints: readonly Watchpoint[];
  /** Equal for equal stops, so that what was compiled for them can be kept. */
  readonly key: string;
  readonly #byProgram = new WeakMap<Program, ReadonlyMap<number, (string | undefined)[]>>();

  constructor(breakpoints: readonly Breakpoint[], watchpoints: readonly Watchpoint[]) {
    this.breakpoints = breakpoints;
    this.watchpoints = watchpoints;
    this.key = JSON.stringify([breakpoints, watchpoints]);
  }

  get isEmpty(): boolean {
    return this.breakpoints.length + this.watchpoints.length === 0;
  }

  /** Whether a program has a breakpoint at an address, when it runs as that unit. */
  breaksAt(program: Program, address: number, unit: string | undefined): boolean {
    return this.#unitsByAddress(program).get(address)?.includes(unit) ?? false;
  }

  /** Whether the run might stop just before or just after an operation. */
  concerns(program: Program, operation: Operation): boolean {
    if (this.#unitsByAddress(program).has(operation.instruction.address)) return true;
    return this.watchpoints.some((point) => mayTouch(program.isa, operation, point));
  }

  #unitsByAddress(program: Program): ReadonlyMap<number, (string | undefined)[]> {
    if (!this.#byProgram.has(program)) {
      const units = new Map<number, (string | undefined)[]>();
      for (const point of this.breakpoints) {
        for (const address of "address" in point
          ? [point.address]
          : startsOf(program, point.line)) {
          units.set(address, [...(units.get(address) ?? []), point.unit]);
        }
      }
      this.#byProgram.set(program, units);
    }
    return this.#byProgram.get(program)!;
  }
}

/** The address of each run of instructions that a line gave. */
function startsOf({ instructions }: Program, line: number): number[] {
  return instructions
    .filter(({ span }, i) => span?.line === line && instructions[i - 1]?.span?.line !== line)
    .map(({ address }) => address);
}

function mayTouch(isa: Isa, operation: Operation, point: Watchpoint): boolean {
  const storage = isa.storage[point.storage];
  if (storage?.kind === "registers") return declares(isa, operation, point);
  return operation.behaviour.reads.some(({ place }) => {
    // A context may hold any store.
    if (place.kind === "context" || place.kind === "keyed") return true;
    if (place.kind !== "memory" || place.storage !== storage) return false;
    const { isPartlyOpaque, loads, effects } = meaningOf(isa, operation);
    const stores = effects?.stores ?? [];
    const isHeard =
      (hears(point, "read") && loads.length > 0) || (hears(point, "write") && stores.length > 0);
    return isPartlyOpaque || isHeard;
  });
}

/** Whether an operation says that it touches a watched register. */
export function declares(
  isa: Isa,
  { behaviour, instruction }: Operation,
  point: Watchpoint,
): boolean {
  const storage = isa.storage[point.storage];
  if (storage?.kind !== "registers" || !("label" in point)) return false;
  return [...behaviour.reads, ...behaviour.writes].some(({ place }, i) => {
    if (!("storage" in place) || place.storage !== storage) return false;
    const isWrite = i >= behaviour.reads.length || "writtenThrough" in place;
    const isNamed = keysOf(instruction, place).some((key) => labelOf(storage, key) === point.label);
    return isNamed && hears(point, isWrite ? "write" : "read");
  });
}
