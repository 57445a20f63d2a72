import { assemble, type Report } from "#core";
import { vril } from "#vril";
import { prepareOn, WITHOUT_CODE_CACHES } from "../../dispatch/guest.ts";
import { bundledPath, readBundled } from "../../harness/bundled.ts";
import { geometricMean, ratio, scaled, type Estimate } from "../../harness/estimate.ts";
import type { Lab } from "../../harness/lab.ts";
import { withScratch } from "../../harness/scratch.ts";
import { BenchFailure } from "../../harness/subject-process.ts";
import { defineSubject, type Subject } from "../../harness/subject.ts";
import type { Section, Target } from "../../report/section.ts";
import { EMPTY_PROGRAM, vnanoSubject, vnanoVersion } from "./vnano.ts";

const KINDS = [
  {
    kind: "scalar",
    names: ["sieve", "lcg_hash", "mandelbrot", "matmul", "nbody"],
    mean: 8,
    least: 4,
  },
  { kind: "vector", names: ["axpy", "int_vector", "polynomial"], mean: 2.5, least: 1.5 },
  { kind: "string", names: ["strings", "string_arrays", "numerals"], mean: 1, least: 1 },
];

/** From text to output, as Vnano is timed. */
export const fromTextSubject = defineSubject(
  import.meta.url,
  "fromTextSubject",
  (text: string): Subject<Report> => ({
    run: () => prepareOn(assemble(vril, text), "wasm").run({ state: false }),
    result: ({ output }) => output,
  }),
);

function jarOf(lab: Lab): string | undefined {
  const jar = process.env.VNANO_JAR;
  if (!jar) return undefined;
  try {
    lab.versions.Vnano = vnanoVersion(jar);
    return jar;
  } catch (error) {
    throw new BenchFailure(
      `VNANO_JAR is set, but Java cannot run it: ${(error as Error).message.trim()}`,
    );
  }
}

/** What the real Vnano compiler emits, on `wasm` and, if `VNANO_JAR` is set, on Vnano itself. */
export async function workloadsExperiment(lab: Lab): Promise<Section[]> {
  const jar = jarOf(lab);
  const names = KINDS.flatMap((kind) => kind.names).slice(0, lab.quick ? 1 : undefined);
  const measured = await withScratch((write) => {
    const empty = write("empty.vril", EMPTY_PROGRAM);
    const trials = names.flatMap((program) => {
      const { output: expect } = JSON.parse(
        readBundled("vril", `${program}.expect.json`),
      ) as Report;
      const text = readBundled("vril", `${program}.vril`);
      const ours = fromTextSubject.trial({ program, on: "wasm" }, text, {
        expect,
        nodeOptions: WITHOUT_CODE_CACHES,
      });
      if (jar === undefined) return [ours];
      const file = bundledPath("vril", `${program}.vril`);
      return [ours, vnanoSubject.trial({ program, on: "Vnano" }, { jar, file, empty }, { expect })];
    });
    // A run takes seconds, and each of Vnano's is a new process anyway.
    return lab.measure("vril", trials, { processes: 1, rounds: lab.quick ? 2 : 6 });
  });
  const time = (program: string, on: string): Estimate | null =>
    measured.find(({ labels }) => labels.program === program && labels.on === on)?.ns ?? null;
  const speedup = (program: string): Estimate | null => {
    const [ours, theirs] = [time(program, "wasm"), time(program, "Vnano")];
    return ours && theirs && ratio(theirs, ours);
  };
  const targets = KINDS.flatMap(({ kind, names: members, mean, least }): Target[] => {
    const speedups = members
      .flatMap((name) => speedup(name) ?? [])
      .sort((a, b) => a.value - b.value);
    const complete = speedups.length === members.length;
    const claim = `VRIL's ${members.length} ${kind} workloads: speed of wasm against Vnano`;
    return [
      {
        claim: `${claim}, geometric mean`,
        unit: "ratio",
        atLeast: mean,
        measured: complete ? geometricMean(speedups) : null,
      },
      {
        claim: `${claim}, the least`,
        unit: "ratio",
        atLeast: least,
        measured: complete ? speedups[0]! : null,
      },
    ];
  });
  return [
    {
      id: "vril",
      title: "VRIL's workloads against Vnano",
      tables: [
        {
          title: "From text to output, without start-up",
          columns: [
            "program",
            { title: "wasm, metered", unit: "ns" },
            { title: "Vnano", unit: "ns" },
            { title: "speed against Vnano", unit: "ratio" },
          ],
          rows: names.map((name) => [name, time(name, "wasm"), time(name, "Vnano"), speedup(name)]),
        },
      ],
      charts: [
        {
          type: "dots",
          title: "What the Vnano compiler emits",
          y: { label: "seconds", log: true },
          points: measured.map(({ labels, ns }) => ({
            x: labels.program,
            y: scaled(ns, 1e-9),
            series: labels.on,
          })),
        },
      ],
      targets,
      notes: [
        jar === undefined
          ? "Vnano was skipped: set VNANO_JAR to the path of its jar."
          : "Vnano runs with --accelerator true --optLevel 3, less its time for an empty program. Each run of ours assembles and compiles anew, in a warm process. Both include the host's own compiling of the program.",
      ],
    },
  ];
}
