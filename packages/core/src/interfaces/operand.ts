import type { ByteReader, ByteWriter } from "../bytes/bytes.ts";
import type { Read } from "./effects.ts";
import type { Words } from "./words.ts";

/** A source of choices. Smaller draws should give simpler things, so that a tester can shrink them. */
export interface Random {
  /** An integer from `min` to `max`, both included. */
  int(min: number, max: number): number;
}

/** One operand: its text, its bytes, and how to make one up. */
export interface OperandSpec<T> {
  readonly name: string;
  /** What the user should write, to follow "expected": `an integer from 0 to 255`. */
  readonly form: string;
  /** Its layout in bytecode, for the manual. */
  readonly encoding: string;
  /** The bits that it takes in the opcode word, if any. */
  readonly mask?: number;
  /** Marks an address in the code, for which the disassembler makes a label. */
  readonly isLabel?: boolean;
  /** For an operand that may hold an address as it may any number: its value for one. */
  readonly fromAddress?: (address: number) => T;
  /** Spellings that an editor may offer. */
  readonly spellings?: readonly string[];
  /** Faults in `parse`, `write` and `read` are thrown as `Problem`s. */
  parse(words: Words): T;
  /** `labelAt` gives the disassembler's name for an address. */
  print(value: T, labelAt: (address: number) => string | undefined): string;
  write(out: ByteWriter, value: T): void;
  read(from: ByteReader): T;
  /** A valid value, for generated programs. `address` is that of the instruction, if known. */
  sample(random: Random, address?: number): T;
}

/** An operand is also a read: list it in `reads` to get its value. */
export interface Operand<T = unknown> extends OperandSpec<T>, Read<T> {}
