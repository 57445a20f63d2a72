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
  const behaviours: Behaviour[] = instructions.map(({ definition }) => definition);
  const targets = instructions.map((instruction) => {
    const { target } = instruction.definition.flow;
    return target && (indexesByAddress(program)[operandOf(instruction, target)] ?? -1);
  });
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
      if (checkedFor.get(behaviour) !== definition) checkBehaviour(isa, definition, behaviour);
      checkedFor.set(behaviour, definition);
      behaviours[index] = behaviour;
    },
    limitJumps: (indexes) => (hooks.landings = indexes),
    onEnter: (action) => (hooks.enter = action),
    onLeave: (action) => (hooks.leave = action),
  };
  isa.link?.(program, facts, editor);
  if (optimised) isa.specialise?.(program, facts, editor);

  behaviours.forEach(({ flow }, index) => {
    if (flow.toEnd || (flow.haltsOnItself && targets[index] === index))
      targets[index] = instructions.length;
    if ((flow.kind === "jump" || flow.kind === "branch") && targets[index] === undefined) {
      throw mistake(isa, instructions[index]!.definition.name, "link did not set its target");
    }
  });
  return { behaviours, targets, ...hooks };
}
