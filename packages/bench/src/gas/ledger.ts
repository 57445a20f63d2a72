import { trap, type Frame, type Instruction, type Program, type Report } from "#core";
import { FrameScales } from "./frames.ts";

/** What the instruction at one address did over a run. */
export interface Entry {
  readonly instruction: Instruction;
  readonly program: Program;
  /** The called code unit that it is in, if any. */
  readonly unit: string | undefined;
  runs: number;
  /** All that it was charged, with any gas that its fault used up, and without its callees'. */
  gas: number;
  /** The sum of each of its counters. */
  readonly counts: Record<string, number>;
  /** The most logical bytes that the guest held after it and not before. */
  took: number;
  /** How often it could not be paid for. */
  refusals: number;
}

/** What a run did, instruction by instruction. */
export interface Tally {
  readonly report: Report;
  /** Of the instructions that ran, or were refused. */
  readonly entries: readonly Entry[];
  /** The gas that was charged before the first instruction. */
  readonly gasAtStart: number;
  /** The most logical bytes held between two instructions, and those held at the start. */
  readonly bytes: { readonly most: number; readonly atStart: number };
  readonly frames: FrameScales;
  /** If the run was stopped for its work: the gas that its next instruction would have cost. */
  readonly stoppedAt?: number;
}

type Used = Pick<Report, "steps" | "gas">;

/** The accounts of a run. A step is booked when the next begins, since only then is its fate known. */
export class Ledger {
  /** By unit and address. Code in memory may put several instructions at one address in turn. */
  readonly #entries = new Map<string | undefined, Map<number, Entry[]>>();
  readonly #frames = new FrameScales();
  readonly #bytes = { most: 0, atStart: 0 };
  readonly #deadline: number | undefined;
  #workLeft: number;
  #stoppedAt: number | undefined;
  #gasAtStart = 0;
  #frame: Frame | undefined;
  #current: Entry | undefined;
  /** What the current step has counted. */
  readonly #counted: [name: string, amount: number][] = [];
  readonly #before = { steps: 0, gas: 0, memory: 0 };

  /** It stops the run before its steps and counters pass `work`, or once the clock has passed `deadline`. */
  constructor(work = Infinity, deadline?: number) {
    this.#workLeft = work;
    this.#deadline = deadline;
  }

  get frame(): Frame | undefined {
    return this.#frame;
  }

  get current(): Entry {
    return this.#current!;
  }

  /** The steps that had been taken when the current one began. */
  get steps(): number {
    return this.#before.steps;
  }

  /** Before a step, with the meter as it then stands. */
  open(frame: Frame, instruction: Instruction, used: Used): void {
    if (!this.#frame) {
      this.#bytes.atStart = frame.host.memory;
      this.#gasAtStart = used.gas;
    }
    const isElsewhere = frame !== this.#frame;
    if (isElsewhere) this.#frames.enter(frame);
    this.#frame = frame;
    this.#book(used, isElsewhere);
    this.#current = this.#entryFor(frame, instruction);
    if (--this.#workLeft < 0) this.#stop(0);
    if (this.#deadline !== undefined && performance.now() > this.#deadline) this.#stop(0);
  }

  count(name: string, amount: number, weight: number): void {
    if ((this.#workLeft -= amount) < 0) this.#stop(weight * amount);
    this.#counted.push([name, amount]);
  }

  /** A charge from the middle of `run`. A call may make one long after, when its callee has ended. */
  charged(entry: Entry, name: string, amount: number, gas: number): void {
    this.#workLeft -= amount;
    if (entry === this.#current) this.#counted.push([name, amount]);
    else {
      entry.counts[name] = (entry.counts[name] ?? 0) + amount;
      entry.gas += gas;
      this.#before.gas += gas;
    }
  }

  close(report: Report): Tally {
    const stoppedAt = this.#stoppedAt;
    // The step that was stopped may have been counted already.
    const { steps, gas } = stoppedAt === undefined ? report : this.#before;
    this.#book({ steps, gas }, report.trap?.code === "OutOfGas");
    const all = [...this.#entries.values()].flatMap((entries) => [...entries.values()].flat());
    return {
      report: { ...report, steps, gas },
      entries: all.filter((entry) => entry.runs + entry.gas + entry.refusals > 0),
      gasAtStart: this.#frame ? this.#gasAtStart : gas,
      bytes: this.#bytes,
      frames: this.#frames,
      stoppedAt,
    };
  }

  /** A step that did not count was refused if its frame `hasEnded`. Otherwise the run only paused. */
  #book({ steps, gas }: Used, hasEnded: boolean): void {
    const [entry, before] = [this.#current, this.#before];
    const memory = this.#frame?.host.memory ?? 0;
    if (entry) {
      entry.gas += gas - before.gas;
      entry.took = Math.max(entry.took, memory - before.memory);
      if (steps === before.steps) entry.refusals += Number(hasEnded);
      else {
        entry.runs++;
        for (const [name, amount] of this.#counted) {
          entry.counts[name] = (entry.counts[name] ?? 0) + amount;
        }
      }
    }
    this.#counted.length = 0;
    before.steps = steps;
    before.gas = gas;
    before.memory = memory;
    this.#bytes.most = Math.max(this.#bytes.most, memory);
  }

  #stop(price: number): never {
    this.#stoppedAt = price;
    return trap("StepLimit", "the run has done enough work");
  }

  #entryFor({ name: unit, program }: Frame, instruction: Instruction): Entry {
    let byAddress = this.#entries.get(unit);
    if (!byAddress) this.#entries.set(unit, (byAddress = new Map<number, Entry[]>()));
    let entries = byAddress.get(instruction.address);
    if (!entries) byAddress.set(instruction.address, (entries = []));
    for (const entry of entries) {
      const isSame = entry.program === program;
      if (isSame && entry.instruction.definition === instruction.definition) return entry;
    }
    const entry = { instruction, program, unit, runs: 0, gas: 0, counts: {}, took: 0, refusals: 0 };
    entries.push(entry);
    return entry;
  }
}
