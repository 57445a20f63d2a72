import type { Behaviour } from "./instruction.ts";
import type { Machine } from "./machine.ts";
import type { Instruction } from "./program.ts";

/** Where an ISA's `verify` reports. Analysis may go on after an error, to find more. */
export interface Verifier {
  /** `at` is undefined for a fault of the program as a whole. */
  error(at: Instruction | undefined, message: string, hint?: string): void;
  /** Whether a variant added or overrode it, so that what is known of its mnemonic does not hold. */
  isChanged?(instruction: Instruction): boolean;
}

/** What an ISA's `link` can do. Instructions are named by their index. */
export interface Linker {
  /** Says where a jump or a branch goes. The number of instructions stands for the end. */
  setTarget(index: number, target: number): void;
  /**
   * Gives an instruction another behaviour. It keeps its position, its target and its price, and
   * any number or operand counter that it does not restate. It may use storage that the ISA does not
   * list. Behaviours that share a `run` function share generated code, so make few of those.
   */
  replace(index: number, behaviour: Behaviour): void;
  /** Lets `indirect` jumps land only on these, as on a machine whose landing places are marked. */
  limitJumps(indexes: readonly number[]): void;
}

/** What an ISA's `specialise` can do besides. */
export interface Specialiser extends Linker {
  /** Runs before the first instruction, to move values into storage of the specialiser's own. */
  onEnter(action: (machine: Machine) => void): void;
  /** Runs when the program halts, to move them back. */
  onLeave(action: (machine: Machine) => void): void;
}

/** A program after its ISA's passes. */
export interface Linked {
  readonly behaviours: readonly Behaviour[];
  /** For each jump or branch, an instruction's index; -1 if none starts there. */
  readonly targets: readonly (number | undefined)[];
  /** Where `indirect` jumps may land, if not everywhere. */
  readonly landings?: readonly number[];
  readonly enter?: (machine: Machine) => void;
  readonly leave?: (machine: Machine) => void;
}
