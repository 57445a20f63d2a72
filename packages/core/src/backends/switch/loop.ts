import type { Engine } from "../../interfaces/backend.ts";
import type { Code } from "../../interfaces/code.ts";
import type { Frame } from "../../interfaces/machine.ts";
import { indexAt } from "../../program/code.ts";
import { Emitter } from "../generate/emitter.ts";
import { identifier, isSmallInteger, plus } from "../generate/script.ts";
import { endsStretch, refund, stretchesOf, type Stretches } from "../stretches.ts";
import { idOf } from "../../values/identity.ts";
import type { Image, Shape } from "./shapes.ts";

type Loop = (frame: Frame, image: Image, stretches: Stretches) => void;

/** The numbers of the shapes that one case runs, in order. A superinstruction has several. */
export type Case = readonly number[];

const SIGNATURE = "interpret(frame, { words, pool }, stretches)";
const LOOPS_KEPT = 64;

/** Programs that use the same instructions share a loop, and V8's work in optimising it. */
const loops = new Map<string, { loop: Loop; text: string }>();

/** An engine whose `switch` has these cases. `caseAt` says which one starts at each instruction. */
export function switchEngine(
  code: Code,
  image: Image,
  cases: readonly Case[],
  caseAt: Int32Array,
): Engine {
  const stretches = stretchesOf(code);
  caseAt.forEach((number, pc) => (image.words[pc * image.width] = number));
  const key = JSON.stringify([
    code.storage.map(idOf),
    code.metered,
    image.shapes.map((shape) => shape.key),
    stretches.stacks.map(({ storage }) => storage),
    cases,
  ]);
  const { loop, text } = loops.get(key) ?? generate(code, image, stretches, cases);
  loops.delete(key);
  loops.set(key, { loop, text });
  if (loops.size > LOOPS_KEPT) loops.delete(loops.keys().next().value!);
  return {
    run: (frame) => {
      loop(frame, image, stretches);
    },
    listing: () => text,
  };
}

function generate(
  code: Code,
  image: Image,
  stretches: Stretches,
  cases: readonly Case[],
): { loop: Loop; text: string } {
  const emitter = new Emitter(code, { inLocals: false });
  const { script } = emitter;
  const body = (): void => {
    const checks = stretches.stacks.map(({ storage }, i) => {
      const { depth, cells } = emitter.stack(storage);
      script.line(`const { needs: needs${i}, grows: grows${i} } = stretches.stacks[${i}];`);
      return `${depth} < needs${i}[pc] || ${depth} + grows${i}[pc] > ${cells}.length`;
    });
    if (code.metered)
      checks.push("steps + stepsAhead[pc] > stepLimit || gas + gasAhead[pc] > gasLimit");
    script.line("const { steps: stepsAhead, gas: gasAhead } = stretches;");
    script.line("stretch: for (;;) {");
    for (const check of checks) script.line(`if (${check}) break run;`);
    if (code.metered) script.line("steps += stepsAhead[pc]; gas += gasAhead[pc];");
    script.line("for (;;) {");
    script.line(`const at = (pc * ${image.width}) | 0;`);
    script.line("switch (words[at]) {");
    cases.forEach((shapes, number) => {
      writeCase(
        emitter,
        number,
        shapes.map((shape) => image.shapes[shape]!),
        image.width,
      );
    });
    script.line("default: // the end, or an instruction for `step`: give back what was paid ahead");
    if (code.metered) script.line("  steps -= stepsAhead[pc]; gas -= gasAhead[pc];");
    script.line("  break run;");
    for (let open = 3; open > 0; open--) script.line("}");
  };
  emitter.frame("frame.pc | 0", body, `${script.constant(refund, "refund")}(frame, stretches);`);
  return { loop: script.compile(SIGNATURE) as Loop, text: script.text(SIGNATURE) };
}

function writeCase(
  emitter: Emitter,
  number: number,
  shapes: readonly Shape[],
  width: number,
): void {
  const { script } = emitter;
  const names = shapes.map(({ example }) => identifier(example.instruction.definition.name));
  script.line(`case ${number}: /* ${names.join(", ")} */ {`);
  if (shapes.length > 1) script.line("const first = pc;");
  const first = shapes.length > 1 ? "first" : "pc";

  shapes.forEach(({ example, fetches }, i) => {
    const get = (slot: number): number | string => {
      const fetch = fetches[slot]!;
      if (fetch.from === "shape") return isSmallInteger(fetch.value) ? fetch.value : "";
      const word = `words[at + ${i * width + fetch.word}]`;
      return script.hold(fetch.from === "word" ? word : `pool[${word}]`);
    };
    const mark = i === 0 ? "" : `pc = (${plus(first, i)}) | 0;`;
    const decision = emitter.operation(example, { get, mark });
    if (i < shapes.length - 1) return;

    emitter.settle();
    const next = `(${first} + ${shapes.length}) | 0`;
    const target = (): string => String(get(fetches.length - 1));
    if (example.flow === "indirect") script.line(mark);
    const after = {
      next: () => next,
      call: () => next,
      jump: target,
      branch: () => `${decision} ? ${target()} : ${next}`,
      indirect: () => `${script.constant(indexAt, "indexAt")}(frame.code, ${decision})`,
      halt: () => "frame.code.operations.length",
    }[example.flow]();
    script.line(`pc = ${after};`);
    script.line(endsStretch(example) ? "continue stretch;" : "continue;");
  });
  script.line("}");
}
