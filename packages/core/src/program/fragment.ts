/** Decodes code from a memory, for a machine that fetches its instructions there. */
import { instructionAt, standInOf } from "../codec/instruction.ts";
import type { Code, Operation } from "../interfaces/code.ts";
import type { Place } from "../interfaces/effects.ts";
import type { Definition } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Instruction, Program } from "../interfaces/program.ts";
import { DEFAULT_FAULT, type MemoryStore } from "../state/memory.ts";
import type { Key } from "../state/options.ts";
import { trap } from "../state/trap.ts";
import { Layout } from "./operation.ts";
import { OperationMaker } from "./stencil.ts";
import { keysOf, operandOf } from "./verify.ts";

const MAX_INSTRUCTIONS = 128;
/** No instruction that is fetched from memory is longer. */
const LONGEST_INSTRUCTION = 64;

const layouts = new WeakMap<Isa, Layout>();

/** All of an ISA's fragments share a frame's stores, so every register has its slot from the start. */
export function sharedLayoutOf(isa: Isa): Layout {
  if (!layouts.has(isa)) {
    const layout = new Layout();
    for (const storage of Object.values(isa.storage)) layout.placeOf(storage);
    for (const { reads, writes } of Object.values(isa.instructions)) {
      for (const { place } of [...reads, ...writes]) {
        if (!("storage" in place) || place.storage.kind !== "registers") continue;
        const keys = "index" in place ? [place.index] : "keys" in place && place.keys;
        for (const key of keys instanceof Array ? keys : []) {
          if (typeof key !== "object") layout.slotOf(layout.placeOf(place.storage), key);
        }
      }
    }
    layouts.set(isa, layout);
  }
  return layouts.get(isa)!;
}

/** Addresses wrap round at 2^8 or 2^16 in a memory of just that size, and otherwise at 2^32. */
export function wrapped({ fetchesFrom }: Isa, address: number): number {
  const { size } = fetchesFrom as { size: number };
  return size === 2 ** 8 || size === 2 ** 16 ? address & (size - 1) : address >>> 0;
}

/** The address to which a jump or a branch goes. Undefined if it halts. */
export function targetOf(isa: Isa, instruction: Instruction): number | undefined {
  const { target, haltsOnItself } = instruction.definition.flow;
  const address = target && wrapped(isa, operandOf(instruction, target));
  return haltsOnItself && address === instruction.address ? undefined : address;
}

/**
 * The instructions from `start` on, as far as control can come by going straight on or forward.
 * After the first, none is taken at an address where `stopsAt` says so.
 */
export function decodeFrom(
  program: Program,
  memory: MemoryStore<unknown>,
  start: number,
  stopsAt: (address: number) => boolean,
): Instruction[] {
  const { isa, image } = program;
  const instructions: Instruction[] = [];
  for (let address = start, furthest = start; ;) {
    const index = instructions.length;
    const decoded = decodeOne(isa, memory, address);
    const { definition, operands, size } = decoded;
    const isData = definition.code < 0;
    if (isData && index > 0) break;
    const span = image!.spans?.get(address);
    instructions.push({
      definition,
      operands,
      index,
      address,
      offset: address - start,
      size,
      span,
    });
    const { flow, reads } = definition;
    const goesOn =
      flow.kind === "next" ||
      flow.kind === "branch" ||
      flow.kind === "call" ||
      reads.some(({ place }) => place.kind === "nextAddress");
    if (flow.kind === "branch") furthest = Math.max(furthest, targetOf(isa, decoded) ?? 0);
    address += size;
    const isFull = instructions.length === MAX_INSTRUCTIONS || address >= memory.limit;
    if (isData || isFull || stopsAt(address) || (!goesOn && address > furthest)) break;
  }
  return instructions;
}

function decodeOne(isa: Isa, memory: MemoryStore<unknown>, address: number): Instruction {
  const room = Math.min(LONGEST_INSTRUCTION, memory.limit - address);
  const place = { index: 0, address, offset: 0, span: undefined };
  if (room <= 0)
    return { ...place, definition: outsideOf(isa), operands: [new Uint8Array()], size: 0 };
  const bytes = memory.peek(address, room);
  const instruction = instructionAt(isa, bytes, address);
  if (namesOnlyWhatExists(isa, instruction)) return instruction;
  const { size } = instruction;
  return { ...place, definition: standInOf(isa), operands: [bytes.slice(0, size)], size };
}

/** No verifier has seen fetched code, so an instruction that names a missing register is illegal. */
function namesOnlyWhatExists(isa: Isa, instruction: Instruction): boolean {
  return namingsOf(isa, instruction.definition).every(({ place, exists }) =>
    keysOf(instruction, place).every(exists),
  );
}

interface Naming {
  readonly place: Place;
  readonly exists: (key: Key) => boolean;
}

const namings = new WeakMap<Definition, readonly Naming[]>();

/** The places in which an instruction names registers or positions. */
function namingsOf(isa: Isa, definition: Definition): readonly Naming[] {
  if (!namings.has(definition)) {
    const layout = sharedLayoutOf(isa);
    const found = [...definition.reads, ...definition.writes].flatMap(({ place }) => {
      if (!("storage" in place) || !("index" in place || "keys" in place)) return [];
      const { storage } = place;
      const slots = layout.slots[layout.placeOf(storage)]!;
      const exists = (key: Key): boolean =>
        storage.kind === "registers"
          ? slots.has(key)
          : typeof key === "number" &&
            key >= 0 &&
            (storage.kind !== "belt" || key < storage.length);
      return { place, exists };
    });
    namings.set(definition, found);
  }
  return namings.get(definition)!;
}

const outsides = new WeakMap<Isa, Definition>();

/** What stands for an instruction at an address that the memory does not have. */
function outsideOf(isa: Isa): Definition {
  if (!outsides.has(isa)) {
    const { fault = DEFAULT_FAULT } = isa.fetchesFrom as { fault?: string };
    const run = (): void => trap(fault, "the next instruction is outside the memory");
    outsides.set(isa, { ...standInOf(isa), run });
  }
  return outsides.get(isa)!;
}

/** The index of each instruction, by its address. */
export function indexesOf(instructions: readonly Instruction[]): Map<number, number> {
  const indexes = new Map<number, number>();
  instructions.forEach(({ address, index }) => indexes.set(address, index));
  return indexes;
}

/** Decoded instructions as code like `whole`, which is that of the program that was loaded. */
export function fragmentCode(
  whole: Code,
  instructions: readonly Instruction[],
  bytes: Uint8Array,
  indexes = indexesOf(instructions),
): Code {
  const { isa, source, data, warnings } = whole.program;
  const maker = new OperationMaker(isa, whole.tariff, sharedLayoutOf(isa));
  const operations = instructions.map((instruction): Operation => {
    const { definition, address, size } = instruction;
    // A lone instruction may be one that is fetched anew each time, so it never jumps to itself.
    const target = instructions.length === 1 ? -1 : indexes.get(targetOf(isa, instruction) ?? -1);
    const operation = maker.make(
      instruction,
      definition,
      target ?? -1,
      wrapped(isa, address + size),
    );
    // Running off a fragment's end is no halt, so a halt is a jump that `step` must see to.
    return operation.flow === "halt" ? { ...operation, flow: "jump" } : operation;
  });
  const endAddress = instructions[0]!.address + bytes.length;
  const program = {
    isa,
    bytes,
    instructions,
    declarations: [],
    endAddress,
    data,
    source,
    warnings,
  };
  return { ...whole, program, operations };
}
