/** Sorts statements by the code that they get. */
import type { Analysis } from "../analysis/analyse.ts";
import { length } from "../library/data-types.ts";
import { ALLOCATORS, NONE, type Statement } from "../program/listing.ts";
import type { Layout } from "../machine/layout.ts";
import type { ValueType } from "../values/types.ts";

/**
 * - `idle`: no code at all.
 * - `scalar`: a few WebAssembly instructions, behind guards.
 * - `lone`: the same, but it may call the host or pay as it goes, so no fused loop has it.
 * - `vector`: part of a fused loop.
 * - `control`: the way out of a block.
 * - `host`: run by the interpreter. That is so for arrays of strings, and for whatever is sure to trap.
 */
export type Form = "idle" | "scalar" | "lone" | "vector" | "control" | "host";

const IDLE = new Set(["NOP", "LABEL", "ENDPRM", "ALLOCT", "POP"]);
const CONTROL = new Set(["JMP", "JMPN", "CALL", "RET", "END", "ENDFUN"]);

export function formOf(analysis: Analysis, layout: Layout, statement: Statement): Form {
  const form = numericFormOf(analysis, layout, statement);
  if (form === "scalar" && (statement.op === "CALLX" || hasStrings(statement))) return "lone";
  return form === "vector" && hasStrings(statement) ? "host" : form;
}

export function hasStrings({ type, operator }: Statement): boolean {
  return type === "string" || operator?.input === "string";
}

/** Its form, were strings no different from numbers. */
function numericFormOf({ facts }: Analysis, layout: Layout, statement: Statement): Form {
  const { op, type, out, ins, operator, callee } = statement;
  if (IDLE.has(op)) return "idle";
  if (CONTROL.has(op) || callee?.halts) return "control";
  if (op === "REFPOP") return facts[ins[0]!]!.type === type ? "scalar" : "host";
  if (type === "void") return "host";

  /** Whether nothing known of a cell rules out this type and rank; "array" is any rank above 0. */
  const may = (cell: number, wanted: ValueType, rank: number | "array"): boolean => {
    const known = facts[cell]!;
    const fits = rank === "array" ? known.rank !== 0 : (known.rank ?? rank) === rank;
    return fits && (known.type ?? wanted) === wanted;
  };
  const scalars = (cells: readonly number[], of: ValueType): boolean =>
    cells.every((cell) => may(cell, of, 0));
  const either = (scalar: boolean, vector: boolean): Form =>
    vector ? "vector" : scalar ? "scalar" : "host";

  if (callee === length && type === "int" && out !== NONE && ins.length === 2) {
    return either(scalars([out, ins[1]!], "int") && facts[ins[0]!]!.rank !== 0, false);
  }
  if (callee) {
    if (!operator) return "host";
    if (!callee.keepsShape) return either(may(out, type, 0) && scalars(ins, operator.input), false);
    // A loop writes over the old result. That is the same as a new one if no view can tell, and the
    // count settles the shape.
    const isList = (cell: number): boolean => facts[cell]!.type === type && facts[cell]!.rank === 1;
    return either(
      false,
      operator.element !== undefined && [out, ...ins].every(isList) && !facts[out]!.viewed,
    );
  }
  if (ins.length - Number(op !== "ALLOC") > layout.rank && !operator) return "host";
  if (op === "ALLOC") return either(may(out, type, ins.length) && scalars(ins, "int"), false);
  if (ALLOCATORS.has(op)) {
    const array = may(out, type, "array") && facts[ins[0]!]!.rank !== 0;
    return either(may(out, type, 0) && (facts[ins[0]!]!.rank ?? 0) === 0, array);
  }
  if (op === "MOVELM" || op === "REFELM") {
    const [array, ...indices] = ins;
    const placed = op === "MOVELM" || facts[out]!.residence === "pointer";
    const indexed = may(array!, type, indices.length) && scalars(indices, "int");
    return either(placed && indexed && may(out, type, 0), false);
  }
  if (!operator) return "host";
  const { input, result } = operator;
  if (input !== result && ins.includes(out)) return "host";
  const arrays = op === "FILL" ? scalars(ins, input) : ins.every((a) => may(a, input, "array"));
  return either(may(out, result, 0) && scalars(ins, input), arrays && may(out, result, "array"));
}
