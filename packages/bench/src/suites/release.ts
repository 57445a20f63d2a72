import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type * as Core from "#core";
import { parseJson } from "#core";
import { arcturusWeft } from "#arcturus/weft/index";
import { mitraWeft } from "#mitra/weft/index";
import { vrilWeft } from "#vril/weft/index";
import { vilWeft } from "#vil/weft/index";
import { compileWeft } from "#weft";
import { outcomeOf } from "../dispatch/guest.ts";
import { fromRoot, readBundled } from "../harness/bundled.ts";
import { geometricMean, ratio } from "../harness/estimate.ts";
import { inManyProcesses, type Lab } from "../harness/lab.ts";
import { BenchFailure } from "../harness/subject-process.ts";
import { defineSubject } from "../harness/subject.ts";
import type { Section, Target } from "../report/section.ts";
import { scalarJobs } from "./dispatch/suite.ts";

const HEADING = { id: "release", title: "Against an earlier release" };
const VARIABLE = "VMLOOM_RELEASE";

interface Job {
  readonly name: string;
  /** The package, and the name under which it exports the ISA. */
  readonly from: string;
  readonly isa: string;
  readonly text: string;
  readonly input: unknown;
}

const moduleIn = (root: string, name: string): string => join(root, `dist/${name}/src/index.js`);

/** One program on the default backend of the build at `root`, prepared once and run many times. */
export const buildSubject = defineSubject(
  import.meta.url,
  "buildSubject",
  async ({ root, from, isa: name, text, input: json }: Job & { root: string }) => {
    const core = (await import(pathToFileURL(moduleIn(root, "core")).href)) as typeof Core;
    const exports = (await import(pathToFileURL(moduleIn(root, from)).href)) as Record<
      string,
      Core.Isa
    >;
    const isa = exports[name]!;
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

/** Programs whose speed against the release, as a geometric mean, should reach `atLeast`. */
interface Group {
  readonly what: string;
  readonly atLeast: number;
  readonly jobs: readonly Job[];
}

function groupsOf(quick: boolean): Group[] {
  const scalar = (isa: string, target: Parameters<typeof compileWeft>[1]): Job[] =>
    scalarJobs(quick).flatMap(({ name, program, inputs }): Job[] => {
      const code = compileWeft(program, target);
      if (code.status === "refused") return [];
      return [{ name, from: isa, isa, text: code.main.text, input: code.input(inputs) }];
    });
  const input = parseJson(readBundled("vil", "buy-order.input.json"));
  const buyOrder = {
    name: "buy-order",
    from: "vil",
    isa: "vilAbacus",
    text: readBundled("vil", "buy-order.vil"),
    input,
  };
  const loops = ["i32_loop", "i64_loop"].map((name): Job => {
    return {
      name,
      from: "mitra",
      isa: "mitra",
      text: readBundled("mitra", `${name}.mitra`),
      input: {},
    };
  });
  return [
    { what: "VIL's buy order", atLeast: 2, jobs: [buyOrder] },
    { what: "VIL's scalar suite", atLeast: 3, jobs: scalar("vil", vilWeft) },
    { what: "Arcturus's scalar suite", atLeast: 1.5, jobs: scalar("arcturus", arcturusWeft) },
    {
      what: "Mitra's scalar suite and loops",
      atLeast: 0.8,
      jobs: [...scalar("mitra", mitraWeft), ...loops],
    },
    { what: "VRIL's scalar suite", atLeast: 0.9, jobs: scalar("vril", vrilWeft) },
  ];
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
  const rows = [];
  const targets: Target[] = [];
  for (const { what, atLeast, jobs } of groupsOf(lab.quick)) {
    const speeds = [];
    for (const job of jobs) {
      const trials = Object.entries(roots).map(([build, root]) =>
        buildSubject.trial({ isa: job.from, program: job.name, build }, { ...job, root }),
      );
      // The buy order barely loops, so V8 needs thousands of runs to optimise its code.
      const effort = {
        warmupMs: 8 * lab.effort.warmupMs,
        ...(jobs.length === 1 && inManyProcesses(lab)),
      };
      const [before, now] = await lab.measure(HEADING.id, trials, effort);
      speeds.push(ratio(before!.ns, now!.ns));
      rows.push([job.from, job.name, before!.ns, now!.ns, speeds.at(-1)!]);
    }
    targets.push({
      claim: `Speed of ${what} against the release`,
      unit: "ratio",
      atLeast,
      measured: geometricMean(speeds),
    });
  }
  return [
    {
      ...HEADING,
      tables: [
        {
          title: "One metered run on the default backend, warm",
          columns: [
            "ISA",
            "program",
            { title: "release", unit: "ns" },
            { title: "now", unit: "ns" },
            { title: "speed", unit: "ratio" },
          ],
          rows,
        },
      ],
      targets,
      notes: ["Both builds run the same text, and must give the same state, steps and gas."],
    },
  ];
}
