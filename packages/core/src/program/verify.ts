import { indexesByAddress } from "../codec/program.ts";
import type { Index, Place } from "../interfaces/effects.ts";
import type { Definition } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";
import type { Operand } from "../interfaces/operand.ts";
import type { Verifier } from "../interfaces/passes.ts";
import type { Instruction, Program } from "../interfaces/program.ts";
import { Diagnostics } from "../text/diagnostic.ts";

type FactsOf<I> = I extends Isa<unknown, unknown, infer Facts> ? Facts : unknown;

/** Instructions that have passed `checkOperands`, and have no operand that could make them fail. */
const alwaysValid = new WeakSet<Definition>();
const proved = new WeakMap<Program, unknown>();

/** Checks a program as the core and its ISA ask. Throws a `Rejection`, or gives the ISA's facts. */
export function verify<I extends Isa>(program: Program<I>): FactsOf<I> {
  if (!proved.has(program)) {
    const diagnostics = new Diagnostics(program.source);
    const verifier: Verifier = {
      error: (at, message, hint) => {
        const place = at && !at.span ? `${at.definition.name} at address ${at.address}: ` : "";
        diagnostics.error(place + message, at?.span, hint);
      },
    };
    // An image's instructions are only a listing: any of them may be data.
    const checked = program.image ? [] : program.instructions;
    for (const instruction of checked) {
      if (!alwaysValid.has(instruction.definition)) checkOperands(program, instruction, verifier);
    }
    diagnostics.check();
    const facts = program.isa.verify?.(program, verifier);
    diagnostics.check();
    proved.set(program, facts);
  }
  return proved.get(program) as FactsOf<I>;
}

/** The value that an instruction has for one of its operands. */
export function operandOf<T>({ definition, operands }: Instruction, operand: Operand<T>): T {
  return operands[definition.operands.indexOf(operand)] as T;
}

/** The positions, counts or registers that a place names in one instruction. */
export function keysOf(instruction: Instruction, place: Place): readonly (number | string)[] {
  if ("index" in place) return [keyOf(instruction, place.index)];
  if (!("keys" in place)) return [];
  if (!("place" in place.keys)) return place.keys.map((index) => keyOf(instruction, index));
  return operandOf<readonly (number | string)[]>(instruction, place.keys);
}

function keyOf(instruction: Instruction, index: Index): number | string {
  return typeof index === "object" ? operandOf<number | string>(instruction, index) : index;
}

/** Whether an operand decides which positions or registers a place is. */
export function namesByOperand(place: Place): boolean {
  if ("index" in place) return typeof place.index === "object";
  if (!("keys" in place)) return false;
  return "place" in place.keys || place.keys.some((key) => typeof key === "object");
}

/** What holds for every ISA: jumps land on instructions, and positions and registers exist. */
function checkOperands(program: Program, instruction: Instruction, verifier: Verifier): void {
  const { reads, writes, flow } = instruction.definition;
  let mayFail = flow.target !== undefined;
  if (flow.target && program.isa.encoding?.illegal === undefined) {
    const address = operandOf(instruction, flow.target);
    if ((indexesByAddress(program)[address] ?? -1) < 0) {
      verifier.error(instruction, `no instruction starts at the target, address ${address}`);
    }
  }
  for (const { place } of [...reads, ...writes]) {
    if (!("storage" in place)) continue;
    const { storage } = place;
    mayFail ||= namesByOperand(place);
    const size =
      storage.kind === "belt" ? storage.length : "count" in storage ? storage.count : Infinity;
    if (storage.kind === "registers" && storage.count === undefined) continue;
    for (const key of keysOf(instruction, place)) {
      if (typeof key === "number" && key >= 0 && key < size!) continue;
      const what = storage.kind === "registers" ? "register" : `${storage.kind} position`;
      verifier.error(instruction, `there is no ${what} ${key}`);
      mayFail = true;
    }
  }
  if (!mayFail) alwaysValid.add(instruction.definition);
}
