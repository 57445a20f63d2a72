import { describe, expect, test } from "vitest";
import { createDesignService } from "../src/design/sandbox/service.ts";
import type { Lesson } from "../src/lessons/lesson.ts";
import { LESSONS } from "../src/lessons/lessons.ts";
import { withBuiltIn } from "../src/worker/plugins.ts";
import { createService } from "../src/worker/service.ts";

const [machines, designs] = [createService(withBuiltIn([])), createDesignService()];
const serviceFor = ({ replaces }: Lesson) => (replaces === undefined ? machines : designs);

/** An answer is a whole program, or what goes in place of some lines of the description. */
function mark(lesson: Lesson, answer: string) {
  const { id, work, replaces } = lesson;
  const change =
    replaces === undefined
      ? { source: answer }
      : { description: work.description!.replace(replaces, answer) };
  return serviceFor(lesson).mark(id, { ...work, ...change });
}

describe.each(LESSONS)("the lesson on $id", (lesson) => {
  const { id, language, work, solution } = lesson;
  const service = serviceFor(lesson);

  test("starts with a program that halts, but does not solve the exercise", async () => {
    expect(Object.values((await service.load(language, work)).problems).flat()).toEqual([]);
    expect(service.move({ kind: "seek", position: Infinity }, []).view.status).toBe("halted");
    expect((await service.mark(id, work)).passed).toBe(false);
  });

  test("accepts its solution", async () => {
    expect(await mark(lesson, solution)).toEqual({ passed: true, message: lesson.moral });
  });
});

const lessonOn = (id: string) => LESSONS.find((lesson) => lesson.id === id)!;
const ADDS_ZERO =
  "txinfo.locktime()\nif(<0>)\nconst.i32(20)\nelse\nconst.i32(50)\nend\nconst.i32(0)\nadd(<0>, <1>)";

test.each([
  ["stack", "ARC_START\nPUSH 24\nPRINT\nARC_END", "Given 2, 9, 5, it should print -49"],
  ["stack", "ARC_START\nLABEL a\nJUMP a\nARC_END", "it traps: the run passes"],
  ["stack", "ARC_START\nPUHS 1\nARC_END", "Line 2: unknown instruction"],
  ["encoding", ".bytes 12ac0210074410", "not `.bytes`"],
  ["verification", `${lessonOn("verification").work.source}add(<0>, <0>)`, "Line 7: "],
  ["verification", ADDS_ZERO, "which doubles"],
  ["gas", `LDV 1\n${"ADD 0\n".repeat(3)}`, "touches only 1024"],
  ["gas", `LDV 1\n${"MUL 0\n".repeat(20)}`, "It pays 21"],
  ["instruction", lessonOn("instruction").replaces!, "`max` does not assemble"],
  [
    "instruction",
    lessonOn("instruction").solution.replace("ltS", "ltU"),
    "should print 7, 1, but prints -3, 1",
  ],
  [
    "instruction",
    lessonOn("instruction").solution.replace("0x12", "0x11"),
    "of the description: ISA my-stack",
  ],
  ["compactness", lessonOn("compactness").replaces!, "takes 22 bytes"],
  [
    "compactness",
    "const field = unsigned(4);\nconst constant = signed(8);\n",
    "`set r15, 2147483647` does not assemble",
  ],
  ["pricing", "stir: { base: 2000 },", "The honest program costs 2001"],
  ["pricing", "stir: { base: 40 },", "buys 16000 rounds for 161 gas"],
])("the exercise on %s says what is wrong with an answer", async (id, answer, message) => {
  expect(await mark(lessonOn(id), answer)).toEqual({
    passed: false,
    message: expect.stringContaining(message),
  });
});
