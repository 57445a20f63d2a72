/** Tells each instruction the types that the verifier inferred, and moves RAM to where compilers reach. */
import { behaviour, constant, memoryOf, registersOf } from "#core";
import type { Behaviour, Machine, Program, Specialiser } from "#core";
import type { Analysis } from "./analysis/types.ts";
import type { Context } from "./context.ts";
import { workOf } from "./gas/work.ts";
import { MAX_RAM } from "./input/input.ts";
import { instructions } from "./instructions/all.ts";
import { belt, items, local, locals } from "./instructions/machine.ts";
import { enterTreeLoop, writeTreeTable } from "./tree-table.ts";
import { integer, type Item } from "./values/item.ts";
import { bytesOf } from "./values/slice.ts";
import { tagged, trimmed, type Tagged } from "./values/tagged.ts";
import type { IntegerType, Type } from "./values/types.ts";

/** Holds RAM's bytes while specialised code runs. */
const ram = memoryOf({ size: MAX_RAM, grows: true });
const ramSlice = registersOf<Tagged, Item>({
  count: 1,
  type: tagged,
  initial: (_, run) => (run as Context).ram,
});
const pushRam = behaviour({ reads: [ramSlice.at(0)], writes: [items.push] });

const getLocal = behaviour({
  reads: [locals.as(tagged).at(local)],
  writes: [items.push],
  run: trimmed,
});

const touchesRam = (name: string): boolean => name === "store" || name.startsWith("load.");

export function specialise(
  program: Program,
  { typings, structure }: Analysis,
  specialiser: Specialiser,
): void {
  // A loop that is in no other is entered once, and is not worth a table.
  const hasInnerLoop = structure.constructs.some(
    (each) => each?.kind === "loop" && each.loopDepth > 0,
  );
  const usesRam = program.instructions.some(({ definition }) => touchesRam(definition.name));
  for (const [pc, { definition, operands }] of program.instructions.entries()) {
    const { name } = definition;
    const { operands: types, results } = typings[pc]!;
    if (name.startsWith("const.")) {
      const item = integer(results[0] as IntegerType, operands[0] as bigint);
      specialiser.replace(pc, behaviour({ reads: [constant(item)], writes: [belt.push] }));
    } else if (name === "ram") specialiser.replace(pc, pushRam);
    else if (name === "loop" && hasInnerLoop)
      specialiser.replace(pc, enterTreeLoop(structure.constructs[pc]!));
    else if (name === "local.get") specialiser.replace(pc, variantFor(name, getLocal, results));
    else if (readsItems(instructions[name]!))
      specialiser.replace(pc, variantFor(name, instructions[name]!, types));
  }
  specialiser.onEnter((machine) => {
    if (usesRam) moveRamIn(machine);
    if (hasInnerLoop) writeTreeTable(machine);
  });
  if (usesRam) specialiser.onLeave(moveRamOut);
}

function readsItems({ reads }: Behaviour): boolean {
  return reads[0]?.place.type === tagged;
}

/** By mnemonic and types. Programs share them, and so share what is traced and generated. */
const variants = new Map<string, Behaviour>();

/** The same `run`, whose first reads are items of these types. */
function variantFor(name: string, general: Behaviour, types: readonly Type[]): Behaviour {
  const key = [name, ...types].join();
  if (!variants.has(key)) {
    const { reads, writes, flow, counters } = general;
    const run = general.run as (...values: unknown[]) => unknown;
    variants.set(key, {
      reads: touchesRam(name) ? [...reads, ram] : reads,
      writes,
      flow,
      counters: { ...counters, ...workOf(name, types) },
      run: (...values: Tagged[]) =>
        run(...values.map((value, i) => (types[i] ? { ...value, proved: types[i] } : value))),
    });
  }
  return variants.get(key)!;
}

function moveRamIn(machine: Machine): void {
  const bytes = bytesOf((machine.context as Context).ram);
  // Growing counts the bytes as the guest's, and they have been counted once already.
  machine.host.release(bytes.length);
  machine.of(ram).grow(bytes.length);
  machine.of(ram).write(0, bytes);
}

function moveRamOut(machine: Machine): void {
  const bytes = bytesOf((machine.context as Context).ram);
  bytes.set(machine.of(ram).peek(0, bytes.length));
}
