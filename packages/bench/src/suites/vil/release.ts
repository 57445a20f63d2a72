import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type * as Core from "#core";
import { parseJson } from "#core";
import type * as Vil from "#vil";
import { vilWeft } from "#vil/weft/index";
import { compileWeft } from "#weft";
import { outcomeOf } from "../../dispatch/guest.ts";
import { fromRoot, readBundled } from "../../harness/bundled.ts";
import { geometricMean, ratio } from "../../harness/estimate.ts";
import { inManyProcesses, type Lab } from "../../harness/lab.ts";
import { BenchFailure } from "../../harness/subject-process.ts";
import { defineSubject } from "../../harness/subject.ts";
import type { Section } from "../../report/section.ts";
import { scalarJobs } from "../dispatch/suite.ts";

const HEADING = { id: "vil-release", title: "VIL against an earlier release" };
const VARIABLE = "VMLOOM_RELEASE";

interface Job {
  readonly name: string;
  readonly isa: "vil" | "vilAbacus";
  readonly text: string;
  readonly input: unknown;
}

const moduleIn = (root: string, name: string): string => join(root, `dist/${name}/src/index.js`);

/** One program on the default backend of the build at `root`, prepared once and run many times. */
export const buildSubject = defineSubject(
  import.meta.url,
  "buildSubject",
  async ({ root, isa: name, text, input: json }: Job & { root: string }) => {
    const core = (await import(pathToFileURL(moduleIn(root, "core")).href)) as typeof Core;
    const isa = ((await import(pathToFileURL(moduleIn(root, "vil")).href)) as typeof Vil)[name];
    const input = core.checkInput(isa, json);
    const prepared = core.prepare(core.load(isa, text, { input }));
    const timed = { input, state: false };
    return {
      run: () => prepared.run(timed),
      result: (report: Core.Report) =>
        outcomeOf({ ...report, state: prepared.run({ input }).state }),
    };
  },
);

function jobsOf(quick: boolean): { workloads: Job[]; scalar: Job[] } {
  const workloads = ["buy-order", "index-quote", "rebalance"].map((name): Job => {
    const input = parseJson(readBundled("vil", `${name}.input.json`));
    return { name, isa: "vilAbacus", text: readBundled("vil", `${name}.vil`), input };
  });
  const scalar = scalarJobs(quick).flatMap(({ name, program, inputs }): Job[] => {
    const code = compileWeft(program, vilWeft);
    if (code.status === "refused") return [];
    return [{ name, isa: "vil", text: code.main.text, input: code.input(inputs) }];
  });
  return { workloads, scalar };
}

/** Races this build against the built checkout that `VMLOOM_RELEASE` names. */
export async function releaseExperiment(lab: Lab): Promise<Section[]> {
  const given = process.env[VARIABLE];
  if (!given) {
    return [{ ...HEADING, notes: [`Skipped. Set ${VARIABLE} to a built checkout of a release.`] }];
  }
  const roots = { release: resolve(given), now: fromRoot("") };
  if (!existsSync(moduleIn(roots.release, "vil"))) {
    throw new BenchFailure(`${VARIABLE} names no built checkout: run npm ci in ${given}`);
  }
  const { workloads, scalar } = jobsOf(lab.quick);
  const rows = [];
  for (const job of [...workloads, ...scalar]) {
    const trials = Object.entries(roots).map(([build, root]) =>
      buildSubject.trial({ program: job.name, build }, { ...job, root }),
    );
    // The workloads barely loop, so V8 needs thousands of runs to optimise their code.
    const effort = {
      warmupMs: 8 * lab.effort.warmupMs,
      ...(job === workloads[0] && inManyProcesses(lab)),
    };
    const [before, now] = await lab.measure(HEADING.id, trials, effort);
    rows.push([job.name, before!.ns, now!.ns, ratio(before!.ns, now!.ns)] as const);
  }
  const speeds = rows.map(([, , , speed]) => speed);
  const claim = (what: string): string => `VIL: speed of ${what} against the release`;
  return [
    {
      ...HEADING,
      tables: [
        {
          title: "One metered run on the default backend, warm",
          columns: [
            "program",
            { title: "release", unit: "ns" },
            { title: "now", unit: "ns" },
            { title: "speed", unit: "ratio" },
          ],
          rows,
        },
      ],
      targets: [
        { claim: claim("the buy order"), unit: "ratio", atLeast: 2, measured: speeds[0]! },
        {
          claim: claim("the scalar suite"),
          unit: "ratio",
          atLeast: 3,
          measured: geometricMean(speeds.slice(workloads.length)),
        },
      ],
      notes: ["Both builds run the same text, and must give the same state, steps and gas."],
    },
  ];
}
