import { ByteReader } from "../bytes/bytes.ts";
import type { ImageOptions } from "../interfaces/image.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Instruction, Program } from "../interfaces/program.ts";
import { Diagnostics, Problem, type Source, type Span } from "../text/diagnostic.ts";
import { MAX_SOURCE_SIZE } from "../text/source.ts";
import { addressAfter, headerOf } from "./encode.ts";
import { programOf } from "./image.ts";
import { readInstruction } from "./instruction.ts";
import { isElf } from "./loaders/elf.ts";
import { loadImage } from "./loaders/load.ts";
import { opcodesOf } from "./opcodes.ts";
import { MAX_INSTRUCTIONS, TOO_MANY_INSTRUCTIONS } from "./program.ts";

/** The text that bytecode was assembled from. */
export interface Origin {
  readonly source: Source;
  /** By the offset at which each statement's bytes start. */
  readonly spans: ReadonlyMap<number, Span>;
}

/**
 * Reads bytecode, or for a machine that fetches from memory, any file that it has a loader for.
 * Throws a `Rejection` that says where it is malformed.
 */
export function decode<I extends Isa>(
  isa: I,
  bytes: Uint8Array,
  file?: string,
  options: ImageOptions = {},
): Program<I> {
  if (!ArrayBuffer.isView(bytes)) {
    throw new TypeError("expected an ISA, then a Uint8Array; fromHex() makes one of hex");
  }
  const copy = new Uint8Array(bytes.subarray(0, MAX_SOURCE_SIZE + 1));
  return orRejection({ text: "", file }, () => {
    if (copy.length > MAX_SOURCE_SIZE) {
      throw new Problem(`the bytecode passes the limit of ${MAX_SOURCE_SIZE} bytes`);
    }
    if (isa.fetchesFrom) return programOf(isa, loadImage(isa, copy, options, file));
    refuseImageOptions(isa, options);
    try {
      return readProgram(isa, copy);
    } catch (error) {
      if (!(error instanceof Problem && isElf(copy))) throw error;
      throw new Problem(`this is an ELF file, but ${isa.id} reads only its own bytecode`);
    }
  });
}

/** An option that was ignored would run another program than the one that was meant. */
export function refuseImageOptions(isa: Isa, { format, loadAddress, entry }: ImageOptions): void {
  if ((format ?? loadAddress ?? entry) === undefined) return;
  throw new Problem(
    `${isa.id} does not fetch from memory, so it takes no format, load address or entry`,
  );
}

export function decodeFrom<I extends Isa>(isa: I, bytes: Uint8Array, origin: Origin): Program<I> {
  return orRejection(origin.source, () => readProgram(isa, bytes, origin));
}

function orRejection<T>(source: Source, read: () => T): T {
  const diagnostics = new Diagnostics(source);
  const result = diagnostics.attempt(read);
  diagnostics.check();
  return result!;
}

function readProgram<I extends Isa>(isa: I, bytes: Uint8Array, origin?: Origin): Program<I> {
  const reader = new ByteReader(bytes);
  const start = (reader.offset = checkFraming(isa, bytes));
  const opcodes = opcodesOf(isa);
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
    const [definition, operands] = readInstruction(isa, reader, span, opcodes);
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
