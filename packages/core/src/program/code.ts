import { indexesByAddress } from "../codec/program.ts";
import type { Code, Operation } from "../interfaces/code.ts";
import type { Tariff } from "../interfaces/gas.ts";
import type { Frame } from "../interfaces/machine.ts";
import type { Program } from "../interfaces/program.ts";
import { trap } from "../state/trap.ts";
import { sharedLayoutOf } from "./fragment.ts";
import { link } from "./link.ts";
import { Layout } from "./operation.ts";
import { OperationMaker } from "./stencil.ts";
import { verify } from "./verify.ts";

export function codeOf(
  program: Program,
  optimised: boolean,
  tariff: Tariff | undefined,
  specialised = optimised,
): Code {
  const facts = verify(program);
  if (program.image) return loadedCode(program, facts, optimised, tariff, specialised);
  const { instructions, endAddress, isa } = program;
  const { behaviours, targets, landings, enter, leave } = link(program, facts, specialised);
  const layout = new Layout();
  for (const storage of Object.values(isa.storage)) layout.placeOf(storage);
  const maker = new OperationMaker(isa, tariff, layout);
  const operations: Operation[] = [];
  for (let pc = 0; pc < instructions.length; pc++) {
    const behaviour = behaviours[pc]!;
    const jumps = behaviour.flow.kind === "jump" || behaviour.flow.kind === "branch";
    const target = jumps ? targets[pc]! : -1;
    const nextAddress = instructions[pc + 1]?.address ?? endAddress;
    operations.push(maker.make(instructions[pc]!, behaviour, target, nextAddress));
  }
  const { storage, slots } = layout;
  const metered = tariff !== undefined;
  const indexes = landings ? tableOf(program, landings) : indexesByAddress(program);
  return {
    program,
    facts,
    operations,
    storage,
    slots,
    optimised,
    specialised,
    tariff,
    metered,
    indexes,
    enter,
    leave,
  };
}

function tableOf({ instructions, endAddress }: Program, landings: readonly number[]): Int32Array {
  const table = new Int32Array(endAddress + 1).fill(-1);
  for (const index of landings) table[instructions[index]?.address ?? endAddress] = index;
  return table;
}

/** Where an indirect jump to `address` goes. */
export function indexAt({ code, fetcher }: Frame, address: number): number {
  if (fetcher) return fetcher.indexOf(address);
  const index = code.indexes[address] ?? -1;
  return index >= 0 ? index : trap("InvalidJump", `no instruction starts at address ${address}`);
}

/** A program that is fetched from memory has no operations of its own: its fragments have them. */
function loadedCode(
  program: Program,
  facts: unknown,
  optimised: boolean,
  tariff: Tariff | undefined,
  specialised: boolean,
): Code {
  const { storage, slots } = sharedLayoutOf(program.isa);
  const [metered, indexes] = [tariff !== undefined, new Int32Array()];
  return {
    program,
    facts,
    operations: [],
    storage,
    slots,
    optimised,
    specialised,
    tariff,
    metered,
    indexes,
  };
}
