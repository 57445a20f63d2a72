/** Code by address, whether it was decoded ahead or is fetched from memory. */
import type { Code, Operation } from "../../interfaces/code.ts";
import type { Fetcher, Fragment } from "../../interfaces/fetching.ts";
import type { Frame } from "../../interfaces/machine.ts";
import { targetOf, wrapped } from "../../program/fragment.ts";

/** An instruction, with the addresses that may follow it. */
export interface Line {
  readonly operation: Operation;
  readonly address: number;
  readonly next: number;
  /** For a jump, a branch or a halt. Undefined if only `step` can go there. */
  readonly target: number | undefined;
  /** Whether a computed jump may land on it. */
  readonly isLanding: boolean;
  /** What it was decoded with, if it was fetched. */
  readonly fragment?: Fragment;
}

/** Undefined where there is no instruction, or none that may be compiled. */
export type Source = (address: number) => Line | undefined;

export function sourceOf(code: Code, fetcher?: Fetcher): Source {
  const { isa } = code.program;
  if (fetcher) {
    return (address) => {
      const fragment = fetcher.steadyFragmentAt(address);
      if (!fragment) return undefined;
      const operation = fragment.unit.code.operations[fragment.indexes.get(address)!]!;
      const { instruction } = operation;
      return {
        operation,
        address,
        next: wrapped(isa, address + instruction.size),
        target: targetOf(isa, instruction),
        isLanding: true,
        fragment,
      };
    };
  }
  const { operations, program } = code;
  const addressAt = (pc: number): number =>
    operations[pc]?.instruction.address ?? program.endAddress;
  return (address) => {
    const pc = indexIn(code, address);
    const operation = operations[pc];
    if (!operation) return undefined;
    const target = operation.flow === "halt" ? operations.length : operation.target;
    return {
      operation,
      address,
      next: addressAt(pc + 1),
      target: target < 0 ? undefined : addressAt(target),
      isLanding: code.indexes[address] === pc,
    };
  };
}

/** `code.indexes` has only the places where a computed jump may land, so any other is searched for. */
function indexIn({ indexes, operations, program }: Code, address: number): number {
  if (address === program.endAddress) return operations.length;
  if (indexes[address]! >= 0) return indexes[address]!;
  for (let [low, high] = [0, operations.length]; low < high;) {
    const middle = (low + high) >> 1;
    const found = operations[middle]!.instruction.address;
    if (found === address) return middle;
    if (found < address) low = middle + 1;
    else high = middle;
  }
  return -1;
}

/** The address of the frame's next instruction. Undefined at the end of its code. */
export function addressOf({ code, pc }: Frame): number | undefined {
  return code.operations[pc]?.instruction.address;
}

/** Moves a frame to the address of an instruction, or of the end. */
export function moveTo(frame: Frame, address: number): void {
  if (frame.fetcher) frame.fetcher.goTo(address);
  else frame.pc = indexIn(frame.code, address);
}

/**
 * What the link for an address is marked with. Where no computed jump may land, that is a number which
 * belongs to another link, so only a jump that knows its target can find it.
 */
export function linkKeyOf(source: Source, address: number): number {
  return source(address)?.isLanding === false ? ~address : address | 0;
}
