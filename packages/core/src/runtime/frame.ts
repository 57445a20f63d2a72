import type { Unit } from "../interfaces/backend.ts";
import type { Code } from "../interfaces/code.ts";
import type { Calls, Frame, Machine, Meter } from "../interfaces/machine.ts";
import type { Program } from "../interfaces/program.ts";
import type { Storage, StoreOf } from "../interfaces/storage.ts";
import type { Host } from "../state/host.ts";
import { MemoryStore } from "../state/memory.ts";
import { Belt, Registers, Stack, type Store } from "../state/stores.ts";

/** What all the frames of a run share. */
export interface Run {
  readonly meter: Meter;
  readonly host: Host;
  unitFor(program: Program): Unit;
}

/** The frames that a run makes: one for its program, and one for each unit that it opens. */
export class RunFrame<Context = unknown> implements Frame<Context> {
  pc = 0;
  readonly unit: Unit;
  readonly code: Code;
  readonly meter: Meter;
  readonly host: Host;
  readonly context: Context;
  readonly name: string | undefined;
  readonly stores: readonly Store[];
  calls: Calls | undefined;
  readonly #run: Run;

  constructor(run: Run, unit: Unit, context: Context, name?: string, caller?: Frame) {
    this.#run = run;
    this.unit = unit;
    this.code = unit.code;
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
  }

  get program(): Program {
    return this.code.program;
  }

  of<S extends Storage>(storage: S): StoreOf<S> {
    const store = this.stores[this.code.storage.indexOf(storage)];
    if (!store) throw new Error(`this ${storage.kind} is not part of the machine`);
    return store as StoreOf<S>;
  }

  open(program: Program, options: { name: string; context?: Context }): Machine<Context> {
    const { name, context = this.context } = options;
    return new RunFrame(this.#run, this.#run.unitFor(program), context, name, this);
  }
}
