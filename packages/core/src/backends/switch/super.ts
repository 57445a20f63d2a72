import type { Backend } from "../../interfaces/backend.ts";
import type { Code } from "../../interfaces/code.ts";
import { defineBackend } from "../backend.ts";
import { closureBackend } from "../closure.ts";
import { forbidden } from "../generate/script.ts";
import { leadersOf, stretchGraphOf } from "../blocks.ts";
import { stretchesOf } from "../stretches.ts";
import { switchEngine, type Superinstruction } from "./engine.ts";
import { estimateHeat } from "./heat.ts";
import { imageOf, type Image } from "./shapes.ts";

export interface SuperOptions {
  /** How often each instruction of the main program ran, by index. Without it, loops are assumed hot. */
  readonly profile?: ArrayLike<number>;
  /** The most superinstructions to make, and the most instructions in one. */
  readonly count?: number;
  readonly length?: number;
}

/** `switch` with superinstructions: cases that each run a sequence with one dispatch. */
export function superBackend({ profile, count = 48, length = 8 }: SuperOptions = {}): Backend {
  return defineBackend({
    name: "super",
    doc: "`switch`, with superinstructions for the sequences that the program runs most.",
    fallback: closureBackend,
    compile(code) {
      const refusal = forbidden();
      if (refusal) return refusal;
      const heat = profile?.length === code.operations.length ? profile : estimateHeat(code);
      const image = imageOf(code, heat);
      return switchEngine(code, image, sequencesOf(code, image, heat, length).slice(0, count));
    },
  });
}

interface Sequence extends Superinstruction {
  readonly starts: number[];
  /** The dispatches that it would save. */
  saving: number;
}

/** Cuts each basic block into sequences, and lists the different ones, the most useful first. */
function sequencesOf(
  code: Code,
  { shapeAt }: Image,
  heat: ArrayLike<number>,
  longest: number,
): Sequence[] {
  const { steps } = stretchesOf(code, leadersOf(stretchGraphOf(code)));
  const sequences = new Map<string, Sequence>();
  for (let pc = 0, size = 1; pc < code.operations.length; pc += size) {
    size = Math.max(1, Math.min(steps[pc]!, longest));
    const shapes = Array.from(shapeAt.subarray(pc, pc + size));
    if (size === 1 || shapes.includes(-1) || heat[pc] === 0) continue;
    const sequence = sequences.get(shapes.join()) ?? { shapes, starts: [], saving: 0 };
    sequences.set(shapes.join(), sequence);
    sequence.starts.push(pc);
    sequence.saving += heat[pc]! * (size - 1);
  }
  return [...sequences.values()].sort((a, b) => b.saving - a.saving);
}
