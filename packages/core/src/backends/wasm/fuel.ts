/**
 * Compiled code counts what it may still spend in one i64, its *fuel*: gas in the upper bits and steps
 * in the lowest 24. So one subtraction pays for a block, and one register holds both.
 */

export const STEP_BITS = 24;
/** Set in the fuel once the steps are overdrawn. The sign says the same of the gas. */
export const STEPS_OVERDRAWN = 2 ** (STEP_BITS - 1);
export const MOST_STEPS = 2 ** (STEP_BITS - 2);
export const MOST_GAS = 2 ** 38;
/** An instruction that costs more is left to `step`, so that no sum of a region's can overflow. */
export const MOST_COST = 2 ** 24;

export interface Cost {
  readonly steps: number;
  readonly gas: number;
}

export function fuelFor({ steps, gas }: Cost): bigint {
  return (BigInt(gas) << BigInt(STEP_BITS)) + BigInt(steps);
}

export function writeFuel(view: DataView, at: number, { steps, gas }: Cost): void {
  view.setUint32(at, (gas % 256) * 2 ** STEP_BITS + steps, true);
  view.setUint32(at + 4, Math.floor(gas / 256), true);
}

export function readFuel(view: DataView, at: number): Cost {
  const low = view.getUint32(at, true);
  return {
    steps: low % 2 ** STEP_BITS,
    gas: view.getUint32(at + 4, true) * 256 + (low >>> STEP_BITS),
  };
}
