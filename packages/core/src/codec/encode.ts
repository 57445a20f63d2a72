import { ByteWriter } from "../bytes/bytes.ts";
import type { Definition } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";
import { opcodesOf } from "./opcodes.ts";

/** The bytes that every program of the ISA starts with. */
export function headerOf({ encoding }: Isa): number[] {
  const header = encoding?.header;
  return header ? [...new TextEncoder().encode(header.magic), header.version] : [];
}

/** The address of what comes after `bytes` bytes of code that hold `count` instructions. */
export function addressAfter({ encoding }: Isa, bytes: number, count: number): number {
  const unit = encoding?.addressUnit ?? 1;
  return (encoding?.loadAddress ?? 0) + (unit === "instruction" ? count : Math.floor(bytes / unit));
}

/** Writes a program one instruction at a time. */
export class Encoder {
  readonly #isa: Isa;
  readonly #out = new ByteWriter();
  readonly #opcodeSize: number;
  readonly #headerSize: number;
  #count = 0;
  /** How far its addresses are from those of a program at the ISA's load address. */
  #shift = 0;

  /** With an `origin`, it writes a part of a program, which starts there and has no header. */
  constructor(isa: Isa, origin?: number) {
    this.#isa = isa;
    this.#opcodeSize = opcodesOf(isa).size;
    if (origin === undefined) this.#out.bytes(headerOf(isa));
    this.#headerSize = this.#out.length;
    if (origin !== undefined) this.moveTo(origin);
  }

  /** Gives the next instruction this address, without writing anything. */
  moveTo(address: number): void {
    this.#shift += address - this.address;
  }

  /** Writes zeros until the next instruction has at least this address. */
  padTo(address: number): void {
    if (this.#isa.encoding?.addressUnit === "instruction")
      this.moveTo(Math.max(address, this.address));
    while (this.address < address) this.#out.byte(0);
  }

  /** Where the next instruction's bytes will go. */
  get offset(): number {
    return this.#out.length;
  }

  /** The address that the next instruction will have. */
  get address(): number {
    return this.#shift + addressAfter(this.#isa, this.offset - this.#headerSize, this.#count);
  }

  /** Throws a `Problem` if a value does not fit its operand. */
  instruction(definition: Definition, values: readonly unknown[]): void {
    this.#out.address = this.address;
    if (!definition.isDeclaration) this.#count++;
    this.#out.opcode(definition.code, this.#opcodeSize, this.#isa.encoding?.bigEndian);
    definition.operands.forEach((operand, i) => {
      operand.write(this.#out, values[i]);
    });
  }

  data(bytes: ArrayLike<number>): void {
    this.#out.bytes(bytes);
  }

  finish(): Uint8Array {
    return this.#out.finish();
  }
}

/** The bytecode of some instructions: the inverse of `decode`. */
export function encode(
  isa: Isa,
  instructions: Iterable<{
    readonly definition: Definition;
    readonly operands: readonly unknown[];
  }>,
): Uint8Array {
  if ((isa as Partial<Isa>).kind !== "isa") {
    throw new TypeError("expected an ISA, then instructions; a Program has its `bytes` already");
  }
  const encoder = new Encoder(isa);
  for (const { definition, operands } of instructions) {
    if (definition.code === RAW) encoder.data(operands[0] as Uint8Array);
    else encoder.instruction(definition, operands);
  }
  return encoder.finish();
}

/** The `code` of the stand-in for bytes that are no instruction. Its one operand is those bytes. */
export const RAW = -1;
