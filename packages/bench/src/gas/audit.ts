import type { Case } from "#check/cases/format";
import { gasModelFor, tariffOf, type GasModel, type Isa } from "#core";
import type { Lab } from "../harness/lab.ts";
import { asEstimate } from "../report/cells.ts";
import type { Section, Table, Target } from "../report/section.ts";
import { apart } from "./apart.ts";
import { casesFor, leftOutNote, requirePrograms } from "./corpus.ts";
import { BYTES_A_STEP, huntStudy, type Finding, type Hunt } from "./hunt.ts";
import { shorten } from "./places.ts";
import { RESOURCES, type Resource } from "./search.ts";

/** It has the fast kernels, but generates no code, so a program's first run is as fast as any. */
export const AUDITED_BACKEND = "closure";
const USUAL = { seconds: 15, typical: 60 };
const QUICK = { seconds: 0.5, typical: 10 };
/** The most that a sound model lets a program take for its gas, as a multiple of what is typical. */
const MAX_RATIO = 10;
const SHOWN = 8;
const CLAIMS: Record<Resource, string> = {
  time: "The most time for its gas, over a typical program's",
  memory: "The most memory for its gas, over a typical program's",
  frames: "The most bytes that waiting frames keep, over those that the limits count",
};

export interface AuditOptions {
  readonly backend?: string;
  readonly gasModel?: string | GasModel;
  /** Of processor time, for each process's search. */
  readonly seconds?: number;
  /** Real programs. They are then what is typical, and the search also starts from them. */
  readonly cases?: readonly Case[];
}

export interface Audit {
  /** For each resource, the worst program first. */
  readonly findings: Readonly<Record<Resource, readonly Finding[]>>;
  readonly section: Section;
}

export const ratioOf = ({ ratio }: Finding): number => asEstimate(ratio).value;

/** The options of `vmloom run` that give a finding its limits. */
export function flagsOf({ limits: { steps, gas, memory } }: Finding): string {
  return Object.entries({ step: steps, gas, memory })
    .flatMap(([name, limit]) => (limit === undefined ? [] : `--${name}-limit ${limit}`))
    .join(" ");
}

/** Searches for the programs that take the most time, and the most memory, for their gas. */
export async function audit(lab: Lab, isa: Isa, options: AuditOptions = {}): Promise<Audit> {
  const effort = lab.quick ? QUICK : USUAL;
  const { backend = AUDITED_BACKEND, seconds = effort.seconds } = options;
  const model = gasModelFor(isa, options.gasModel);
  // Here, a fault in the model can still point into its file.
  tariffOf(isa, model);
  const cases = options.cases && casesFor(options.cases, isa);
  const hunts: Hunt[] = [];
  while (hunts.length < lab.effort.processes) {
    const params = {
      ...effort,
      isa: isa.id,
      backend,
      model,
      seconds,
      cases,
      seed: lab.seed + hunts.length,
    };
    hunts.push(await apart(lab, huntStudy, `audit ${isa.id} under ${model.name}`, params));
    if (cases) requirePrograms(isa, cases.length, hunts[0]!.usable, 1);
  }
  const worstOf = (resource: Resource): Finding[] =>
    hunts
      .flatMap(({ findings }) => findings[resource])
      .sort((a, b) => ratioOf(b) - ratioOf(a))
      .filter(({ niche }, i, all) => all.findIndex((other) => other.niche === niche) === i)
      .slice(0, SHOWN);
  const findings = { time: worstOf("time"), memory: worstOf("memory"), frames: worstOf("frames") };

  const { scale = 1, unit = "gas" } = model;
  const subject = `${isa.id} under ${model.name}, on ${backend}`;
  const { typical } = hunts[0]!;
  const tried = hunts.reduce((sum, each) => sum + each.tried, 0);
  const figure = (perGas: number): number => Number((perGas * scale).toPrecision(3));
  const targetOf = (resource: Resource): Target => ({
    claim: `${CLAIMS[resource]}: ${subject}`,
    unit: "ratio",
    atMost: MAX_RATIO,
    measured: findings[resource][0]?.ratio ?? (resource === "time" ? null : 0),
  });
  const section: Section = {
    id: `gas-audit-${isa.id}-${model.name.replace(/\W/g, "-")}`,
    title: `Audit of ${subject}`,
    tables: RESOURCES.flatMap((resource) => tablesOf(resource, findings[resource], model)),
    charts: [
      {
        type: "dots",
        title: `The worst programs found: ${subject}`,
        y: { label: "times a typical program, for the same gas", log: true },
        points: (["time", "memory"] as const).flatMap((series) =>
          findings[series].map(({ niche, ratio }) => ({ x: niche, y: ratio, series })),
        ),
      },
    ],
    targets: RESOURCES.map(targetOf),
    notes: [
      `The search timed ${tried} programs. It shows that a model is weak, never that it is safe.`,
      `For one ${unit}, the median ${cases ? "program of the corpus" : "random program"} takes ${figure(typical.time)} ns and ${figure(typical.memory)} bytes, counting at least ${BYTES_A_STEP} bytes a step.`,
      ...(cases ? leftOutNote(cases.length, hunts[0]!.usable) : []),
      ...(findings.memory.length > 0 ? [] : ["No program took memory worth counting as it ran."]),
    ],
  };
  return { findings, section };
}

function tablesOf(resource: Resource, findings: readonly Finding[], model: GasModel): Table[] {
  const [worst] = findings;
  if (!worst) return [];
  const amount = resource === "time" ? ({ title: "time", unit: "ns" } as const) : "bytes";
  const { scale = 1, unit = "gas" } = model;
  const flags = flagsOf(worst);
  const ending = flags && `, with ${flags}`;
  return [
    {
      title:
        resource === "frames"
          ? "The most bytes in waiting frames"
          : `The most ${resource} for their gas`,
      columns: [
        "mostly",
        { title: resource === "frames" ? "over those counted" : "over typical", unit: "ratio" },
        amount,
        unit === "gas" ? unit : `gas, in ${unit}`,
        "steps",
      ],
      rows: findings.map((each) => [
        each.niche,
        each.ratio,
        each.amount,
        each.gas / scale,
        each.steps,
      ]),
    },
    {
      title: `The worst program for ${resource}${ending}`,
      columns: ["copies", "statement"],
      rows: worst.outline.map(([text, times]) => [
        times > 1 ? `${times} ×` : "",
        shorten(text, 80),
      ]),
    },
  ];
}
