/** A program's blocks as the verifier follows them: one routine at a time, and with no guessing. */
import { blocksOf, type FlowGraph } from "../graph/blocks.ts";
import type { Operation } from "../interfaces/code.ts";
import type { Program } from "../interfaces/program.ts";
import type { Storage } from "../interfaces/storage.ts";
import { codeOf } from "../program/code.ts";
import { isCall, isComputedBranch } from "../program/jumps.ts";
import { Layout, operationOf } from "../program/operation.ts";
import { operandOf } from "../program/verify.ts";
import { Rejection } from "../text/diagnostic.ts";

/** How control leaves an instruction. */
export interface Exit {
  /** `computed` goes to an address that is not known, besides any `places`. */
  readonly kind: "jump" | "call" | "return" | "computed";
  /** Where it may go within its routine. For a call, that is the instruction after it. */
  readonly places: readonly number[];
  /** The first instruction of the routine that a call enters, if that is known. */
  readonly callee?: number;
}

/** The blocks that the program's start, or the target of a call, reaches without entering a call. */
export interface Routine {
  /** Numbers in the graph, the first block first. */
  readonly blocks: readonly number[];
  /** For each of those, its successors as positions in `blocks`. */
  readonly edges: readonly (readonly number[])[];
  /** By position in `blocks`, the number of the routine that the block calls. */
  readonly calls: ReadonlyMap<number, number>;
}

export interface Routines {
  readonly operations: readonly Operation[];
  readonly storage: readonly Storage[];
  readonly exits: readonly (Exit | undefined)[];
  readonly graph: FlowGraph;
  /** The main one first. It is never called: a call of the same address makes another. */
  readonly routines: readonly Routine[];
  /** The instructions whose labels an instruction has as operands. */
  labelsOf(operation: Operation): number[];
}

/** Routines may share blocks, which are then followed once for each. This keeps that linear. */
const MAX_SHARING = 16;
const FREE_VISITS = 2 ** 18;

/** Counts the blocks that an analysis visits, and refuses a program that needs too many visits. */
export function visitCounter({ blocks }: FlowGraph): (visits: number) => void {
  let left = FREE_VISITS + MAX_SHARING * blocks.length;
  return (visits) => {
    left -= visits;
    if (left >= 0) return;
    throw new Rejection("this program's routines are too entangled to verify in linear time");
  };
}

export function routinesOf(program: Program): Routines {
  const { instructions, endAddress, image } = program;
  const indexes = new Map(instructions.map(({ address, index }) => [address, index]));
  indexes.set(endAddress, instructions.length);
  const { operations, storage } = image
    ? listedCodeOf(program, indexes)
    : codeOf(program, false, undefined);
  const labelsOf = ({ instruction: { definition, operands } }: Operation): number[] =>
    definition.operands.flatMap(({ isLabel, fromAddress }, i) =>
      (isLabel ?? fromAddress) ? (indexes.get(Number(operands[i])) ?? []) : [],
    );

  const targets = new Set(operations.map(({ target }) => target));
  const exits = operations.map((operation, pc) => {
    // As in `PUSH top, JUMP`, unless the jump can be reached without passing the push.
    const before = targets.has(pc) ? undefined : operations[pc - 1];
    const isPushed = before && operation.flow === "indirect" && feeds(before, operation);
    return exitOf(operation, pc, isPushed ? labelsOf(before)[0] : undefined);
  });
  const start = image ? (indexes.get(image.entry) ?? instructions.length) : 0;
  const entries = new Set([start, ...exits.map((exit) => exit?.callee)]);
  const graph = blocksOf(operations.length, (pc) => exits[pc]?.places, {
    startsAt: (pc) => entries.has(pc),
  });
  return { operations, storage, exits, graph, labelsOf, routines: divide(graph, exits, start) };
}

/** For a machine that fetches from memory: the code as it was loaded. */
function listedCodeOf(
  { instructions }: Program,
  indexes: ReadonlyMap<number, number>,
): Pick<Routines, "operations" | "storage"> {
  const layout = new Layout();
  const operations = instructions.map((instruction, pc) => {
    const { definition, address, size } = instruction;
    const { target: label, toEnd } = definition.flow;
    const labelled = label && indexes.get(operandOf(instruction, label));
    const target = toEnd ? instructions.length : (labelled ?? -1);
    const nextAddress = instructions[pc + 1]?.address ?? address + size;
    return operationOf(instruction, definition, { target, nextAddress, price: undefined }, layout);
  });
  return { operations, storage: layout.storage };
}

/** Whether `before` does nothing but push a value, which `operation` pops. */
function feeds(before: Operation, operation: Operation): boolean {
  const [write] = before.writes;
  if (before.flow !== "next" || write?.kind !== "push") return false;
  if (!before.reads.every(({ kind }) => kind === "value")) return false;
  return operation.reads.some(({ kind, storage }) => kind === "pop" && storage === write.storage);
}

function exitOf(operation: Operation, pc: number, pushed: number | undefined): Exit | undefined {
  const { flow, target, behaviour } = operation;
  if (flow === "next" || flow === "call") return undefined;
  if (flow === "halt") return { kind: "jump", places: [] };
  const known = target >= 0 ? target : pushed;
  if (isCall(operation)) return { kind: "call", places: [pc + 1], callee: known };
  const passed = flow === "branch" || isComputedBranch(operation) ? [pc + 1] : [];
  if (flow === "indirect" && known === undefined) {
    return { kind: passed.length > 0 ? "computed" : "return", places: passed };
  }
  // Halting is no join: paths may halt with different heights.
  const taken = known === undefined || behaviour.flow.toEnd ? [] : [known];
  return { kind: "jump", places: [...taken, ...passed] };
}

function divide(graph: FlowGraph, exits: Routines["exits"], start: number): Routine[] {
  const visit = visitCounter(graph);
  const entries = [start];
  const numbers = new Map<number, number>();
  const routines: Routine[] = [];
  for (const entry of entries) {
    const positions = new Map([[graph.blockAt[entry]!, 0]]);
    const edges: number[][] = [];
    const calls = new Map<number, number>();
    for (const [block, position] of positions) {
      const { start, end, successors } = graph.blocks[block]!;
      for (const next of successors) if (!positions.has(next)) positions.set(next, positions.size);
      edges.push(successors.map((next) => positions.get(next)!));
      const callee = end > start ? exits[end - 1]?.callee : undefined;
      if (callee === undefined) continue;
      if (!numbers.has(callee)) numbers.set(callee, entries.push(callee) - 1);
      calls.set(position, numbers.get(callee)!);
    }
    visit(positions.size);
    routines.push({ blocks: [...positions.keys()], edges, calls });
  }
  return routines;
}
