import { indexesByAddress } from "../codec/program.ts";
import { checkBehaviour, mistake } from "../describe/mistakes.ts";
import type { Behaviour, Definition } from "../interfaces/instruction.ts";
import type { Linked, Specialiser } from "../interfaces/passes.ts";
import type { Program } from "../interfaces/program.ts";
import { operandOf } from "./verify.ts";

/** The instruction in whose place each behaviour was last found to make sense. */
const checkedFor = new WeakMap<Behaviour, Definition>();

export function link(program: Program, facts: unknown, optimised: boolean): Linked {
  const { isa, instructions } = program;
  const behaviours = new Array<Behaviour>(instructions.length);
  const targets = new Array<number | undefined>(instructions.length).fill(undefined);
  for (let index = 0; index < instructions.length; index++) {
    const instruction = instructions[index]!;
    const { target } = (behaviours[index] = instruction.definition).flow;
    if (target) targets[index] = indexesByAddress(program)[operandOf(instruction, target)] ?? -1;
  }
  const hooks: { -readonly [K in "enter" | "leave" | "landings"]?: Linked[K] } = {};
  const editor: Specialiser = {
    setTarget: (index, target) => {
      if (!(target >= 0 && target <= instructions.length)) {
        throw mistake(
          isa,
          instructions[index]!.definition.name,
          `target ${target} is not an index`,
        );
      }
      targets[index] = target;
    },
    replace: (index, behaviour) => {
      const { definition } = instructions[index]!;
      if (checkedFor.get(behaviour) !== definition) {
        checkBehaviour(isa, definition, behaviour);
        checkedFor.set(behaviour, definition);
      }
      behaviours[index] = behaviour;
    },
    limitJumps: (indexes) => (hooks.landings = indexes),
    onEnter: (action) => (hooks.enter = action),
    onLeave: (action) => (hooks.leave = action),
  };
  isa.link?.(program, facts, editor);
  if (optimised) isa.specialise?.(program, facts, editor);

  for (let index = 0; index < behaviours.length; index++) {
    const { flow } = behaviours[index]!;
    if (flow.kind === "next") continue;
    if (flow.toEnd || (flow.haltsOnItself && targets[index] === index))
      targets[index] = instructions.length;
    if ((flow.kind === "jump" || flow.kind === "branch") && targets[index] === undefined) {
      throw mistake(isa, instructions[index]!.definition.name, "link did not set its target");
    }
  }
  return { behaviours, targets, ...hooks };
}
