import type { Operation } from "../interfaces/code.ts";
import type { Frame } from "../interfaces/machine.ts";
import type { TrapReport } from "../interfaces/report.ts";
import type { Execution, Observer } from "../runtime/execution.ts";
import { step } from "../runtime/step.ts";
import { Registers } from "../state/stores.ts";
import { listenTo, type Heard } from "./accesses.ts";
import { Nesting } from "./nesting.ts";
import { declares, hears, labelOf, type Stops, type Watchpoint } from "./stops.ts";

/** What a run is looking for. */
interface Search {
  readonly stops: Stops;
  /** It also stops once no more calls than this are under way. */
  readonly depth: number;
  /** The position at which it began, where it does not stop. */
  readonly from: number;
  /** The frames whose stores it listens to, each with the way to stop that. */
  readonly heard: { frame: Frame; stop: () => void }[];
  watchpoint?: Watchpoint;
  isOver: boolean;
}

/** Follows one run through the steps that its engine leaves: its calls, and where it should stop. */
export class Watcher implements Observer {
  readonly nesting = new Nesting();
  /** What happened besides the instruction, since this was last emptied. */
  events: { caught?: TrapReport; interrupt?: string } = {};
  readonly #execution: Execution;
  #search: Search | undefined;
  /** The jump just made. Where it went is known only once the next instruction has been fetched. */
  #jump: Operation | undefined;

  constructor(execution: Execution) {
    this.#execution = execution;
    execution.observer = this;
  }

  /** How many calls are under way, of routines and of code units. */
  get depth(): number {
    return this.nesting.depth + this.#execution.frames.length - 1;
  }

  /** Lets `advance` run until one of the stops, or a return to `depth`. Gives nothing if it met neither. */
  search(
    stops: Stops,
    depth: number,
    advance: () => void,
  ): { watchpoint?: Watchpoint } | undefined {
    const from = this.#execution.position;
    const search: Search = (this.#search = { stops, depth, from, heard: [], isOver: false });
    try {
      advance();
    } finally {
      this.#search = undefined;
      for (const { stop } of search.heard.reverse()) stop();
    }
    return search.isOver || search.watchpoint ? { watchpoint: search.watchpoint } : undefined;
  }

  pausesAt(frame: Frame): boolean {
    const { address } = frame.code.operations[frame.pc]!.instruction;
    this.#arriveAt(address);
    const search = this.#search;
    if (!search) return false;
    if (search.stops.watchpoints.length > 0 && search.heard.at(-1)?.frame !== frame)
      this.#listen(search);
    if (this.#execution.position === search.from) return false;
    return (search.isOver ||=
      search.watchpoint !== undefined ||
      this.depth <= search.depth ||
      (search.stops.breakpoints.length > 0 &&
        search.stops.breaksAt(frame.program, address, frame.name)));
  }

  step(frame: Frame): void {
    const operation = frame.code.operations[frame.pc]!;
    const search = this.#search;
    if (search && search.stops.watchpoints.length > 0) this.#stepWatching(frame, operation, search);
    else step(frame);
    if (operation.flow !== "next") this.#jump = operation;
  }

  caught(trap: TrapReport): void {
    this.events.caught = trap;
  }

  interrupted(line: string, { instruction }: Operation): void {
    this.#arriveAt(instruction.address);
    this.nesting.interrupt(line, instruction, this.#execution.frames.length);
    this.events.interrupt = line;
  }

  #arriveAt(address: number): void {
    const frames = this.#execution.frames.length;
    if (this.#jump) this.nesting.follow(this.#jump, address, frames);
    this.#jump = undefined;
    this.nesting.keepWithin(frames);
  }

  /** An instruction that reads the whole machine declares no register, so a change counts as a write. */
  #stepWatching(frame: Frame, operation: Operation, search: Search): void {
    const { watchpoints } = search.stops;
    const mayHide = operation.reads.some(({ kind }) => kind === "machine");
    const before = mayHide ? watchpoints.map((point) => registerOf(frame, point)) : [];
    step(frame);
    search.watchpoint ??= watchpoints.find(
      (point, i) =>
        declares(frame.program.isa, operation, point) ||
        (mayHide && hears(point, "write") && !Object.is(before[i], registerOf(frame, point))),
    );
  }

  #listen(search: Search): void {
    const { frames } = this.#execution;
    const { heard, stops } = search;
    while (heard.length > 0 && heard.at(-1)!.frame !== frames[heard.length - 1])
      heard.pop()!.stop();
    for (const frame of frames.slice(heard.length)) {
      const stop = listenTo(frame, (access) => {
        search.watchpoint ??= stops.watchpoints.find((point) => matches(point, access));
      });
      heard.push({ frame, stop });
    }
  }
}

function matches(point: Watchpoint, access: Heard): boolean {
  if (point.storage !== access.where || !hears(point, access.kind)) return false;
  if ("label" in point) return "key" in access && access.label() === point.label;
  const { address, length = 1 } = point;
  return (
    "address" in access &&
    access.address < address + length &&
    address < access.address + access.length
  );
}

function registerOf(frame: Frame, point: Watchpoint): unknown {
  const storage = frame.program.isa.storage[point.storage];
  const store = storage && frame.of(storage);
  if (!(store instanceof Registers) || !("label" in point)) return undefined;
  return store.entries().find(([key]) => labelOf(storage!, key) === point.label)?.[1];
}
