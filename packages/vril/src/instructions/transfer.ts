import { op } from "#core";
import type { Cell } from "../machine/cell.ts";
import type { Machine } from "../machine/machine.ts";
import {
  chars,
  charsAt,
  dimensions,
  items,
  links,
  listed,
  strings,
} from "../semantics/counters.ts";
import { fill, link, move, moveElement, reorder, viewElement } from "../semantics/transfer.ts";
import { bare, out, source, sources, type } from "../syntax/operands.ts";
import { cell, cells, vm } from "./storage.ts";

const [from, array, indices] = [source("from"), source("array"), sources("indices", 1)];

const ofOutput = {
  items: (_m: unknown, _type: unknown, x: Cell) => items(x),
  strings: (_m: unknown, _type: unknown, x: Cell) => strings(x),
};
const ofLinks = { links: (_m: unknown, _type: unknown, x: Cell) => links(x) };
const copied = (m: Machine, _type: unknown, x: Cell, y: Cell | undefined): number =>
  y ? chars(m, y, x.target.count) : 0;
const fromCell = { operands: [type, out, from], reads: [vm, type, cell(out), cell(from)] } as const;
const fromStack = {
  operands: [type, out],
  reads: [vm, type, cell(out)],
  alsoReads: [{ table: "Stack", row: 0 }],
} as const;
const fromElement = {
  operands: [type, out, array, indices],
  reads: [vm, type, cell(out), cell(array), cells.each(indices)],
} as const;

export const transfer = {
  MOV: op({
    code: 0x30,
    doc: "Copy all the elements. The counts must be equal; `out` keeps its shape.",
    ...fromCell,
    counters: { ...ofOutput, chars: copied },
    run: move,
  }),
  REF: op({
    code: 0x31,
    doc: "Link `out` to a cell: whatever is done to `out` is then done to that cell.",
    ...fromCell,
    counters: ofLinks,
    run: link,
  }),
  POP: op({
    code: 0x32,
    doc: "Discard the top of the stack.",
    ...bare,
    reads: [vm],
    run: (m) => {
      m.pop();
    },
  }),
  MOVPOP: op({
    code: 0x33,
    doc: "Pop a cell and copy its elements, as MOV does.",
    ...fromStack,
    counters: { ...ofOutput, chars: (m, type, x) => copied(m, type, x, m.top) },
    run: (m, type, x) => {
      move(m, type, x, m.popCell());
    },
  }),
  REFPOP: op({
    code: 0x34,
    doc: "Pop a cell and link `out` to it, as REF does.",
    ...fromStack,
    counters: ofLinks,
    run: (m, type, x) => {
      link(m, type, x, m.popCell());
    },
  }),
  MOVELM: op({
    code: 0x35,
    doc: "Copy one element of an array, with one index for each dimension.",
    ...fromElement,
    counters: {
      chars: (m, type, _x, array, indices) => (type === "string" ? charsAt(m, array, indices) : 0),
      listed,
    },
    run: moveElement,
  }),
  REFELM: op({
    code: 0x36,
    doc: "Make `out` a scalar view of one element of an array's present storage.",
    ...fromElement,
    counters: { listed },
    run: viewElement,
  }),
  REORD: op({
    code: 0x38,
    doc: "Copy each element whose indices exist in both cells. The ranks must be equal.",
    ...fromCell,
    counters: {
      items: ofOutput.items,
      dimensions: (_m, _type, x) => dimensions(x),
      moved: (_m, _type, x, y) => Math.min(items(x), items(y)),
      // Which elements it copies is as much work to find as to do, so it pays for all of `from`.
      strings: (_m, _type, _x, y) => strings(y),
      chars: (m, _type, _x, y) => chars(m, y),
    },
    run: reorder,
  }),
  FILL: op({
    code: 0x39,
    doc: "Write one scalar to every element.",
    ...fromCell,
    counters: { ...ofOutput, chars: (m, _type, x, value) => x.target.count * chars(m, value, 1) },
    run: fill,
  }),
};
