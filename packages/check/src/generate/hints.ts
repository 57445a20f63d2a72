import { load, Rejection, type Instruction, type Isa, type Machine, type Program } from "#core";
import type { Dice } from "./dice.ts";
import { draftOf, type Draft } from "./draft.ts";
import { checked } from "./probe.ts";

/** What a plugin may export to help the generator. Every part is optional, and so is the whole. */
export interface Hints {
  readonly kind: "check-hints";
  /** The ISA's id. They serve its variants as well. */
  readonly isa: string;
  /** An input, as JSON. `equiv` also gives the programs that will read it. */
  input?(dice: Dice, programs: readonly Program[]): unknown;
  /** A whole program in assembly, shaped like those that people or compilers write. */
  program?(dice: Dice): string;
  /** Assembly for a few instructions that belong together, to be put anywhere in a program. */
  phrase?(dice: Dice): string;
  /** Assembly to end a program with, which brings into its report what `machine` holds but hides. */
  reveal?(machine: Machine): string;
  /** Programs for `vmloom cases`, with the traps and the ways that it does not find by itself. */
  readonly examples?: readonly { readonly source: string; readonly input?: unknown }[];
  /** How a running machine belies what the verifier proved about it at `next`, if it does. */
  belies?(machine: Machine, facts: unknown, next: Instruction): string | undefined;
  /** By language: a text in one of the ISA's front ends, which is then damaged. */
  readonly languages?: Readonly<Record<string, (dice: Dice) => string>>;
}

/** Assembles what hints wrote. A mistake there is theirs, and the message says so. */
export function draftFrom(isa: Isa, source: string, input: unknown): Draft {
  return asHinted(isa, () => draftOf(load(isa, source, { input: checked(isa, input) })));
}

export function asHinted<T>(isa: Isa, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    const message = `the hints for ${isa.id} made something that it refuses`;
    throw new Rejection([{ message }, ...error.diagnostics]);
  }
}

/** The last of `all` that was written for an ISA, or else for the one that it was derived from. */
export function hintsFor(isa: Isa, all: readonly Hints[]): Hints | undefined {
  const own = (id?: string): Hints | undefined => all.findLast((hints) => hints.isa === id);
  return own(isa.id) ?? own(isa.variantOf);
}
