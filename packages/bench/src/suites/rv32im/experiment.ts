import { spawnSync } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { basename, delimiter } from "node:path";
import { bundledPath, fromRoot } from "../../harness/bundled.ts";
import { geometricMean, ratio, type Estimate } from "../../harness/estimate.ts";
import type { Lab } from "../../harness/lab.ts";
import { withScratch } from "../../harness/scratch.ts";
import { defineSubject } from "../../harness/subject.ts";
import type { Section, Table, Target } from "../../report/section.ts";

const WORKLOADS = ["sort", "interpreter", "recursion", "compress", "multiply", "paths"];
const QEMU = "qemu-riscv32";
/** Names more ELF files to time, such as CoreMark, as a PATH names folders. */
const MORE_FILES = "VMLOOM_ELF";

/** A whole process. Its result is what it wrote and its exit status. */
export const commandSubject = defineSubject(
  import.meta.url,
  "commandSubject",
  ({ command, input }: { command: readonly string[]; input: string }) => ({
    cold: true,
    run: () => {
      const [program, ...parameters] = command;
      const { stdout, stderr, status } = spawnSync(program!, parameters, {
        input,
        encoding: "latin1",
        maxBuffer: 2 ** 26,
      });
      return { stdout, stderr, status };
    },
  }),
);

interface Row {
  readonly name: string;
  readonly own: Estimate;
  readonly qemu: Estimate | undefined;
}

function measureFile(lab: Lab, path: string, input: string, hasQemu: boolean): Promise<Row> {
  return withScratch(async (write) => {
    const name = basename(path);
    // QEMU runs only a file that is marked executable.
    const copy = write(name, readFileSync(path));
    chmodSync(copy, 0o755);
    const commands = {
      vmloom: [process.execPath, fromRoot("bin/vmloom.js"), "run", copy, "--exit-status"],
      ...(hasQemu && { qemu: [QEMU, copy] }),
    };
    const trials = Object.entries(commands).map(([machine, command]) =>
      commandSubject.trial({ program: name, machine }, { command, input }),
    );
    const [own, qemu] = await lab.measure("rv32im", trials, {
      processes: 1,
      rounds: lab.quick ? 2 : 5,
    });
    return { name, own: own!.ns, qemu: qemu?.ns };
  });
}

const overQemu = ({ own, qemu }: Row): Estimate | null => (qemu ? ratio(own, qemu) : null);

function tableOf(title: string, rows: readonly Row[]): Table {
  return {
    title,
    columns: [
      "program",
      { title: "vmloom", unit: "ns" },
      { title: "QEMU", unit: "ns" },
      { title: "time over QEMU's", unit: "ratio" },
    ],
    rows: rows.map((row) => [row.name, row.own, row.qemu ?? null, overQemu(row)]),
  };
}

function targetsOf(rows: readonly Row[], more: readonly Row[]): Target[] {
  const ratios = rows.map(overQemu).filter((each) => each !== null);
  const worst = ratios.toSorted((a, b) => b.value - a.value)[0] ?? null;
  const mean = worst && geometricMean(ratios);
  return [
    { claim: "RV32IM: time over QEMU's, geometric mean", unit: "ratio", atMost: 1, measured: mean },
    {
      claim: "RV32IM: time over QEMU's, on the worst program",
      unit: "ratio",
      atMost: 2,
      measured: worst,
    },
    ...more.map((row): Target => {
      const claim = `RV32IM: time over QEMU's on ${row.name}`;
      return { claim, unit: "ratio", atMost: 3, measured: overQemu(row) };
    }),
  ];
}

/** Compiled C on the default backend, metered, from the start of the process to its end, against QEMU. */
export async function rv32imExperiment(lab: Lab): Promise<Section[]> {
  const banner = spawnSync(QEMU, ["--version"], { encoding: "utf8" });
  const version = banner.error ? undefined : /\d+(?:\.\d+)+/.exec(banner.stdout)?.[0];
  if (version !== undefined) lab.versions[QEMU] = version;
  const hasQemu = version !== undefined;

  const rows: Row[] = [];
  for (const name of lab.quick ? WORKLOADS.slice(0, 2) : WORKLOADS) {
    // A workload reads its count of rounds, if it is given one.
    rows.push(
      await measureFile(lab, bundledPath("rv32im", `${name}.elf`), lab.quick ? "1" : "", hasQemu),
    );
  }
  const more: Row[] = [];
  for (const path of (process.env[MORE_FILES] ?? "").split(delimiter).filter(Boolean)) {
    more.push(await measureFile(lab, path, "", hasQemu));
  }
  return [
    {
      id: "rv32im",
      title: "RISC-V against QEMU",
      tables: [
        tableOf("C programs of over a billion steps, whole process", rows),
        ...(more.length > 0 ? [tableOf("Other programs, whole process", more)] : []),
      ],
      targets: targetsOf(rows, more),
      notes: [
        hasQemu
          ? "Both must write the same bytes and exit with the same status. vmloom counts steps and gas; QEMU counts nothing."
          : `${QEMU} is not installed, so there is nothing to compare with.`,
        `${MORE_FILES} names more ELF files to time.`,
      ],
    },
  ];
}
