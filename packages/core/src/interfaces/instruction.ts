import type { Read, Write } from "./effects.ts";
import type { Operand } from "./operand.ts";

export type FlowKind = "next" | "jump" | "branch" | "indirect" | "halt" | "call";

declare const decides: unique symbol;

/** Where execution goes after an instruction. `Decision` is what `run` returns after its writes. */
export interface Flow<Decision extends unknown[] = unknown[]> {
  readonly kind: FlowKind;
  /** The label operand that holds the target. Without one, the ISA's `link` sets it. */
  readonly target?: Operand<number>;
  /** The target is the end of the program. */
  readonly toEnd?: boolean;
  /** If the target is the instruction itself, taking it halts. */
  readonly haltsOnItself?: boolean;
  readonly [decides]?: Decision;
}

/** How much of something an instruction uses: fixed, an operand, or a pure function of its reads. */
export type Counter<Reads extends unknown[] = never[]> =
  number | Operand<number> | ((...values: Reads) => number);

/** What an instruction does, apart from how it is spelled and encoded. */
export interface Behaviour {
  readonly reads: readonly Read[];
  readonly writes: readonly Write[];
  readonly flow: Flow;
  readonly counters: Readonly<Record<string, Counter>>;
  readonly run: ((...values: never[]) => unknown) | undefined;
}

/** How an instruction is spelled and encoded. */
export interface Form {
  /** The opcode word, with zeros where its bit fields go. */
  readonly code: number;
  /** A sentence for the manual and the editor. */
  readonly doc: string;
  readonly operands?: readonly Operand[];
  /**
   * What follows the mnemonic, such as `" {rd}, {offset}({base})"`. Of several, the first is
   * printed and any is read.
   */
  readonly layout?: string | readonly string[];
  /** Whatever follows it in the bytecode is data. */
  readonly endsCode?: boolean;
  /**
   * For the debugger to mark, where the instruction reads by way of `whole`, `machine` or the context:
   * places on a stack, and rows of `inspect`'s tables, by position or by an operand that is their label.
   */
  readonly alsoReads?: readonly (
    Read | { readonly table: string; readonly row: number | Operand }
  )[];
}

export interface Op extends Form, Behaviour {}

/** An instruction or a declaration of an ISA, with its name. */
export interface Definition extends Op {
  readonly name: string;
  readonly operands: readonly Operand[];
  readonly isDeclaration: boolean;
}
