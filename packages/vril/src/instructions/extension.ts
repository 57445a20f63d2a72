import { op, type Op } from "#core";
import { extend, type Extension } from "../host/foreign.ts";
import { allChars, allDimensions, allItems, listed } from "../semantics/counters.ts";
import { anything, type } from "../syntax/operands.ts";
import { cells, vm } from "./storage.ts";

export function extension(handlers: ReadonlyMap<string, Extension>): Op {
  return op({
    code: 0x60,
    doc: 'Run a handler of the host, as `EX type out ~string:"name" args...`. Without one, trap.',
    operands: [type, anything],
    reads: [vm, type, cells.each(anything)],
    counters: {
      items: (m, _type, operands) => allItems(m, operands),
      chars: (m, _type, operands) => allChars(m, operands),
      dimensions: (m, _type, operands) => allDimensions(m, operands),
      listed,
    },
    run: (m, type, operands) => {
      extend(m, handlers, type, operands);
    },
  });
}
