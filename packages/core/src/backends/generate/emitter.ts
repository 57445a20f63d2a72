import type { Access, Code, Operation } from "../../interfaces/code.ts";
import { checkCount, outOfGas } from "../../runtime/metering.ts";
import { BeltInRing, RegistersInArray } from "./array-keepers.ts";
import type { Keeper, Site } from "./keeper.ts";
import { BeltInLocals, RegistersInLocals } from "./local-keepers.ts";
import { identifier, Script } from "./script.ts";
import { StackKeeper } from "./stack-keeper.ts";

/** How generated code gets what differs from one instruction to the next. */
export interface Particulars {
  /** A value that the instruction has; `slot` numbers them in the order of `particularsOf`. */
  get(slot: number): number | string;
  /** A statement that records which instruction is running, in case it traps. */
  readonly mark: string;
}

/** The values in an operation that a `switch` must fetch, and that a JIT knows. */
export function particularsOf(operation: Operation): unknown[] {
  const values: unknown[] = [];
  for (const { index, value } of operation.reads) values.push(index, value);
  for (const { index } of operation.writes) values.push(index);
  for (const { pops } of operation.stacks) values.push(pops);
  for (const { weight } of operation.weighed) values.push(weight);
  values.push(operation.cost, operation.target);
  return values;
}

/** One call of generated code uses no more steps or gas than this, so it counts in 32-bit integers. */
const SMALL = 2 ** 30;

/** Writes the JavaScript for instructions. `switch`, `super` and `jit` differ only around it. */
export class Emitter {
  readonly script = new Script();
  readonly #code: Code;
  readonly #inLocals: boolean;
  readonly #keepers = new Map<number, Keeper>();

  /** With `inLocals`, registers and belts are kept in locals; their indexes must then be known. */
  constructor(code: Code, { inLocals }: { inLocals: boolean }) {
    this.#code = code;
    this.#inLocals = inLocals;
  }

  stack(storage: number): StackKeeper {
    const keeper = this.#keeper(storage);
    if (keeper instanceof StackKeeper) return keeper;
    throw new TypeError(`storage ${storage} is not a stack`);
  }

  /**
   * Writes a function's body: locals from the frame, then `body`, which ends with `break run` and
   * `pc` set, then the locals back into the frame. `onTrap` runs with `pc` and the meter saved.
   */
  frame(pc: string, body: () => void, onTrap: string): void {
    const { script } = this;
    const saveMeter = `frame.pc = pc;${this.#code.metered ? " meter.steps += steps; meter.gas += gas;" : ""}`;
    script.withPreamble(
      () => {
        script.line("run: try {");
        body();
        script.line("} catch (error) {");
        script.line(saveMeter);
        script.line(onTrap);
        script.line("throw error;");
        script.line("}");
        script.line(saveMeter);
        for (const keeper of this.#keepers.values()) keeper.save();
      },
      () => {
        script.line("const { context, host, meter } = frame;");
        script.line(`const stepLimit = Math.min(meter.stepLimit - meter.steps, ${SMALL}) | 0;`);
        script.line(`const gasLimit = Math.min(meter.gasLimit - meter.gas, ${SMALL}) | 0;`);
        script.line(`let pc = ${pc}, steps = 0, gas = 0;`);
        for (const keeper of this.#keepers.values()) keeper.load();
      },
    );
  }

  /** Writes one instruction but for its flow, and gives the expression that decides the flow. */
  operation(operation: Operation, particulars: Particulars): string {
    const { script } = this;
    const { reads, writes, stacks, weighed, run, results } = operation;
    const name = operation.instruction.definition.name;
    let slot = 0;
    const next = (): number | string => particulars.get(slot++);

    const values = reads.map((access) => this.#read(access, next(), next()));
    const sites = writes.map(({ kind }): Site => ({ kind, index: next(), extent: 0 }));
    for (const { storage } of stacks) this.stack(storage).drop(next());
    const list = values.join(", ");
    if (run ?? weighed.length > 0) script.line(particulars.mark);

    if (weighed.length > 0) {
      const terms = weighed.map(({ name: counter, count }) => {
        const amount = script.hold(`${script.constant(count, counter)}(${list})`);
        const check = `${script.constant(checkCount, "checkCount")}(${script.constant(counter, "name")}, ${amount});`;
        script.line(`if (${amount} >>> 0 !== ${amount}) ${check}`);
        return `${next()} * ${amount}`;
      });
      const extra = script.hold(terms.join(" + "));
      script.line(
        `if (gas + ${extra} > gasLimit && meter.gas + gas + ${extra} > meter.gasLimit) {`,
      );
      script.line(`steps--; gas -= ${next()}; ${script.constant(outOfGas, "outOfGas")}(meter);`);
      script.line("}");
      script.line(`gas += ${extra};`);
    }

    let outputs = values;
    if (run) {
      const call = `${script.constant(run, name)}(${list})`;
      if (results === 0) script.line(`${call};`);
      const result = results === 0 ? "" : script.hold(call);
      outputs = Array.from({ length: results }, (_, i) =>
        results === 1 ? result : script.hold(`${result}[${i}]`),
      );
    }
    // Positions count from the top as it was, so they are written before anything is pushed.
    for (const early of [true, false]) {
      writes.forEach(({ kind, storage }, i) => {
        if (kind === "value" || (kind === "peek") !== early) return;
        this.#keeper(storage).write(sites[i]!, outputs[i]!);
      });
    }
    for (const { kind, storage } of reads) if (kind === "whole") this.stack(storage).reload();
    return outputs[writes.length] ?? "";
  }

  settle(): void {
    for (const keeper of this.#keepers.values()) keeper.settle();
  }

  #read({ kind, storage, value }: Access, index: number | string, known: number | string): string {
    if (kind === "value")
      return typeof known === "number" && known < 0 ? `(${known})` : String(known);
    if (kind === "context" || kind === "host") return kind;
    if (kind === "memory") return `frame.stores[${storage}]`;
    const extent = kind === "registers" && this.#inLocals ? (value as number[]) : known;
    return this.#keeper(storage).read({ kind, index, extent });
  }

  #keeper(storage: number): Keeper {
    if (!this.#keepers.has(storage)) this.#keepers.set(storage, this.#makeKeeper(storage));
    return this.#keepers.get(storage)!;
  }

  #makeKeeper(place: number): Keeper {
    const { script } = this;
    const storage = this.#code.storage[place]!;
    const declared = Object.entries(this.#code.program.isa.storage);
    const word =
      declared.find(([, other]) => other === storage)?.[0] ?? storage.type ?? storage.kind;
    const name = `${identifier(word)}${place}`;
    if (storage.kind === "memory") throw new TypeError("a memory needs no keeper");
    if (storage.kind === "stack") return new StackKeeper(script, name, place, storage.type);
    if (storage.kind === "registers") {
      return this.#inLocals
        ? new RegistersInLocals(script, name, place, storage.type)
        : new RegistersInArray(script, name, place);
    }
    return this.#inLocals
      ? new BeltInLocals(script, name, place, storage.length, storage.type)
      : new BeltInRing(script, name, place, storage.length);
  }
}
