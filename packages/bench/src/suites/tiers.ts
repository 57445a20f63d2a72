import { assemble, type Program } from "#core";
import { arcturus } from "#arcturus";
import { mos6502 } from "#mos6502";
import { freshSubject, WITHOUT_CODE_CACHES } from "../dispatch/guest.ts";
import { readBundled } from "../harness/bundled.ts";
import { ratio, type Estimate } from "../harness/estimate.ts";
import type { Lab } from "../harness/lab.ts";
import type { Cell, Section } from "../report/section.ts";

const BACKENDS = ["tiered", "closure", "jit", "wasm"];
/** Past these many steps a backend has fallen far behind `wasm`, and is not waited for. */
const LONGEST: Partial<Record<string, number>> = { closure: 1e6, jit: 2e7 };
const LENGTHS = [100, 1e4, 2e4, 1e5, 1e6, 2e7];

const ENDLESS_SUM = `
  ARC_START
  PUSH 0
  STORE sum
  LABEL again
  LOAD sum
  PUSH 12345
  ADD 2
  PUSH 1000003
  MOD 2
  STORE sum
  JUMP again
  ARC_END`;

/** Whether the default backend stays near the best fixed one, however long a run is. */
export async function tiersExperiment(lab: Lab): Promise<Section[]> {
  const programs: Record<string, [Program, lengths: number[]]> = {
    "a sum": [assemble(arcturus, ENDLESS_SUM), [...LENGTHS, 1e9]],
    sort: [assemble(mos6502, readBundled("mos6502", "sort.a65")), LENGTHS],
  };
  const rows: Cell[][] = [];
  const shares: Estimate[] = [];
  for (const [name, [{ isa, bytes }, lengths]] of Object.entries(programs)) {
    for (const steps of lab.quick ? lengths.slice(0, 2) : lengths) {
      const backends = BACKENDS.filter((each) => steps <= (LONGEST[each] ?? Infinity));
      const trials = backends.map((backend) =>
        freshSubject.trial(
          { isa: isa.id, program: name, steps, backend },
          { isa: isa.id, bytes, backend, stepLimit: steps },
          { nodeOptions: WITHOUT_CODE_CACHES },
        ),
      );
      const [tiered, ...fixed] = await lab.measure("tiers", trials, {
        rounds: Math.min(lab.effort.rounds, 8),
      });
      const best = fixed.reduce((a, b) => (b.ns.value < a.ns.value ? b : a));
      shares.push(ratio(tiered!.ns, best.ns));
      rows.push([
        `${name}, on ${isa.id}`,
        steps,
        tiered!.ns,
        best.labels.backend,
        best.ns,
        shares.at(-1)!,
      ]);
    }
  }
  const columns = [
    "program",
    "steps",
    { title: "default", unit: "ns" as const },
    "best fixed backend",
    { title: "its time", unit: "ns" as const },
    { title: "default over best", unit: "ratio" as const },
  ];
  const measured = shares.reduce((a, b) => (b.value > a.value ? b : a));
  const claim = "Time of the default backend over the best fixed one, at its worst length";
  return [
    {
      id: "tiers",
      title: "The default backend",
      tables: [
        { title: "From bytecode to the end of a first run, in a warm process", columns, rows },
      ],
      targets: [{ claim, unit: "ratio", atMost: 2, measured }],
    },
  ];
}
