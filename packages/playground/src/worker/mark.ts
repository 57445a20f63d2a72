import { load, parseJson, prepare, Rejection, toHex, type Program } from "#core";
import type { Attempt, Lesson } from "../lessons/lesson.ts";
import { LESSONS } from "../lessons/lessons.ts";
import type { Verdict, Work } from "../protocol.ts";
import { failureOf, LIMITS, type FindTarget, type Target } from "./open.ts";

/** Runs a student's answer as a lesson's exercise asks. The first thing amiss is the verdict. */
export async function mark(findTarget: FindTarget, id: string, work: Work): Promise<Verdict> {
  const lesson = LESSONS.find((each) => each.id === id)!;
  try {
    lesson.check(attemptOf(await findTarget(lesson.language, work), lesson, work.source));
    return { passed: true, message: lesson.moral };
  } catch (error) {
    const isRejection = error instanceof Rejection;
    const { message, line, file } = isRejection ? error.diagnostics[0]! : failureOf(error);
    const where = file === "description" || !isRejection ? " of the description" : "";
    return { passed: false, message: line ? `Line ${line}${where}: ${message}.` : message };
  }
}

function attemptOf(target: Target, lesson: Lesson, source: string): Attempt {
  const { isa, frontEnd: language } = target;
  let loaded: Program | undefined;
  const program = (): Program => (loaded ??= load(isa, source, { language }));
  const require: Attempt["require"] = (holds, otherwise) => {
    if (!holds) throw new Rejection(otherwise);
  };
  const report: Attempt["report"] = ({ input, gasModel, gasLimit: gas }) => {
    input ??= parseJson(lesson.work.input || "{}");
    const result = prepare(program(), { gasModel }).run({ input, limits: { ...LIMITS, gas } });
    if (result.status === "rejected") throw new Rejection(result.diagnostics ?? []);
    return result;
  };
  return {
    isa,
    source,
    get hex() {
      return toHex(program().bytes);
    },
    get mnemonics() {
      return program().instructions.map(({ definition }) => definition.name);
    },
    require,
    report,
    run(input, gasModel) {
      const result = report({ input, gasModel });
      const given = input === undefined ? "" : JSON.stringify(input);
      const when = given === "" || given.length > 80 ? "It" : `With the input ${given}, it`;
      require(!result.trap, `${when} traps: ${result.trap?.message ?? ""}.`);
      return result;
    },
    withSource(other) {
      try {
        load(isa, other, { language });
      } catch (error) {
        if (!(error instanceof Rejection)) throw error;
        const { line = 1, message } = error.diagnostics[0]!;
        require(false, `\`${other.split("\n")[line - 1]!.trim()}\` does not assemble: ${message}.`);
      }
      return attemptOf(target, lesson, other);
    },
  };
}
