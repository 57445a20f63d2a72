import type { Plugins } from "#check/plugins";
import type { Lab, Progress } from "../harness/lab.ts";
import { SubjectProcess } from "../harness/subject-process.ts";
import { defineSubject, type SubjectKind } from "../harness/subject.ts";

/** A long piece of work, which tells of its progress as it goes. */
export type Study<Result> = Generator<Progress, Result, void>;

type Step<Result> = IteratorResult<Progress, Result>;

/** A subject of which each run takes a study one step on. It must be exported as `name`. */
export function defineStudy<Params, Result>(
  module: string,
  name: string,
  start: (params: Params, plugins: Plugins) => Promise<Study<Result>>,
): SubjectKind<Params, Step<Result>> {
  return defineSubject(module, name, async (params: Params, plugins) => {
    const study = await start(params, await plugins());
    return { cold: true, run: () => study.next() };
  });
}

/**
 * Does a study in a process of its own. All its programs share that process, as they would share
 * a real host's interpreter, but no other ISA's or backend's type feedback is in it.
 */
export async function apart<Params, Result>(
  lab: Lab,
  kind: SubjectKind<Params, Step<Result>>,
  task: string,
  params: Params,
): Promise<Result> {
  // Most of what a search tries is refused or traps, and a stack trace would cost more than the run.
  const trial = kind.trial({ task }, params, { nodeOptions: ["--stack-trace-limit=0"] });
  const child = new SubjectProcess(trial);
  try {
    await child.ask({ make: { trial, plugins: lab.plugins?.address }, milliseconds: 0 });
    for (;;) {
      const step = (await child.ask({ milliseconds: 0 })).result!.value as Step<Result>;
      if (step.done) return step.value;
      lab.progress({ ...step.value, task: `${task}: ${step.value.task}` });
    }
  } finally {
    child.stop();
  }
}
