/** VRIL's lowering to WebAssembly: the plan of blocks that the `wasm` backend compiles. */
import type { Code, Refusal } from "#core";
import { i32, variable, type Block, type ElementType, type Plan, type Variable } from "#wasm";
import { analyse, type Analysis } from "../analysis/analyse.ts";
import { Unproved } from "../analysis/unproved.ts";
import { findHolders } from "../analysis/views.ts";
import type { Machine } from "../machine/machine.ts";
import { sizeOf, type Names } from "../program/listing.ts";
import * as bridge from "./bridge.ts";
import { emitExit, emitReturn } from "./control.ts";
import { copyBlocks, successorsOf, type Node } from "./copies.ts";
import { formOf, type Form } from "./forms.ts";
import { findGroups } from "./groups.ts";
import { WASM_TYPE } from "./operands.ts";
import { emitStatements } from "./statements.ts";
import type { Unit } from "./unit.ts";

/** The backend cuts functions between blocks, so a long block is given to it in pieces. */
const MAX_PIECE = 200;

interface Piece {
  readonly node: Node;
  readonly start: number;
  readonly end: number;
  readonly size: number;
}

export function lower({ program, facts }: Code): Plan<Machine> | Refusal {
  const names = facts as Names;
  const analysis = analyse(names);
  if (analysis instanceof Unproved) {
    const line = program.instructions[analysis.pc]?.span?.line;
    const place = line === undefined ? `instruction ${analysis.pc}` : `line ${line}`;
    return { refusal: `at ${place}, ${analysis.message}` };
  }
  const unit = unitOf(names, analysis);

  const pieces: Piece[] = [];
  for (const node of copyBlocks(analysis)) {
    const block = analysis.blocks[node.block]!;
    node.id = pieces.length;
    let [start, size] = [block.start, 0];
    for (let pc = start; pc < block.end;) {
      if (size >= MAX_PIECE) {
        pieces.push({ node, start, end: pc, size });
        [start, size] = [pc, 0];
      }
      for (const end = unit.groups.ends.get(pc) ?? pc + 1; pc < end; pc++)
        size += sizeOf(names.statements[pc]!);
    }
    pieces.push({ node, start, end: block.end, size });
  }

  const isLast = ({ node, end }: Piece): boolean => end === analysis.blocks[node.block]!.end;
  const blocks = pieces.map((piece, id): Block => {
    const { node, size } = piece;
    const successors = isLast(piece) ? successorsOf(node).map((next) => next.id) : [id + 1];
    return { successors, size };
  });
  return {
    blocks,
    heap: ({ context }) => context.memory.heap,
    start: ({ context }) => {
      bridge.start(context, analysis);
    },
    finish: ({ context }) => {
      context.memory.settle();
    },
    emit(code, id) {
      const { node, start, end } = pieces[id]!;
      const last = isLast(pieces[id]!);
      const leaves = last && end > start && unit.forms[end - 1] === "control";
      emitStatements(code, unit, start, leaves ? end - 1 : end);
      if (leaves) emitExit(code, unit, node, end - 1);
      else if (!last) code.goto(id + 1);
      else if (node.next) code.goto(node.next.id);
      else if (node === node.copy.exit) emitReturn(code, unit, node.copy);
      else code.halt();
    },
  };
}

function unitOf({ layout }: Names, analysis: Analysis): Unit {
  const { listing, facts, reached, routines } = analysis;
  const forms: Form[] = listing.statements.map(() => "idle");
  for (const pc of reached) forms[pc] = formOf(analysis, layout, listing.statements[pc]!);
  const variables = facts.map(({ residence, type }, cell): Variable | undefined => {
    // Of a program's own names, only a register's number may go into generated code.
    const name = /^R\d+$/.exec(listing.cells[cell]!.name)?.[0] ?? `cell${cell}`;
    if (residence === "register") return { type: WASM_TYPE[type as ElementType].type, name };
    return residence === "pointer" || residence === "link" ? variable(i32, name) : undefined;
  });
  return {
    analysis,
    layout,
    forms,
    groups: findGroups(analysis, forms),
    holders: findHolders(analysis),
    loops: new Map(),
    variables,
    returnSites: routines.map((_, id) => variable(i32, `returnSite${id}`)),
    depths: routines.map((_, id) => variable(i32, `depth${id}`)),
  };
}
