import type { Code, Operation } from "../../interfaces/code.ts";
import { meaningOf } from "../../meaning/meaning-of.ts";
import type { Meaning } from "../../meaning/meaning.ts";
import { heldType } from "../../meaning/storage-types.ts";
import { hasRead, isComputed, refund } from "../stretches.ts";
import { BeltInRing, RegistersInArray } from "./array-keepers.ts";
import { Packer, type Held } from "./held.ts";
import { InstructionWriter } from "./instruction.ts";
import type { Keeper, Site } from "./keeper.ts";
import { BeltInLocals, RegistersInLocals } from "./local-keepers.ts";
import { MemoryKeeper } from "./memory-keeper.ts";
import type { Particulars } from "./particulars.ts";
import { Script } from "./script.ts";
import { StackKeeper } from "./stack-keeper.ts";

/** One call of generated code uses no more steps or gas than this, so it counts in 32-bit integers. */
const SMALL = 2 ** 30;

/** The meaning to print for an instruction. Without one, it moves its values or calls its `run`. */
export function printableMeaningOf({ program }: Code, operation: Operation): Meaning | undefined {
  if (!isComputed(operation)) return undefined;
  const meaning = meaningOf(program.isa, operation);
  return meaning.effects && meaning;
}

/** Whether generated code can run it only from a meaning: `run` would need the exact meter. */
export function needsMeaning(operation: Operation): boolean {
  return hasRead(operation, "memory") || hasRead(operation, "gas");
}

/** How a function starts, and what it does on the ways out that are not a jump. */
export interface Framing {
  /** An expression for the first `pc`. */
  readonly pc: string;
  /** An expression for the `Stretches` by which the code pays. */
  readonly stretches: string;
  /** A statement for when an instruction is left to `step`. */
  readonly onLeave: string;
}

/** Writes the JavaScript for instructions. `switch`, `super` and `jit` differ only around it. */
export class Emitter {
  readonly script = new Script();
  readonly packer = new Packer(this.script);
  readonly #code: Code;
  readonly #inLocals: (storage: number) => boolean;
  readonly #keepers = new Map<number, Keeper>();
  #leaves = false;

  /** `inLocals` picks the registers and belts to keep in locals; their indexes must then be known. */
  constructor(code: Code, inLocals: (storage: number) => boolean = () => false) {
    this.#code = code;
    this.#inLocals = inLocals;
  }

  /** Whether `settle` may assign locals that an expression reads. */
  get movesLocals(): boolean {
    return [...this.#keepers.values()].some((keeper) => keeper instanceof BeltInLocals);
  }

  stack(storage: number): StackKeeper {
    const keeper = this.keeper(storage);
    if (keeper instanceof StackKeeper) return keeper;
    throw new TypeError(`storage ${storage} is not a stack`);
  }

  memory(storage: number): MemoryKeeper {
    const keeper = this.keeper(storage);
    if (keeper instanceof MemoryKeeper) return keeper;
    throw new TypeError(`storage ${storage} is not a memory`);
  }

  /**
   * Writes a function's body: locals from the frame, then `body`, which ends with `break run` and
   * `pc` set, then the locals back into the frame.
   */
  frame({ pc, stretches, onLeave }: Framing, body: () => void): void {
    const { script } = this;
    const { metered } = this.#code;
    const saveMeter = `frame.pc = pc;${metered ? " meter.steps += steps; meter.gas += gas;" : ""}`;
    const { lines } = script.apart(body);
    this.packer.printer.forget();

    script.line("const { context, host, meter } = frame;");
    script.line(`const stepLimit = Math.min(meter.stepLimit - meter.steps, ${SMALL}) | 0;`);
    script.line(`const gasLimit = Math.min(meter.gasLimit - meter.gas, ${SMALL}) | 0;`);
    script.line(`let pc = ${pc}, steps = 0, gas = 0;`);
    for (const keeper of this.#keepers.values()) keeper.load();
    script.line("run: try {");
    if (this.#leaves) script.line("toStep: {");
    for (const line of lines) script.line(line);
    if (this.#leaves) {
      script.line("}");
      script.line(
        "// `step` will run the instruction at pc. Give back what was paid from there on.",
      );
      if (metered) script.line(`steps -= ${stretches}.steps[pc]; gas -= ${stretches}.gas[pc];`);
      script.line(onLeave);
    }
    script.line("} catch (error) {");
    script.line(saveMeter);
    script.line(`${script.constant(refund, "refund")}(frame, ${stretches});`);
    script.line("throw error;");
    script.line("}");
    script.line(saveMeter);
    for (const keeper of this.#keepers.values()) keeper.save?.();
  }

  /** Writes one instruction but for its flow, and gives the expression that decides the flow. */
  operation(operation: Operation, meaning: Meaning | undefined, particulars: Particulars): string {
    this.packer.printer.forget();
    return new InstructionWriter(this, operation, meaning, particulars).write();
  }

  /** Leaves to `step` the instruction that `mark` names, which has had no effect yet. */
  leave(mark: string, condition?: string): void {
    const { script } = this;
    const { lines } = script.apart(() => {
      this.packer.printer.inBlock(() => {
        this.#flush();
      });
      script.line(`${mark} break toStep;`.trim());
    });
    this.#leaves = true;
    if (condition === undefined) for (const line of lines) script.line(line);
    else if (lines.length === 1) script.line(`if (${condition}) { ${lines[0]!} }`);
    else for (const line of [`if (${condition}) {`, ...lines, "}"]) script.line(line);
  }

  /** Brings the locals into their standard form, as they must be wherever control can arrive. */
  settle(): void {
    this.#flush();
    this.reset();
  }

  /** Starts afresh, after code that control cannot run out of. */
  reset(): void {
    for (const keeper of this.#keepers.values()) keeper.reset?.();
  }

  write(place: number, site: Site, value: Held): void {
    const { layout } = heldType(this.#code.program.isa, this.#code.storage[place]!);
    const isForeign = value.kind === "fields" && value.type.layout !== layout;
    const held: Held = isForeign
      ? { kind: "plain", text: this.packer.plainOf(value), mayChange: true }
      : value;
    this.keeper(place).write(site, held);
  }

  keeper(storage: number): Keeper {
    if (!this.#keepers.has(storage)) this.#keepers.set(storage, this.#makeKeeper(storage));
    return this.#keepers.get(storage)!;
  }

  #flush(): void {
    for (const keeper of this.#keepers.values()) keeper.flush?.();
  }

  #makeKeeper(place: number): Keeper {
    const { packer } = this;
    const { isa } = this.#code.program;
    const storage = this.#code.storage[place]!;
    const word = Object.keys(isa.storage).find((key) => isa.storage[key] === storage) ?? "";
    const name = /^[A-Za-z]+$/.test(word) ? word : `${storage.kind}${place}`;
    if (storage.kind === "memory") return new MemoryKeeper(packer, `${name}Store`, place, storage);
    if (storage.kind === "stack") return new StackKeeper(packer, name, place, storage.type);
    if (!this.#inLocals(place)) {
      return storage.kind === "belt"
        ? new BeltInRing(packer, name, place, storage.length)
        : new RegistersInArray(packer, name, place);
    }
    // Untyped instructions may put anything in a storage that others only view as bits or floats.
    const held = heldType(isa, storage);
    const contents = {
      valueType: (storage.valueType ?? held.mapping) ? held : undefined,
      unboxed: storage.type,
    };
    return storage.kind === "belt"
      ? new BeltInLocals(packer, name, place, storage.length, contents)
      : new RegistersInLocals(packer, name, place, contents);
  }
}
