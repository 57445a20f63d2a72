import type { Interrupt } from "../interfaces/description.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Frame } from "../interfaces/machine.ts";
import { indexAt } from "../program/code.ts";
import { quote, Rejection } from "../text/diagnostic.ts";
import { didYouMean } from "../text/suggest.ts";
import { outOfGas } from "./metering.ts";

interface Line {
  readonly name: string;
  readonly interrupt: Interrupt;
  /** The gas counts at which it has been raised, the earliest last. */
  raisedAt: number[];
}

/** The interrupts that a run has yet to take. */
export class Interrupts {
  taken = 0;
  /** The gas count at which the earliest is due. */
  nextAt = Infinity;
  readonly #isa: Isa;
  readonly #lines: readonly Line[];
  /** The step count when the last was taken. */
  #lastAt = -1;

  constructor(isa: Isa) {
    this.#isa = isa;
    const declared = Object.entries(isa.interrupts ?? {});
    this.#lines = declared.map(([name, interrupt]) => ({ name, interrupt, raisedAt: [] }));
  }

  /** Throws a `Rejection` if the ISA has no such line, or `at` is no gas count. */
  raise(name: string, at: number): void {
    const { raisedAt } = this.#line(name);
    if (!Number.isSafeInteger(at) || at < 0) {
      throw new Rejection(`an interrupt's gas count must be a whole number, not ${at}`);
    }
    raisedAt.splice(raisedAt.findLastIndex((other) => other >= at) + 1, 0, at);
    this.nextAt = Math.min(this.nextAt, at);
  }

  withdraw(name: string): void {
    this.#line(name).raisedAt = [];
    this.#findNext();
  }

  /** Whether one has been raised, for now or for later, that the machine as it stands would take. */
  isComing(frame: Frame): boolean {
    return this.#lines.some(
      ({ interrupt, raisedAt }) => raisedAt.length > 0 && (interrupt.enabled?.(frame) ?? true),
    );
  }

  /** Takes the first interrupt that is due and enabled, and gives its line. */
  take(frame: Frame): string | undefined {
    const { meter, code } = frame;
    // An instruction runs between any two, so a handler that raises its own line cannot hang a run.
    if (this.#lastAt === meter.steps) return undefined;
    const isDue = (at = Infinity): boolean => at <= meter.gas;
    const line = this.#lines.find(
      ({ interrupt, raisedAt }) => isDue(raisedAt.at(-1)) && (interrupt.enabled?.(frame) ?? true),
    );
    if (!line) return undefined;
    const { interrupt, raisedAt } = line;
    const cost = interrupt.cost === undefined ? 0 : frame.parameter(interrupt.cost);
    if (meter.gas + cost > meter.gasCap) outOfGas(meter);
    while (isDue(raisedAt.at(-1))) raisedAt.pop();
    this.#findNext();
    this.#lastAt = meter.steps;
    this.taken++;
    meter.gas += cost;
    const handler = interrupt.take(frame, code.operations[frame.pc]!.instruction.address);
    if (handler !== undefined) frame.pc = indexAt(frame, handler);
    return line.name;
  }

  #findNext(): void {
    this.nextAt = Math.min(...this.#lines.map(({ raisedAt }) => raisedAt.at(-1) ?? Infinity));
  }

  #line(name: string): Line {
    const found = this.#lines.find((line) => line.name.toLowerCase() === name.toLowerCase());
    if (found) return found;
    const names = this.#lines.map((line) => line.name);
    const hint = didYouMean(name, names) ?? `it has ${names.join(", ") || "none"}`;
    throw new Rejection([{ message: `${this.#isa.id} has no interrupt ${quote(name)}`, hint }]);
  }
}
