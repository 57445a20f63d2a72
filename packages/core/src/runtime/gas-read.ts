import { parameterIn, weightIn } from "../gas/rates.ts";
import type { Rates } from "../interfaces/code.ts";
import type { Gas } from "../interfaces/effects.ts";
import type { RunMeter } from "../interfaces/machine.ts";
import { Bits } from "../values/bits.ts";
import { checkCount, outOfGas } from "./metering.ts";

/** What an instruction that reads `gas` is given, once it has been counted and charged its fixed `cost`. */
export class GasRead implements Gas {
  readonly #meter: RunMeter;
  readonly #rates: Rates;
  /** The meter as it stood before the instruction. */
  readonly #steps: number;
  readonly #gas: number;
  readonly #refund: number;

  constructor(meter: RunMeter, rates: Rates, cost: number) {
    this.#meter = meter;
    this.#rates = rates;
    this.#steps = meter.steps - 1;
    this.#gas = meter.gas - cost;
    this.#refund = meter.refund;
  }

  get left(): Bits<64> {
    return new Bits(64, BigInt(this.#meter.gasCap - this.#meter.gas));
  }

  charge(counter: string, amount: Bits | number = 1): void {
    const meter = this.#meter;
    const count = numberOf(amount);
    checkCount(counter, count);
    const weight = weightIn(this.#rates, counter);
    if (weight === 0) return;
    if (meter.gas + weight * count <= meter.gasCap) {
      meter.gas += weight * count;
      return;
    }
    // An instruction that cannot be paid for does not count, unless it has already run other code.
    if (meter.steps === this.#steps + 1) {
      meter.steps = this.#steps;
      meter.gas = this.#gas;
      meter.refund = this.#refund;
    }
    outOfGas(meter);
  }

  refund(counter: string, amount: Bits | number = 1): void {
    this.#meter.refund += weightIn(this.#rates, counter) * numberOf(amount);
  }

  parameter(name: string): number {
    return parameterIn(this.#rates, name);
  }
}

function numberOf(amount: Bits | number): number {
  return typeof amount === "number" ? amount : amount.toNumber();
}
