import { arcturus } from "#arcturus";
import { evm } from "#evm";
import { mitra } from "#mitra";
import { vil } from "#vil";
import { vril } from "#vril";
import type { Isa } from "#core";
import { audit, AUDITED_BACKEND, type Audit } from "../gas/audit.ts";
import { calibrate, CALIBRATED_BACKEND, type Calibration } from "../gas/calibrate.ts";
import { RESOURCES } from "../gas/search.ts";
import { median } from "../gas/statistics.ts";
import type { Lab } from "../harness/lab.ts";
import type { Section } from "../report/section.ts";

const WITH_VECTORS: readonly Isa[] = [vil, vril];
const ISAS: readonly Isa[] = [...WITH_VECTORS, mitra, arcturus];
/** An audit that cannot find a hole as wide as this one proves nothing about the default models. */
const UNIT_RATIO = 100;

/** Calibrates each ISA and audits its default model, and audits `unit` where it must fail. */
export async function gasExperiment(lab: Lab): Promise<Section[]> {
  return [await calibrations(lab), await audits(lab)];
}

async function calibrations(lab: Lab): Promise<Section> {
  const runs: (Calibration & { isa: string; backend: string })[] = [];
  for (const isa of [...ISAS, evm]) {
    runs.push({ isa: isa.id, backend: CALIBRATED_BACKEND, ...(await calibrate(lab, isa)) });
  }
  const models = runs[0]!.scores.map(({ name }) => name);
  return {
    id: "gas-calibration",
    title: "Gas against time",
    charts: runs.flatMap(({ section }) => section.charts ?? []),
    targets: runs.flatMap(({ section }) => section.targets ?? []),
    tables: [
      {
        title: "On random programs that the fit never saw",
        columns: [
          "ISA",
          "backend",
          ...models.map((name) => `R², ${name}`),
          ...models.map((name) => ({ title: `median error, ${name}`, unit: "percent" as const })),
        ],
        rows: runs.map(({ isa, backend, scores }) => [
          isa,
          backend,
          ...scores.map(({ fit }) => fit),
          ...scores.map(({ errors }) => median(errors)),
        ]),
      },
    ],
    notes: ["default and unit are scaled to suit the test programs; the calibrated model is not."],
  };
}

async function audits(lab: Lab): Promise<Section> {
  const runs: (Audit & { isa: string; gasModel: string })[] = [];
  const plan = { unit: WITH_VECTORS, default: ISAS };
  for (const [gasModel, isas] of Object.entries(plan)) {
    for (const isa of isas) {
      runs.push({ isa: isa.id, gasModel, ...(await audit(lab, isa, { gasModel })) });
    }
  }
  return {
    id: "gas-audits",
    title: "The worst programs for their gas",
    charts: [
      {
        type: "dots",
        title: `The worst program found under each model, on ${AUDITED_BACKEND}`,
        y: { label: "times a typical program, for the same gas", log: true },
        points: runs.flatMap(({ isa, gasModel, findings }) =>
          RESOURCES.flatMap((series) =>
            findings[series]
              .slice(0, 1)
              .map(({ ratio }) => ({ x: `${isa} under ${gasModel}`, y: ratio, series })),
          ),
        ),
      },
    ],
    targets: runs.flatMap(({ gasModel, section: { targets = [] } }) =>
      gasModel === "unit"
        ? targets
            .slice(0, 2)
            .map((target) => ({ ...target, atMost: undefined, atLeast: UNIT_RATIO }))
        : targets,
    ),
    tables: [
      {
        title: "Over a typical program, for the same gas",
        columns: [
          "ISA",
          "model",
          ...RESOURCES.flatMap((title) => [
            { title, unit: "ratio" as const },
            `${title} is mostly`,
          ]),
        ],
        rows: runs.map(({ isa, gasModel, findings }) => [
          isa,
          gasModel,
          ...RESOURCES.flatMap((resource) => {
            const [worst] = findings[resource];
            return [worst?.ratio ?? null, worst?.niche ?? null];
          }),
        ]),
      },
    ],
    notes: ["A search shows that a model is weak, never that it is safe."],
  };
}
