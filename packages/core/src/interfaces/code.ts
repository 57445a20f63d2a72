import type { Key } from "../state/options.ts";
import type { Tariff } from "./gas.ts";
import type { Behaviour, FlowKind } from "./instruction.ts";
import type { Linked } from "./passes.ts";
import type { Instruction, Program } from "./program.ts";
import type { Storage } from "./storage.ts";

/** A read or a write with its operands filled in. All have one shape, which V8 likes. */
export interface Access {
  readonly kind:
    | "value" // a known `value`; as a write, one that is thrown away
    | "peek" // the stack's value `index` below the top
    | "pop" // the same, and it is removed
    | "take" // `value` values that end `index` below the top, removed
    | "push" // onto a stack or a belt
    | "register" // the one in slot `index`
    | "registers" // those in the slots that `value` lists
    | "belt" // position `index`
    | "whole"
    | "memory"
    | "gas" // `value` is the instruction's `Rates`
    | "keyed" // `value` is its declaration
    | "context"
    | "host"
    | "machine";
  /** A place in `code.storage` and `frame.stores`. */
  readonly storage: number;
  readonly index: number;
  readonly value: unknown;
}

/** What the gas model says to an instruction that reads the gas. */
export interface Rates {
  /** For each of its counters. */
  readonly weights: Readonly<Record<string, number>>;
  readonly parameters: Readonly<Record<string, number>>;
}

/** What an instruction does to the depth of one stack. */
export interface StackEffect {
  readonly storage: number;
  /** How deep the stack must be. */
  needs: number;
  pops: number;
  pushes: number;
}

/** A counter that depends on the values read, and has a weight. */
export interface Weighed {
  readonly name: string;
  readonly weight: number;
  readonly count: (...values: unknown[]) => number;
}

/** One instruction as a backend sees it: linked, priced, and with nothing left to look up. */
export interface Operation {
  readonly instruction: Instruction;
  readonly behaviour: Behaviour;
  readonly reads: readonly Access[];
  readonly writes: readonly Access[];
  readonly stacks: readonly StackEffect[];
  /** The behaviour's `run`, as a function of the plain values that storage holds. */
  readonly run: ((...values: unknown[]) => unknown) | undefined;
  /** How many values `run` gives: the writes, then the flow's decision if it takes one. */
  readonly results: number;
  readonly flow: FlowKind;
  /** An instruction's index, for a jump or a branch; otherwise, or if none is there, -1. */
  readonly target: number;
  /** The gas known before the run. `weighed` adds the rest. */
  readonly cost: number;
  readonly weighed: readonly Weighed[];
}

/** A program that is verified, linked and priced: what a backend is given. */
export interface Code extends Pick<Linked, "enter" | "leave"> {
  readonly program: Program;
  /** What the ISA's verifier proved. */
  readonly facts: unknown;
  /** One for each instruction. `pc` is an index into these, and their number means "halted". */
  readonly operations: readonly Operation[];
  /** The ISA's storage, then any that its passes brought. */
  readonly storage: readonly Storage[];
  /** For each register file in `storage`, the slot of each register. */
  readonly slots: readonly ReadonlyMap<Key, number>[];
  /** Whether its runs use fast kernels. */
  readonly optimised: boolean;
  readonly specialised: boolean;
  /** The prices. Without them the code is not metered: neither steps nor gas are counted. */
  readonly tariff: Tariff | undefined;
  readonly metered: boolean;
  /** The index of the instruction at each address, or -1. */
  readonly indexes: Int32Array;
}
