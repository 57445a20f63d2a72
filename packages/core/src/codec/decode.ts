import { ByteReader } from "../bytes/bytes.ts";
import { DATA_DIRECTIVE, rawBytes } from "../describe/literals.ts";
import { op } from "../describe/op.ts";
import type { Definition } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Instruction, Program } from "../interfaces/program.ts";
import { opcodesOf } from "./opcodes.ts";
import { trap } from "../state/trap.ts";
import { Diagnostics, Problem, type Source, type Span } from "../text/diagnostic.ts";
import { MAX_SOURCE_SIZE } from "../text/source.ts";
import { addressAfter, headerOf, RAW } from "./encode.ts";
import { MAX_INSTRUCTIONS, TOO_MANY_INSTRUCTIONS } from "./program.ts";

/** The text that bytecode was assembled from. */
export interface Origin {
  readonly source: Source;
  /** By the offset at which each statement's bytes start. */
  readonly spans: ReadonlyMap<number, Span>;
}

/** Reads bytecode. Throws a `Rejection` that says where it is malformed. */
export function decode<I extends Isa>(isa: I, bytes: Uint8Array, file?: string): Program<I> {
  if (!ArrayBuffer.isView(bytes)) {
    throw new TypeError("expected an ISA, then a Uint8Array; fromHex() makes one of hex");
  }
  return decodeFrom(isa, new Uint8Array(bytes.subarray(0, MAX_SOURCE_SIZE + 1)), undefined, file);
}

export function decodeFrom<I extends Isa>(
  isa: I,
  bytes: Uint8Array,
  origin: Origin | undefined,
  file?: string,
): Program<I> {
  const diagnostics = new Diagnostics(origin?.source ?? { text: "", file });
  const program = diagnostics.attempt(() => readProgram(isa, bytes, origin));
  diagnostics.check();
  return program!;
}

function readProgram<I extends Isa>(isa: I, bytes: Uint8Array, origin?: Origin): Program<I> {
  const reader = new ByteReader(bytes);
  const start = (reader.offset = checkFraming(isa, bytes));
  const illegal = isa.encoding?.illegal === undefined ? undefined : standIn(isa.encoding.illegal);
  const instructions: Instruction[] = [];
  const declarations: Instruction[] = [];
  const addressNow = (): number => addressAfter(isa, reader.offset - start, instructions.length);

  while (reader.remaining > 0) {
    const { offset } = reader;
    const span = origin?.spans.get(offset);
    if (instructions.length + declarations.length === MAX_INSTRUCTIONS) {
      throw new Problem(TOO_MANY_INSTRUCTIONS, { at: span });
    }
    const address = (reader.address = addressNow());
    const [definition, operands] = readInstruction(isa, reader, illegal, span);
    const size = reader.offset - offset;
    const instruction = {
      definition,
      operands,
      index: instructions.length,
      address,
      offset,
      size,
      span,
    };
    (definition.isDeclaration ? declarations : instructions).push(instruction);
    if (definition.endsCode) break;
  }
  const data = bytes.subarray(reader.offset);
  const source = origin?.source;
  return {
    isa,
    bytes,
    instructions,
    declarations,
    endAddress: addressNow(),
    data,
    source,
    warnings: [],
  };
}

/** Checks the size and the header, and returns where the code starts. */
function checkFraming(isa: Isa, bytes: Uint8Array): number {
  if (bytes.length > MAX_SOURCE_SIZE) {
    throw new Problem(`the bytecode passes the limit of ${MAX_SOURCE_SIZE} bytes`);
  }
  const header = headerOf(isa);
  const differs = header.findIndex((byte, i) => bytes[i] !== byte);
  if (differs >= 0) {
    const found = differs === header.length - 1 ? bytes[differs] : undefined;
    throw new Problem(
      found === undefined
        ? `this is not ${isa.id} bytecode: its header is missing`
        : `this is version ${found} of ${isa.id} bytecode, but only ${header[differs]!} is known`,
    );
  }
  const unit = isa.encoding?.addressUnit;
  if (typeof unit === "number" && (bytes.length - header.length) % unit !== 0) {
    throw new Problem(`${bytes.length} bytes are not a whole number of ${unit}-byte words`);
  }
  return header.length;
}

function readInstruction(
  isa: Isa,
  reader: ByteReader,
  illegal: Definition | undefined,
  at: Span | undefined,
): [Definition, unknown[]] {
  const opcodes = opcodesOf(isa);
  const { offset } = reader;
  let definition: Definition | undefined;
  let fault: string;
  try {
    definition = opcodes.find(reader.opcode(opcodes.size, isa.encoding?.bigEndian));
    const operands = definition?.operands.map((operand) => operand.read(reader));
    reader.align();
    if (definition && operands) return [definition, operands];
    fault = `unknown opcode 0x${reader.word.toString(16)}`;
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    fault = definition ? `${definition.name}: ${error.message}` : error.message;
  }
  if (!illegal) throw new Problem(`at byte ${offset}: ${fault}`, { at });
  reader.rewind(offset);
  return [illegal, [reader.bytes(Math.min(opcodes.size, reader.remaining))]];
}

/** What stands for bytes that are no instruction, on a machine that mixes code and data. */
function standIn(code: string): Definition {
  const run = (): void => trap(code, "these bytes are not an instruction");
  const form = op({ code: RAW, doc: "Data.", layout: " {bytes}", run });
  return { ...form, name: DATA_DIRECTIVE, operands: [rawBytes], isDeclaration: false };
}
