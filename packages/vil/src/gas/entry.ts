import { trap, type Frame, type Machine } from "#core";

export const parameters = {
  entry: "What a run pays once, before its first instruction.",
  programByte: "What it pays then for each byte of its program that is not zero, as call data.",
  zeroProgramByte: "The same for each byte that is zero.",
};

/** Charges what a model asks for starting a run. Most ask nothing. */
export function payToEnter(machine: Machine): void {
  // A variant may have parameters of its own in the place of these.
  if (!machine.program.isa.parameters?.entry) return;
  const [perByte, perZero] = [
    machine.parameter("programByte"),
    machine.parameter("zeroProgramByte"),
  ];
  let cost = machine.parameter("entry");
  if (perByte + perZero > 0) {
    for (const byte of machine.program.bytes) cost += byte === 0 ? perZero : perByte;
  }
  const { meter } = machine as Frame;
  if (meter.gas + cost > meter.gasCap) {
    trap(
      "OutOfGas",
      `starting the run costs ${cost}, which passes its gas limit of ${meter.gasCap}`,
    );
  }
  meter.gas += cost;
}
