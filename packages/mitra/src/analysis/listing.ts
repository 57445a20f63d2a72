import type { Signature } from "./signatures.ts";

/** One instruction, as the analyses see it. */
export interface Entry {
  /** The full mnemonic, such as `add_u` or `const.i32`. */
  readonly name: string;
  /** Its belt operands. */
  readonly positions: readonly number[];
  /** A count, depth, offset or local's number; 0 if it has none. A constant is not kept here. */
  readonly immediate: number;
  /** For an instruction of a variant, whose mnemonic says nothing of its types. */
  readonly signature?: Signature;
}

/** A program as the analyses see it. An instruction's `pc` is its index in `entries`. */
export interface Listing {
  readonly entries: readonly Entry[];
  /** Names an instruction's place for a message, such as "line 3". */
  readonly place: (pc: number) => string;
}

/** The reason why a program is rejected, and the instruction at fault. */
export class Flaw extends Error {
  override readonly name = "Flaw";
  readonly pc: number;
  readonly hint: string | undefined;

  constructor(pc: number, message: string, hint?: string) {
    super(message);
    this.pc = pc;
    this.hint = hint;
  }
}
