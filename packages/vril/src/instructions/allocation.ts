import { op } from "#core";
import { allocate, allocateLike, free } from "../semantics/allocation.ts";
import { lengthsOf, links, listed, newItems, newItemsLike } from "../semantics/counters.ts";
import { out, source, sources, type } from "../syntax/operands.ts";
import { cell, cells, vm } from "./storage.ts";

const [lengths, sample] = [sources("lengths"), source("sample")];

export const allocation = {
  ALLOC: op({
    code: 0x40,
    doc: "Allocate a scalar or, with lengths, an array of zeros. An array of that type and count stays as it is.",
    operands: [type, out, lengths],
    reads: [vm, type, cell(out), cells.each(lengths)],
    counters: { items: (m, type, x, lengths) => newItems(type, x, lengthsOf(m, lengths)), listed },
    run: allocate,
  }),
  ALLOCR: op({
    code: 0x41,
    doc: "Allocate with the shape of `sample`. A cell of that type and count stays as it is.",
    operands: [type, out, sample],
    reads: [vm, type, cell(out), cell(sample)],
    counters: { items: (_m, type, x, sample) => newItemsLike(type, x, sample) },
    run: allocateLike,
  }),
  ALLOCP: op({
    code: 0x42,
    doc: "Allocate as ALLOCR does, with the top of the stack as the sample. Nothing is popped.",
    operands: [type, out],
    reads: [vm, type, cell(out)],
    alsoReads: [{ table: "Stack", row: 0 }],
    counters: { items: (m, type, x) => newItemsLike(type, x, m.top) },
    run: (m, type, x) => {
      allocateLike(m, type, x, m.peekCell());
    },
  }),
  ALLOCT: op({
    code: 0x43,
    doc: "Do nothing. It shows a reader the type and rank of a parameter.",
    operands: [type, out, lengths],
  }),
  FREE: op({
    code: 0x44,
    doc: "Make a cell unallocated. On a linked cell, only cut the link.",
    operands: [type, out],
    reads: [vm, cell(out)],
    counters: { links: (_m, x) => (x.isLinked ? links(x) : 0) },
    run: free,
  }),
};
