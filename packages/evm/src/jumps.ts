/** A jump must land on a `JUMPDEST`. Most name their target in the `PUSH` just before. */
import { behaviour, branch, indirect, jump, nextAddress, trap } from "#core";
import type { Behaviour, Instruction, Linker, Program } from "#core";
import { stack } from "./storage.ts";
import { word, type Word } from "./words.ts";

/** More than this many are looked up in a set, which compiled code cannot do. */
const MAX_COMPARED = 8;

const pushedJump = behaviour({ reads: [stack.pop], flow: jump() });
const pushedBranch = behaviour({
  reads: [stack.pop, stack.pop],
  flow: branch(),
  run: (condition) => condition.ne(0),
});

/** `JUMP` and `JUMPI` to a computed address, which may be none of the `barred`. */
export function computedJumps(barred: ReadonlySet<number>): Record<"JUMP" | "JUMPI", Behaviour> {
  const isBarred = (target: Word): boolean =>
    barred.size > MAX_COMPARED
      ? barred.has(target.toNumber())
      : [...barred].some((address) => target.eq(address));
  const checked = (target: Word): Word =>
    isBarred(target) ? trap("InvalidJump", "no JUMPDEST is at the target") : target;
  return {
    JUMP: behaviour({ reads: [stack.pop], flow: indirect, run: checked }),
    JUMPI: behaviour({
      reads: [stack.pop, stack.pop, word.of(nextAddress)],
      flow: indirect,
      run: (condition, target, next) => (condition.ne(0) ? checked(target) : next),
    }),
  };
}

export function link({ instructions, endAddress }: Program, _facts: unknown, linker: Linker): void {
  const landings = new Map<number, number>();
  for (const { definition, address, index } of instructions) {
    if (definition.name === "JUMPDEST") landings.set(address, index);
  }
  const computed: Instruction[] = [];
  // A computed `JUMPI` that is not taken jumps to the next instruction, but no other jump may.
  const fallsTo = new Map<number, number>();
  let canRun = true;
  for (const instruction of instructions) {
    const { definition, index } = instruction;
    const { name } = definition;
    // After a halt or a `JUMP`, nothing can run until a `JUMPDEST`. solc's metadata lies there.
    canRun ||= name === "JUMPDEST";
    if (canRun && (name === "JUMP" || name === "JUMPI")) {
      const target = landings.get(pushedBy(instructions[index - 1]));
      const next = instructions[index + 1]?.address ?? endAddress;
      if (target === undefined) {
        computed.push(instruction);
        if (name === "JUMPI" && !landings.has(next)) fallsTo.set(next, index + 1);
      } else {
        linker.replace(index, name === "JUMP" ? pushedJump : pushedBranch);
        linker.setTarget(index, target);
      }
    }
    canRun &&= name !== "JUMP" && definition.flow.kind !== "halt";
  }
  linker.limitJumps([...landings.values(), ...fallsTo.values()]);
  if (fallsTo.size === 0) return;
  const wary = computedJumps(new Set(fallsTo.keys()));
  for (const { definition, index } of computed) {
    linker.replace(index, wary[definition.name as keyof typeof wary]);
  }
}

/** The number that an instruction pushes, or -1. */
function pushedBy(instruction: Instruction | undefined): number {
  if (!instruction?.definition.name.startsWith("PUSH")) return -1;
  return Number(instruction.operands[0] ?? 0);
}
