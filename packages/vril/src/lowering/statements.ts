/** The code of a run of statements: each has a fast path, and the interpreter for all else. */
import type { Emitter } from "#wasm";
import type { Machine } from "../machine/machine.ts";
import { lowerCall } from "./calls.ts";
import { lowerGroup } from "./fused.ts";
import { lowerScalar } from "./scalar.ts";
import { guarded, interpret } from "./slow-path.ts";
import { lowerString } from "./strings.ts";
import type { Unit } from "./unit.ts";

export function emitStatements(
  code: Emitter<Machine>,
  unit: Unit,
  start: number,
  end: number,
): void {
  for (let pc = start; pc < end;) {
    const first = pc;
    const groupEnd = unit.groups.ends.get(pc);
    code.f.scope(() => {
      if (groupEnd === undefined) emitOne(code, unit, first);
      else emitGroup(code, unit, first, groupEnd);
    });
    pc = groupEnd ?? pc + 1;
  }
}

function emitGroup(code: Emitter<Machine>, unit: Unit, start: number, end: number): void {
  code.fuse(
    (fail) => {
      lowerGroup(code, unit, start, fail);
    },
    () => {
      for (let pc = start; pc < end; pc++) emitOne(code, unit, pc);
    },
  );
}

function emitOne(code: Emitter<Machine>, unit: Unit, pc: number): void {
  const statement = unit.analysis.listing.statements[pc]!;
  code.begin(pc);
  const form = unit.forms[pc];
  if (form === "scalar" || form === "lone") {
    guarded(code, unit, statement, (cells) => {
      if (form === "scalar") lowerScalar(cells, unit, statement);
      else if (statement.callee) lowerCall(code, cells, unit.layout, statement);
      else lowerString(code, cells, unit, statement);
    });
  } else if (form !== "idle") interpret(code, unit, statement);
}
