/** The code of the statements that end a block. */
import { i32, mem, type Emitter, type I32 } from "#wasm";
import { isBoxed } from "../analysis/residence.ts";
import { allAre } from "../kernels/simd.ts";
import { LIMITS } from "../machine/layout.ts";
import type { Machine } from "../machine/machine.ts";
import type { Statement } from "../program/listing.ts";
import { checkRoom, refuseRecursion } from "../semantics/calls.ts";
import type { Copy, Node } from "./copies.ts";
import { Operands } from "./operands.ts";
import { guarded, interpret } from "./slow-path.ts";
import type { Unit } from "./unit.ts";

export function emitExit(code: Emitter<Machine>, unit: Unit, node: Node, pc: number): void {
  const statement = unit.analysis.listing.statements[pc]!;
  const { op } = statement;
  code.begin(pc);
  if (op === "CALL") emitCall(code, unit, node, pc);
  else if (op === "RET") {
    pass(code, unit, pc);
    code.goto(node.next!.id);
  } else if (op === "END" || op === "ENDFUN" || op === "CALLX") {
    interpret(code, unit, statement);
    code.halt();
  } else {
    if (node.taken && node.next) code.gotoIf(decide(code, unit, statement), node.taken.id);
    code.goto((node.next ?? node.taken!).id);
  }
}

/** Whether a JMP or JMPN is taken. */
function decide(code: Emitter<Machine>, unit: Unit, statement: Statement): I32 {
  const { f } = code;
  const condition = statement.ins[0]!;
  const wanted = statement.op === "JMP";
  const facts = unit.analysis.facts[condition]!;
  const taken = f.let(i32(0), "taken");
  const ask = (): void => {
    f.set(taken, code.interpretBranch());
  };
  const fast = (cells: Operands): void => {
    if ((facts.rank ?? 0) === 0) {
      const value = cells.read(condition, "bool") as I32;
      f.set(taken, wanted ? value : value.eqz());
      return;
    }
    cells.expectArray(condition, "bool");
    const count = f.let(cells.field(condition, "count"), "count");
    cells.guard(count);
    code.charge({ items: count });
    f.set(taken, f.call(allAre, count, cells.field(condition, "address"), Number(wanted))[0]);
  };
  if (statement.type === "bool" && (facts.type ?? "bool") === "bool") {
    guarded(code, unit, statement, fast, ask);
  } else interpret(code, unit, statement, ask);
  return taken;
}

function emitCall(code: Emitter<Machine>, unit: Unit, node: Node, pc: number): void {
  const { f } = code;
  const { label, ins } = unit.analysis.listing.statements[pc]!;
  const callee = node.taken!.copy;
  const site = code.local(unit.returnSites[callee.routine]!);
  if (callee.shared) {
    f.if(site, () => {
      code.host(() => refuseRecursion(label!));
      f.unreachable();
    });
  }
  // The stack holds one return address for each active function, and now these arguments.
  const { base, depth: inlined } = node.copy;
  const depth =
    base === 0 ? i32(inlined + 1) : f.let(code.local(unit.depths[base]!).add(inlined + 1), "depth");
  const height = depth.add(ins.length);
  f.if(depth.gtU(mem.i32(LIMITS.callDepth)).or(height.gtU(mem.i32(LIMITS.stack))), () => {
    code.host(
      ({ context: m }, _heap, calls: number) => {
        checkRoom(m, calls, calls + ins.length);
      },
      [depth],
    );
    f.unreachable();
  });
  pass(code, unit, pc);
  if (callee.shared) {
    f.set(site, node.site! + 1);
    f.set(code.local(unit.depths[callee.routine]!), depth);
  }
  code.goto(node.taken!.id);
}

/** Goes from the exit of a function to what follows its call. */
export function emitReturn(code: Emitter<Machine>, unit: Unit, copy: Copy): void {
  const ids = copy.returns.map(({ id }) => id);
  if (!copy.shared) {
    code.goto(ids[0]!);
    return;
  }
  const site = code.local(unit.returnSites[copy.routine]!);
  const index = code.f.let(site.sub(1), "site");
  code.f.set(site, 0);
  code.gotoTable(index, ids, ids[0]!);
}

/** Fills the slots of a CALL or RET. */
function pass(code: Emitter<Machine>, unit: Unit, pc: number): void {
  const cells = new Operands(code, unit, () => undefined);
  const { passes, facts } = unit.analysis;
  for (const { slot, source } of passes.get(pc) ?? []) {
    const { residence, type } = facts[slot]!;
    if (residence === "register") cells.write(slot, type!, cells.read(source, type!));
    else
      code.f.set(
        cells.pointer(slot),
        isBoxed(facts[slot]!) ? cells.header(source) : cells.address(source, type!),
      );
  }
}
