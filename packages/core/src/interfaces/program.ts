import type { Diagnostic, Source, Span } from "../text/diagnostic.ts";
import type { Image } from "./image.ts";
import type { Definition } from "./instruction.ts";
import type { Isa } from "./isa.ts";

/** One decoded instruction or declaration. */
export interface Instruction {
  readonly definition: Definition;
  /** The operands' values, in the order of `definition.operands`. */
  readonly operands: readonly unknown[];
  /** Its place among the instructions. A declaration has that of the instruction after it. */
  readonly index: number;
  /** In the ISA's own address unit, not counting a header. */
  readonly address: number;
  /** Where its bytes are. */
  readonly offset: number;
  readonly size: number;
  /** Where its text is, if it came from text. */
  readonly span: Span | undefined;
}

/** Bytecode and what it decodes to. It has yet to be verified. */
export interface Program<I extends Isa = Isa> {
  readonly isa: I;
  readonly bytes: Uint8Array;
  /** What a run starts from, if the ISA fetches from memory. */
  readonly image?: Image;
  /** With an `image` these are only a listing of its code, which is made when first read. */
  readonly instructions: readonly Instruction[];
  readonly declarations: readonly Instruction[];
  /** The address just past the last instruction. Jumping there halts. */
  readonly endAddress: number;
  /** Whatever follows an instruction that ends the code. */
  readonly data: Uint8Array;
  readonly source: Source | undefined;
  /** The address of each label of its source. An `image` has `symbols` instead. */
  readonly labels?: ReadonlyMap<string, number>;
  readonly warnings: readonly Diagnostic[];
}
