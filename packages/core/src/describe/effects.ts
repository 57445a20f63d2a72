import type { Gas, Place, Read, Write } from "../interfaces/effects.ts";
import type { Machine } from "../interfaces/machine.ts";
import type { Host } from "../state/host.ts";

export function effect<T>(place: Place): Read<T> & Write<T> {
  return { place } as Read<T> & Write<T>;
}

/** Reads a fixed value, so that many instructions can share one `run`. */
export function constant<T>(value: T): Read<T> {
  return effect({ kind: "constant", value });
}

/** Reads what the ISA's `start` made for this run: memory, a transaction, a store. */
export function contextOf<Context>(): Read<Context> {
  return effect({ kind: "context" });
}

/** Reads the host: output, input, the clock and the memory budget. */
export const host: Read<Host> = effect({ kind: "host" });

/** Reads the gas: what is left, and the means to charge in the middle of `run`. */
export const gas: Read<Gas> = effect({ kind: "gas" });

/** Stands in `counters` for one that `run` itself charges for, or refunds, through `gas`. */
export const charged = 0;

/** Reads the whole machine. Fast backends leave such an instruction to the interpreter. */
export const machine: Read<Machine> = effect({ kind: "machine" });

/** Reads the instruction's own address. */
export const address: Read<number> = effect({ kind: "address" });

/** Reads the address after the instruction. Compilers expect an indirect jump to return there. */
export const nextAddress: Read<number> = effect({ kind: "nextAddress" });
