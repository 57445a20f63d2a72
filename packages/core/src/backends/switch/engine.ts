import type { Engine, Refusal } from "../../interfaces/backend.ts";
import type { Code } from "../../interfaces/code.ts";
import { TOO_LARGE } from "../generate/script.ts";
import { stretchesOf } from "../stretches.ts";
import { loopFor, type Case, type Loop } from "./loop.ts";
import type { Image } from "./shapes.ts";

/** A sequence of shapes that one case runs, and the instructions at which it starts. */
export interface Superinstruction {
  readonly shapes: Case;
  readonly starts: readonly number[];
}

/**
 * An engine with a case for each shape, and for as many of `supers` as V8 can optimise along with
 * them. Where even the shapes are too many for one function, the colder ones go in further loops.
 */
export function switchEngine(
  code: Code,
  image: Image,
  supers: readonly Superinstruction[] = [],
): Engine | Refusal {
  const { shapes, shapeAt, words, width } = image;
  const stretches = stretchesOf(code);
  let order = Array.from(shapes.keys());
  const all = [...order.map((shape) => [shape]), ...supers.map(({ shapes }) => shapes)];
  let loops = [loopFor(code, image, stretches, all, 0)];
  const taken = supers.slice(0, Math.max(0, loops[0]!.count - shapes.length));

  if (loops[0]!.count < shapes.length) {
    order = order.sort((a, b) => shapes[b]!.heat - shapes[a]!.heat);
    loops = [];
    for (let first = 0; first < order.length; first += loops.at(-1)!.count) {
      loops.push(
        loopFor(
          code,
          image,
          stretches,
          order.slice(first).map((shape) => [shape]),
          first,
        ),
      );
    }
  }
  const caseOf = new Map(order.map((shape, number) => [shape, number]));
  shapeAt.forEach((shape, pc) => (words[pc * width] = caseOf.get(shape) ?? -1));
  taken.forEach(({ starts }, i) => {
    for (const pc of starts) words[pc * width] = shapes.length + i;
  });

  const runners = loops.map((loop) => loop.compiled());
  if (runners.includes(undefined)) return TOO_LARGE;
  const byCase = loops.flatMap(({ count }, i) => new Array<Loop>(count).fill(runners[i]!));
  const loopAt = (pc: number): Loop | undefined => {
    const number = words[pc * width]!;
    return number < 0 ? undefined : byCase[number];
  };
  return {
    resumable: true,
    run(frame) {
      // A loop that stops at a case of its own has left that instruction to `step`.
      for (let loop = loopAt(frame.pc), last; loop && loop !== last; loop = loopAt(frame.pc)) {
        loop(frame, image, stretches);
        last = loop;
      }
    },
    listing: () => loops.map((loop) => loop.text(image)).join("\n\n"),
  };
}
