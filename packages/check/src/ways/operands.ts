/** The numbers that an operand takes, which are learnt by encoding some and reading them back. */
import { decode, encode, type Definition, type Isa, type Operand } from "#core";
import { Dice } from "../generate/dice.ts";

const SAMPLES = 24;
const MAX_BITS = 512n;

/** The multiples of `step` from `min` to `max`. Some of them may still be refused. */
export class Range {
  readonly min: bigint;
  readonly max: bigint;
  readonly step: bigint;
  /** Makes a value of the operand's own JavaScript type. */
  readonly make: (number: bigint) => unknown;

  constructor(min: bigint, max: bigint, step: bigint, make: Range["make"]) {
    [this.min, this.max, this.step, this.make] = [min, max, step, make];
  }

  has(number: bigint): boolean {
    return number >= this.min && number <= this.max && number % this.step === 0n;
  }

  /** The number in the range that has the same low bits. */
  wrap(number: bigint): bigint {
    const size = this.max - this.min + this.step;
    const offset = (((number - this.min) % size) + size) % size;
    return this.min + offset - (offset % this.step);
  }

  /** Its ends, the numbers round 0, and those in the middle, where an unsigned one changes sign. */
  get edges(): bigint[] {
    const { min, max, step } = this;
    const half = (max + step) / 2n;
    const all = [0n, step, -step, min, max, ...(min < 0n ? [] : [half, half - step])];
    return [...new Set(all)].filter((number) => this.has(number));
  }
}

const ranges = new WeakMap<Operand, Range | undefined>();

/** Undefined for a label, and for an operand that is not an integer. */
export function rangeOf(isa: Isa, definition: Definition, operand: Operand): Range | undefined {
  if (!ranges.has(operand))
    ranges.set(operand, operand.isLabel ? undefined : learn(isa, definition, operand));
  return ranges.get(operand);
}

function learn(isa: Isa, definition: Definition, operand: Operand): Range | undefined {
  const dice = Dice.seeded(0);
  const samples = dice.list(SAMPLES, SAMPLES, () => operand.sample(dice));
  const isBig = samples.every((value) => typeof value === "bigint");
  if (!isBig && !samples.every(Number.isSafeInteger)) return undefined;
  const make = isBig ? BigInt : Number;
  const at = definition.operands.indexOf(operand);
  const others = definition.operands.map((each) => each.sample(dice));
  const fits = (number: bigint): boolean => {
    if (!isBig && !Number.isSafeInteger(Number(number))) return false;
    try {
      const bytes = encode(isa, [{ definition, operands: others.with(at, make(number)) }]);
      return decode(isa, bytes).instructions[0]?.operands[at] === make(number);
    } catch {
      // A plugin that throws anything but a refusal is the `round-trip` law's to report.
      return false;
    }
  };

  const numbers = (samples as (number | bigint)[]).map(BigInt).sort((a, b) => Number(a - b));
  const lowBits = numbers.reduce((all, number) => all | number);
  const step = lowBits & -lowBits || 1n;
  /** The last number that fits, going from one that does in steps of `unit`. */
  const furthest = (start: bigint, unit: bigint): bigint => {
    let [reached, stride] = [start, unit];
    for (let bits = 0n; bits <= MAX_BITS && fits(reached + stride); bits += 8n) stride *= 256n;
    for (stride /= 2n; stride / unit !== 0n; stride /= 2n)
      if (fits(reached + stride)) reached += stride;
    return reached;
  };
  return new Range(furthest(numbers[0]!, -step), furthest(numbers.at(-1)!, step), step, make);
}
