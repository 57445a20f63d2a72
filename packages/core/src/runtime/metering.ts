/** The parts of charging for an instruction that `step` and the engines share. */
import type { Operation } from "../interfaces/code.ts";
import type { Meter, RunMeter } from "../interfaces/machine.ts";
import { Unpaid } from "../state/trap.ts";

export function outOfGas({ gasLimit, gasCap = gasLimit }: Meter & Partial<RunMeter>): never {
  throw new Unpaid("OutOfGas", `the run passes its gas limit of ${gasCap}`);
}

/** Traps `OutOfGas` for an instruction that was already counted, and charged its fixed `cost`. */
export function refuse(meter: Meter, cost: number): never {
  meter.steps--;
  meter.gas -= cost;
  return outOfGas(meter);
}

/** The part of an instruction's cost that depends on the values that it read. */
export function weigh({ weighed }: Operation, values: readonly unknown[]): number {
  let extra = 0;
  for (const { name, weight, count } of weighed) {
    const amount = count(...values);
    checkCount(name, amount);
    extra += weight * amount;
  }
  return extra;
}

export function checkCount(name: string, amount: number): void {
  if (amount >= 0 && Math.floor(amount) === amount) return;
  throw new Error(`counter ${name} is ${amount}, not a whole number`);
}
