/** Decodes code from a memory, for a machine that fetches its instructions there. */
import { instructionAt, standInOf } from "../codec/instruction.ts";
import { ratesOf } from "../gas/rates.ts";
import type { Code, Operation, Rates } from "../interfaces/code.ts";
import type { Definition } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Instruction, Program } from "../interfaces/program.ts";
import { DEFAULT_FAULT, type MemoryStore } from "../state/memory.ts";
import { trap } from "../state/trap.ts";
import { Layout, operationOf } from "./operation.ts";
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
    const isData = decoded.definition.code < 0;
    if (isData && index > 0) break;
    instructions.push({
      ...decoded,
      index,
      offset: address - start,
      span: image!.spans?.get(address),
    });
    const { flow, reads } = decoded.definition;
    const comesBack = reads.some(({ place }) => place.kind === "nextAddress");
    const goesOn =
      flow.kind === "next" || flow.kind === "branch" || flow.kind === "call" || comesBack;
    if (flow.kind === "branch") furthest = Math.max(furthest, targetOf(isa, decoded) ?? 0);
    address += decoded.size;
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
  const layout = sharedLayoutOf(isa);
  const { reads, writes } = instruction.definition;
  return [...reads, ...writes].every(({ place }) => {
    if (!("storage" in place)) return true;
    const { storage } = place;
    return keysOf(instruction, place).every((key) => {
      if (storage.kind === "registers") return layout.slots[layout.placeOf(storage)]!.has(key);
      return (
        typeof key === "number" && key >= 0 && (storage.kind !== "belt" || key < storage.length)
      );
    });
  });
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

/** Decoded instructions as code like `whole`, which is that of the program that was loaded. */
export function fragmentCode(
  whole: Code,
  instructions: readonly Instruction[],
  bytes: Uint8Array,
): Code {
  const { isa, source, data, warnings } = whole.program;
  const { tariff } = whole;
  const indexes = new Map(instructions.map(({ address, index }) => [address, index]));
  const operations = instructions.map((instruction): Operation => {
    const { definition, address, size } = instruction;
    const links = {
      // A lone instruction may be one that is fetched anew each time, so it never jumps to itself.
      target:
        instructions.length === 1 ? -1 : (indexes.get(targetOf(isa, instruction) ?? -1) ?? -1),
      nextAddress: wrapped(isa, address + size),
      price: tariff?.(definition),
      rates: (): Rates => ratesOf(isa, tariff, definition),
    };
    const operation = operationOf(instruction, definition, links, sharedLayoutOf(isa));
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
