import type { Storage, Term, Terms } from "#core";

/** A word of Weft's input, in 64 bits. */
export interface InputWord {
  readonly word: Term;
  readonly isBool: boolean;
}

/** What the prover offers to an instruction that moves an input or a result. */
export interface WeftPort {
  readonly terms: Terms;
  /** The fields of each of the instruction's reads; none for one that is not a value. */
  readonly reads: readonly (readonly Term[])[];
  readonly inputs: readonly InputWord[];
  /** For a machine that takes them in turn. */
  readonly nextInput: () => InputWord;
  /** Gives the next word of the results, or the one at `index`. */
  readonly result: (word: Term, index?: number) => void;
  readonly hasResult: (index: number) => boolean;
  readonly load: (memory: Storage, address: number, width: number) => Term;
  readonly trapIf: (condition: Term, code: string) => void;
  /** The proof does not follow a run on which this fails, and says why. */
  readonly require: (holds: Term, why: string) => void;
  /** The value of a term, or else the proof stops here. */
  readonly known: (term: Term) => number;
}

/** Inputs and results pass through instructions that are opaque. This says what those do, on terms. */
export interface WeftPorts {
  /** By mnemonic. Each gives the fields of the instruction's writes. */
  readonly instructions: Readonly<Partial<Record<string, (port: WeftPort) => (readonly Term[])[]>>>;
  /** Opaque instructions that change nothing and whose result no input's value decides. They are really run. */
  readonly harmless?: readonly string[];
}
