import { geometricMean, ratio, scaled, type Estimate } from "../../harness/estimate.ts";
import { installedVersion } from "../../harness/installed.ts";
import type { Lab } from "../../harness/lab.ts";
import type { Section } from "../../report/section.ts";
import { ipsilonJobs, smallJobs, solcJobs, type Job } from "./jobs.ts";
import { freshSubject, peerSubject, repeatedSubject, warmSubject } from "./subjects.ts";

const PEERS = ["@ethereumjs/evm", "solc"];

interface Race {
  readonly id: string;
  readonly title: string;
  readonly subject: typeof warmSubject;
  /** How many times ethereumjs's speed the geometric mean should be. */
  readonly goal: number;
  readonly note: string;
  jobs(): Job[];
}

const WARM =
  "Both sides are warm and metered, and must agree on the gas and the result. Ours is prepared once, on the default backend.";

async function sectionOf(lab: Lab, race: Race): Promise<Section> {
  const { id, title, subject, goal, note } = race;
  const missing = PEERS.filter((name) => installedVersion(name) === undefined).join(" ");
  if (missing) return { id, title, notes: [`Skipped. It needs: npm install --no-save ${missing}`] };
  for (const name of PEERS) lab.versions[name] = installedVersion(name)!;

  const rows: [name: string, ours: Estimate, theirs: Estimate, speedup: Estimate][] = [];
  for (const job of race.jobs()) {
    const trials = [
      subject.trial({ program: job.name, on: "vmloom" }, job),
      peerSubject.trial({ program: job.name, on: "ethereumjs" }, job),
    ];
    const effort = lab.quick ? {} : { warmupMs: 3000 };
    const [ours, theirs] = (await lab.measure(id, trials, effort)).map(({ ns }) => ns);
    rows.push([job.name, ours!, theirs!, ratio(theirs!, ours!)]);
  }
  const times = ["vmloom", "ethereumjs"].map((title) => ({ title, unit: "ns" as const }));
  const columns = [
    "program",
    ...times,
    { title: "speed against ethereumjs", unit: "ratio" as const },
  ];
  const points = rows.flatMap(([x, ours, theirs]) => [
    { x, y: scaled(ours, 1e-6), series: "vmloom" },
    { x, y: scaled(theirs, 1e-6), series: "ethereumjs" },
  ]);
  const measured = geometricMean(rows.map(([, , , speedup]) => speedup));
  const claim = `${title}: speed against ethereumjs, geometric mean`;
  return {
    id,
    title,
    tables: [{ title: "Time of one call", columns, rows }],
    charts: [{ type: "dots", title, y: { label: "ms a call", log: true }, points }],
    targets: [{ claim, unit: "ratio", atLeast: goal, measured }],
    notes: [note],
  };
}

/** Long calls: the project's own contracts and, if `EVM_BENCHMARKS` is set, ipsilon's. */
export async function evmExperiment(lab: Lab): Promise<Section[]> {
  const warm = { subject: warmSubject, goal: 70, note: WARM };
  const solc = { id: "evm-solc", title: "The EVM on solc's output" };
  const ipsilon = { id: "evm-ipsilon", title: "The EVM on the main set of ipsilon/evm-benchmarks" };
  const checkout = process.env.EVM_BENCHMARKS;
  const skipped = "Skipped: set EVM_BENCHMARKS to the path of a checkout.";
  const jobs = checkout ? ipsilonJobs(checkout).slice(0, lab.quick ? 1 : undefined) : undefined;
  return [
    await sectionOf(lab, { ...solc, ...warm, jobs: () => solcJobs(lab.quick) }),
    jobs
      ? await sectionOf(lab, { ...ipsilon, ...warm, jobs: () => jobs })
      : { ...ipsilon, notes: [skipped] },
  ];
}

/** Calls of a few hundred steps, from bytes to a whole report, in a warm process. */
export async function smallCallExperiment(lab: Lab): Promise<Section[]> {
  let jobs: Job[] | undefined;
  const small = { goal: 1, jobs: () => (jobs ??= smallJobs().slice(0, lab.quick ? 1 : undefined)) };
  const peer = "ethereumjs is given the code on an EVM that it has already made.";
  return [
    await sectionOf(lab, {
      ...small,
      id: "evm-call",
      title: "One small call to the EVM",
      subject: repeatedSubject,
      note: `Each call has the same bytecode, which vmloom recognises and does not prepare again. ${peer}`,
    }),
    await sectionOf(lab, {
      ...small,
      id: "evm-first-call",
      title: "One small call to code that the EVM has never seen",
      subject: freshSubject,
      note: `Each call has new bytecode, which vmloom decodes and links whole. ${peer}`,
    }),
  ];
}
