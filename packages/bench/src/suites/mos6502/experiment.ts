import { assemble, prepare, toHex } from "#core";
import { mos6502 } from "#mos6502";
import { readBundled } from "../../harness/bundled.ts";
import { geometricMean, ratio, type Estimate } from "../../harness/estimate.ts";
import type { Lab } from "../../harness/lab.ts";
import { defineSubject, type Subject } from "../../harness/subject.ts";
import type { Section } from "../../report/section.ts";
import { interpreterByHand } from "./by-hand.ts";

const WORKLOADS = ["sieve", "crc", "sort", "arithmetic", "threaded"];
const BY_HAND = "by hand";
const SUBJECTS = [BY_HAND, "default", "super", "switch"];
const CYCLE_LIMIT = 2 ** 30 - 16;
const ROW = 16;

interface Params {
  readonly workload: string;
  readonly subject: string;
  readonly quick: boolean;
}

export const mos6502Subject = defineSubject(
  import.meta.url,
  "mos6502Subject",
  ({ workload, subject, quick }: Params): Subject => {
    const constants: Record<string, string> = quick ? { ROUNDS: "1" } : {};
    const program = assemble(mos6502, readBundled("mos6502", `${workload}.a65`), { constants });
    if (subject !== BY_HAND) {
      const prepared = prepare(program, { backend: subject === "default" ? undefined : subject });
      return {
        run: () => {
          const { state, gas } = prepared.run({ limits: { gas: CYCLE_LIMIT } });
          return { ...state, cycles: gas };
        },
        facts: { backend: prepared.backend },
      };
    }
    const { segments, entry } = program.image!;
    const loaded = new Uint8Array(2 ** 16);
    for (const { address, bytes } of segments) loaded.set(bytes, address);
    const interpret = interpreterByHand();
    let memory = loaded;
    return {
      run: () => interpret((memory = loaded.slice()), entry, CYCLE_LIMIT),
      result: (outcome) => ({ ...(outcome as object), memory: changedRows(loaded, memory) }),
    };
  },
);

/** As the ISA's final state shows them. */
function changedRows(before: Uint8Array, after: Uint8Array): Record<string, string> {
  const rows: Record<string, string> = {};
  for (let at = 0; at < after.length; at += ROW) {
    const row = after.subarray(at, at + ROW);
    if (row.some((byte, i) => byte !== before[at + i]))
      rows[`$${at.toString(16).padStart(4, "0")}`] = toHex(row);
  }
  return rows;
}

/** The 6502 from its description, warm and counting cycles, against an interpreter written by hand. */
export async function mos6502Experiment(lab: Lab): Promise<Section[]> {
  const rows: { workload: string; times: Estimate[] }[] = [];
  for (const workload of lab.quick ? WORKLOADS.slice(0, 2) : WORKLOADS) {
    const trials = SUBJECTS.map((subject) =>
      mos6502Subject.trial({ workload, subject }, { workload, subject, quick: lab.quick }),
    );
    const measured = await lab.measure(
      "mos6502",
      trials,
      lab.quick ? {} : { rounds: 7, warmupMs: 1000 },
    );
    rows.push({ workload, times: measured.map(({ ns }) => ns) });
  }
  const leads = rows.map(({ times }) => ratio(times[0]!, times[1]!));
  const superLeads = rows.map(({ times }) => ratio(times[3]!, times[2]!));
  return [
    {
      id: "mos6502",
      title: "The 6502",
      tables: [
        {
          title: "One run, warm, with cycles counted",
          columns: [
            "program",
            ...SUBJECTS.map((title) => ({ title, unit: "ns" as const })),
            { title: "default's lead over by hand", unit: "ratio" },
            { title: "super's lead over switch", unit: "ratio" },
          ],
          rows: rows.map(({ workload, times }, i) => [
            workload,
            ...times,
            leads[i]!,
            superLeads[i]!,
          ]),
        },
      ],
      targets: [
        {
          claim: "6502: the default backend over a hand-written interpreter, geometric mean",
          unit: "ratio",
          atLeast: 3,
          measured: geometricMean(leads),
        },
        {
          claim: "6502: super over switch, on its worst program",
          unit: "ratio",
          atLeast: 1,
          measured: superLeads.reduce((a, b) => (b.value < a.value ? b : a)),
        },
      ],
      notes: ["All must end with the same registers, flags, memory and count of cycles."],
    },
  ];
}
