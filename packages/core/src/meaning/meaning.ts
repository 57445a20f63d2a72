/** What an instruction computes, as terms. Compilers, the prover and the manual all read this. */
import type { Term } from "../values/term.ts";
import type { ValueType } from "../values/type.ts";

/** What a term of the operator `unknown` stands for: its `value`. */
export type Unknown =
  /** A field of read number `read`; for a read of several values, of the one numbered `item`. */
  | { readonly kind: "read"; readonly read: number; readonly item: number; readonly field: number }
  /** What the memory of read number `read` held, before the instruction, at the address in `args`. */
  | { readonly kind: "load"; readonly read: number }
  /** The length that it had, in 64 bits. */
  | { readonly kind: "length"; readonly read: number }
  /** The gas left once the fixed cost and the counters are paid, in 64 bits. */
  | { readonly kind: "gas" };

/** A load or a store. Unless the memory can make it plainly, the instruction is `step`'s. */
export interface MemoryAccess {
  /** Which of the instruction's reads is the memory. */
  readonly read: number;
  /** Whether it happens. */
  readonly when: Term;
  /** In 32 bits. It is held to the memory's length after any growth. */
  readonly address: Term;
  /** What is stored, or the unknown that is loaded. Its width is the size of the access. */
  readonly value: Term;
}

/** All that an instruction does if it neither traps nor needs a real run. */
export interface Effects {
  /** The fields of each write. A branch's condition, or the address of a jump, comes after them. */
  readonly results: readonly (readonly Term[])[];
  /** The value of each of the operation's `weighed` counters, in 64 bits. */
  readonly counts: readonly Term[];
  /** The gas that `run` itself charges, in 64 bits. */
  readonly charge: Term;
  /** In order. No load sees a store of the same instruction. */
  readonly stores: readonly MemoryAccess[];
  /** The new length of each memory that may grow, by its read, in 64 bits. */
  readonly lengths: ReadonlyMap<number, Term>;
}

export type Ending =
  | ({ readonly kind: "done" } & Effects)
  | { readonly kind: "trap"; readonly code: string }
  /** `isMistake` if `run` threw an error, as it will when a program comes this way. */
  | { readonly kind: "opaque"; readonly why: string; readonly isMistake: boolean };

/** One way through an instruction. */
export interface Way {
  /** All of these hold, and only on this way. */
  readonly conditions: readonly Term[];
  readonly loads: readonly MemoryAccess[];
  readonly ending: Ending;
}

export interface Meaning {
  /** The type in whose fields each read is given. One that has none was known while tracing. */
  readonly readTypes: readonly (ValueType | undefined)[];
  /** The type in whose fields each write is given. */
  readonly writeTypes: readonly ValueType[];
  readonly ways: readonly Way[];
  /** Whether the instruction takes a way that is not `done`. */
  readonly escapes: Term;
  /** Whether any of those ways is opaque, and not a trap. */
  readonly isPartlyOpaque: boolean;
  /** The loads of all the ways, each after those that its address depends on. */
  readonly loads: readonly MemoryAccess[];
  /** The ways that are `done`, merged result by result. Undefined if there is none. */
  readonly effects: Effects | undefined;
}
