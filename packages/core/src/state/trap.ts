/** A guest's fault on its way out of the run. Users see it as a value in the report. */
export class Trap extends Error {
  override readonly name = "Trap";
  readonly code: string;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }
}

/** `OutOfGas` for an instruction that has not acted, and so can be tried again with more. */
export class Unpaid extends Trap {}

/** Ends the run with a trap. The core adds the position. */
export function trap(code: string, message = code): never {
  throw new Trap(code, message);
}

/** The traps that the core raises, whatever the ISA. */
export const CORE_TRAPS: Readonly<Record<string, string>> = {
  OutOfGas: "The next instruction costs more gas than is left.",
  OutOfMemory: "The guest's memory, or its output, would pass its limit.",
  StepLimit: "The run has taken as many steps as it may.",
  CallDepth: "Calls nest deeper than the limit.",
  StackLimit: "A stack holds more values than the limit.",
};
