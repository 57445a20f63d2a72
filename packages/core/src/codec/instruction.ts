import { ByteReader } from "../bytes/bytes.ts";
import { DATA_DIRECTIVE, rawBytes } from "../describe/literals.ts";
import { op } from "../describe/op.ts";
import type { Definition } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Instruction } from "../interfaces/program.ts";
import { trap } from "../state/trap.ts";
import { Problem, type Span } from "../text/diagnostic.ts";
import { RAW } from "./encode.ts";
import { opcodesOf } from "./opcodes.ts";

/**
 * Decodes the instruction at `address`, whose first byte is `bytes[offset]`. Bytes that are no
 * instruction, or that end too soon, give the stand-in that traps with the ISA's `illegal` code.
 * Its `index` is 0 and it has no `span`.
 */
export function instructionAt(
  isa: Isa,
  bytes: Uint8Array,
  address: number,
  offset = 0,
): Instruction {
  const reader = new ByteReader(bytes);
  reader.offset = offset;
  reader.address = address;
  const [definition, operands] = readInstruction(isa, reader, undefined);
  const size = reader.offset - offset;
  return { definition, operands, index: 0, address, offset, size, span: undefined };
}

/** Reads one instruction. `at` is its source, for the message if the ISA has no `illegal`. */
export function readInstruction(
  isa: Isa,
  reader: ByteReader,
  at: Span | undefined,
  opcodes = opcodesOf(isa),
): [Definition, readonly unknown[]] {
  const { offset } = reader;
  let definition: Definition | undefined;
  let fault: string;
  try {
    definition = opcodes.find(reader.opcode(opcodes.size, isa.encoding?.bigEndian));
    const operands = definition && readOperands(definition, reader);
    reader.align();
    if (definition && operands) return [definition, operands];
    fault = `unknown opcode 0x${reader.word.toString(16)}`;
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    fault = definition ? `${definition.name}: ${error.message}` : error.message;
  }
  if (isa.encoding?.illegal === undefined) throw new Problem(`at byte ${offset}: ${fault}`, { at });
  reader.rewind(offset);
  // A copy, since the bytes may be those of a memory that changes.
  return [standInOf(isa), [reader.bytes(Math.min(opcodes.size, reader.remaining)).slice()]];
}

const NO_OPERANDS: readonly unknown[] = [];

function readOperands({ operands }: Definition, reader: ByteReader): readonly unknown[] {
  if (operands.length === 0) return NO_OPERANDS;
  const values = new Array<unknown>(operands.length);
  for (let i = 0; i < operands.length; i++) values[i] = operands[i]!.read(reader);
  return values;
}

const standIns = new WeakMap<Isa, Definition>();

/** What stands for bytes that are no instruction, on a machine that mixes code and data. */
export function standInOf(isa: Isa): Definition {
  if (!standIns.has(isa)) {
    const run = (): void => trap(isa.encoding!.illegal!, "these bytes are not an instruction");
    const form = op({ code: RAW, doc: "Data.", layout: " {bytes}", run });
    standIns.set(isa, {
      ...form,
      name: DATA_DIRECTIVE,
      operands: [rawBytes],
      isDeclaration: false,
    });
  }
  return standIns.get(isa)!;
}
