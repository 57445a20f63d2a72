import { parametersOf } from "../gas/tariff.ts";
import type { Engine, Unit } from "../interfaces/backend.ts";
import type { Code } from "../interfaces/code.ts";
import type { AttemptOptions, Calls, Frame, Machine, RunMeter } from "../interfaces/machine.ts";
import type { OpenOptions, Outcome } from "../interfaces/machine.ts";
import type { Program } from "../interfaces/program.ts";
import type { TrapReport } from "../interfaces/report.ts";
import type { KeyedOf, Storage, StoreOf } from "../interfaces/storage.ts";
import type { Checkpoint, Checkpoints } from "../state/checkpoints.ts";
import type { Host } from "../state/host.ts";
import type { ComputedKey, Keyed } from "../state/keyed.ts";
import { MemoryStore } from "../state/memory.ts";
import { Belt, Registers, Stack, type Store } from "../state/stores.ts";
import { FrameFetcher } from "./fetcher.ts";
import type { Interrupts } from "./interrupts.ts";

/** Where a run gets its compiled code. */
export interface Units {
  readonly main: Unit;
  unitFor(code: Program | Uint8Array): Unit;
  /** The unit's own engine if it is `resumable`, or else one that is. */
  resumableEngineOf(unit: Unit): Engine;
}

/** What all the frames of a run share. */
export interface Run {
  readonly meter: RunMeter;
  readonly host: Host;
  readonly units: Units;
  readonly checkpoints: Checkpoints;
  readonly interrupts: Interrupts;
  keyed(storage: KeyedOf): Keyed<ComputedKey, unknown>;
}

/** An attempt that is under way. */
export interface Guard extends AttemptOptions {
  checkpoint: Checkpoint | undefined;
  trap: TrapReport | undefined;
}

/** The frames that a run makes: one for its program, and one for each unit that it opens. */
export class RunFrame<Context = unknown> implements Frame<Context> {
  pc = 0;
  unit: Unit;
  code: Code;
  readonly program: Program;
  readonly fetcher: FrameFetcher | undefined;
  readonly meter: RunMeter;
  readonly host: Host;
  readonly context: Context;
  readonly name: string | undefined;
  readonly stores: readonly Store[];
  calls: Calls | undefined;
  /** Set while its caller waits to catch its failure. */
  guard: Guard | undefined;
  /** The gas count that it may not pass, if its own call or an outer one has a cap. */
  gasCap: number | undefined;
  /** What it counts against the memory limit while it is a callee in progress; 0 until it has been one. */
  bytes = 0;
  readonly #run: Run;

  constructor(run: Run, unit: Unit, context: Context, name?: string, caller?: Frame) {
    this.#run = run;
    this.unit = unit;
    this.code = unit.code;
    this.program = unit.code.program;
    this.meter = run.meter;
    this.host = run.host;
    this.context = context;
    this.name = name;
    this.stores = this.code.storage.map((storage, i) => {
      if (storage.kind === "memory") return new MemoryStore<unknown>(storage, this.host, this);
      if (storage.kind === "belt") return new Belt(storage);
      if (storage.kind === "registers") return new Registers(storage, this.code.slots[i]!, context);
      const below = caller?.stores[caller.code.storage.indexOf(storage)];
      return new Stack(storage, this.host.limits, below as Stack<unknown> | undefined);
    });
    this.fetcher = this.program.image && new FrameFetcher(this);
  }

  of<K extends ComputedKey, V>(storage: KeyedOf<K, V>): Keyed<K, V>;
  of<S extends Storage>(storage: S): StoreOf<S>;
  of(storage: Storage | KeyedOf): unknown {
    if (storage.kind === "keyed") return this.#run.keyed(storage);
    const store = this.stores[this.code.storage.indexOf(storage)];
    if (!store) throw new Error(`this ${storage.kind} is not part of the machine`);
    return store;
  }

  open(program: Program | Uint8Array, options: OpenOptions<Context>): Machine<Context> {
    const { name, context = this.context } = options;
    return new RunFrame(this.#run, this.#run.units.unitFor(program), context, name, this);
  }

  *attempt(
    callee: Machine,
    { gas, fatal }: AttemptOptions = {},
  ): Generator<Machine, Outcome, void> {
    if (!(callee instanceof RunFrame)) throw new TypeError("attempt takes a machine from `open`");
    if (gas !== undefined && !(gas >= 0 && Math.floor(gas) === gas)) {
      throw new RangeError(`a call's gas must be a whole number, not ${gas}`);
    }
    const before = this.meter.gas;
    const guard: Guard = { gas, fatal, checkpoint: undefined, trap: undefined };
    callee.guard = guard;
    yield callee;
    callee.guard = undefined;
    return { gas: this.meter.gas - before, trap: guard.trap };
  }

  checkpoint(): Checkpoint {
    return this.#run.checkpoints.open();
  }

  parameter(name: string): number {
    const parameters = this.code.tariff?.parameters ?? parametersOf(this.program.isa);
    if (Object.hasOwn(parameters, name)) return parameters[name]!;
    throw new Error(`\`${name}\` is not among the ISA's parameters`);
  }

  raise(line: string, at = this.meter.gas): void {
    this.#run.interrupts.raise(line, at);
    // A device may be called from inside an engine, which must then stop in time.
    this.meter.gasLimit = Math.min(this.meter.gasLimit, at - 1);
  }

  /** Without a meter, the gas count at which an interrupt is due would never come. */
  awaitsInterrupt(): boolean {
    return this.code.metered && this.#run.interrupts.isComing(this);
  }

  get haltedAt(): number | undefined {
    return this.fetcher?.haltedAt;
  }

  withdraw(line: string): void {
    this.#run.interrupts.withdraw(line);
  }
}
