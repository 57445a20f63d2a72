import { prepare, Rejection, type Backend, type Prepared, type Report } from "#core";
import type { RaceReport } from "../../protocol.ts";
import type { Opened } from "../../worker/open.ts";

/** The backends take turns, so that a busy moment costs them all alike. */
const ROUNDS = 6;
/** A browser's clock is coarse, so a turn repeats the run for about this long. */
const TURN_MS = 50;

/** Times each backend's best turn on one program. A result that is not `reference`'s has no time. */
export function race(backends: readonly Backend[], opened: Opened): RaceReport {
  const { program, gasModel, input, limits } = opened;
  const resultOf = (prepared: Prepared): Report => ({
    ...prepared.run({ input, limits }),
    backend: "",
  });
  const expected = resultOf(prepare(program, { backend: "reference", gasModel }));
  if (expected.status === "rejected") throw new Rejection(expected.diagnostics ?? []);

  const runners = backends.map((backend) => {
    const prepared = prepare(program, { backend, gasModel });
    const agrees = JSON.stringify(resultOf(prepared)) === JSON.stringify(expected);
    const refusal = prepared.backend === backend.name ? undefined : prepared.notes.join("; ");
    const note = agrees ? refusal : "its result differs from that of `reference`";
    return { backend: backend.name, prepared, note, best: Infinity };
  });
  for (let round = 0; round < ROUNDS; round++) {
    for (const runner of runners.filter(({ note }) => note === undefined)) {
      const run = (): unknown => runner.prepared.run({ input, limits, state: false });
      runner.best = Math.min(runner.best, millisecondsOf(run));
    }
  }
  return {
    steps: expected.steps,
    runners: runners.map(({ backend, note, best }) =>
      note === undefined ? { backend, milliseconds: best } : { backend, note },
    ),
  };
}

function millisecondsOf(run: () => unknown): number {
  const start = performance.now();
  for (let runs = 1; ; runs++) {
    run();
    const elapsed = performance.now() - start;
    if (elapsed >= TURN_MS) return elapsed / runs;
  }
}
