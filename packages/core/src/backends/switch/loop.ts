import type { Code } from "../../interfaces/code.ts";
import type { Frame } from "../../interfaces/machine.ts";
import { indexAt } from "../../program/code.ts";
import { idOf } from "../../values/identity.ts";
import { Emitter } from "../generate/emitter.ts";
import type { Particular } from "../generate/particulars.ts";
import { grouped } from "../generate/forms.ts";
import { inComment, MAX_FUNCTION_SIZE, plus } from "../generate/script.ts";
import { endsStretch, jumpOut, jumpsOut, type Stretches } from "../stretches.ts";
import type { Image, Shape } from "./shapes.ts";

export type Loop = (frame: Frame, image: Image, stretches: Stretches) => void;

/** The numbers of the shapes that one case runs, in order. A superinstruction has several. */
export type Case = readonly number[];

/** One generated function. */
export interface Written {
  /** How many of the cases that it was offered it has. */
  readonly count: number;
  /** Undefined if it passes one of the host's limits. */
  compiled(): Loop | undefined;
  /** Its text, with each case named by the mnemonics that it runs in this program. */
  text(image: Image): string;
}

const SIGNATURE = "interpret(frame, { words, pool }, stretches)";
const LOOPS_KEPT = 64;

/** Programs that use the same instructions share a loop, and V8's work in optimising it. */
const loops = new Map<string, Written>();

/** A loop with as many of `cases` as fit in one function, numbered from `first`. */
export function loopFor(
  code: Code,
  image: Image,
  stretches: Stretches,
  cases: readonly Case[],
  first: number,
): Written {
  const key = JSON.stringify([
    idOf(code.program.isa),
    code.storage.map(idOf),
    code.metered,
    image.shapes.map((shape) => shape.key),
    stretches.stacks.map(({ storage }) => storage),
    cases,
    first,
  ]);
  const loop = loops.get(key) ?? generate(code, image, stretches, cases, first);
  loops.delete(key);
  loops.set(key, loop);
  if (loops.size > LOOPS_KEPT) loops.delete(loops.keys().next().value!);
  return loop;
}

function generate(
  code: Code,
  image: Image,
  stretches: Stretches,
  cases: readonly Case[],
  first: number,
): Written {
  const emitter = new Emitter(code);
  const { script } = emitter;
  let count = 0;
  emitter.frame({ pc: "frame.pc | 0", stretches: "stretches", onLeave: "" }, () => {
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
    for (const numbers of cases) {
      const { lines, size } = script.apart(() => {
        writeCase(
          emitter,
          numbers.map((shape) => image.shapes[shape]!),
          image.width,
        );
      });
      if (count > 0 && script.size + size > MAX_FUNCTION_SIZE) break;
      for (const line of [`case ${first + count++}: {`, ...lines, "}"]) script.line(line);
    }
    script.line("default:");
    script.line("// The end of the program, or an instruction that has no case here.");
    emitter.leave("");
    for (let open = 3; open > 0; open--) script.line("}");
  });
  return writtenOf(
    script.text(SIGNATURE),
    script.compiler(SIGNATURE),
    cases.slice(0, count),
    first,
  );
}

/** It is made apart from `generate`, so that a loop that is kept does not keep a program alive. */
function writtenOf(
  text: string,
  compile: () => unknown,
  cases: readonly Case[],
  first: number,
): Written {
  let loop: Loop | undefined;
  return {
    count: cases.length,
    compiled: () => (loop ??= compile() as Loop | undefined),
    text: ({ shapes }) =>
      text.replace(/^ *case (\d+):/gm, (line, number: string) => {
        const names = cases[Number(number) - first]!.map((shape) =>
          [...shapes[shape]!.names].map(inComment).join(" or "),
        );
        return `${line} /* ${names.join(", ")} */`;
      }),
  };
}

function writeCase(emitter: Emitter, shapes: readonly Shape[], width: number): void {
  const { script } = emitter;
  if (shapes.length > 1) script.line("const first = pc;");
  const first = shapes.length > 1 ? "first" : "pc";

  shapes.forEach(({ example, meaning, fetches }, i) => {
    const fetch = (particular: Particular): string | undefined => {
      const found = fetches.get(particular);
      const word = found && `words[at + ${i * width + found.word}]`;
      return found?.isPooled ? `pool[${word!}]` : word;
    };
    const mark = i === 0 ? "" : `pc = (${plus(first, i)}) | 0;`;
    const decision = emitter.operation(example, meaning, { fetch, mark });
    if (i < shapes.length - 1) return;

    emitter.settle();
    const next = `(${first} + ${shapes.length}) | 0`;
    if (example.flow === "indirect" || jumpsOut(example)) script.line(mark);
    const target = (): string =>
      jumpsOut(example) ? `${script.constant(jumpOut, "jumpOut")}(frame, pc)` : fetch("target")!;
    const after = {
      next: () => next,
      call: () => next,
      jump: target,
      branch: () => `${grouped(decision)} ? ${target()} : ${next}`,
      indirect: () => `${script.constant(indexAt, "indexAt")}(frame, ${decision})`,
      halt: () => "frame.code.operations.length",
    }[example.flow]();
    script.line(`pc = ${after};`);
    script.line(endsStretch(example) ? "continue stretch;" : "continue;");
  });
}
