/** Times another implementation of an ISA, which speaks the protocol of `check --against-command`. */
import { describeDifference } from "#check/difference";
import { CommandSession } from "#check/implementation/command-session";
import { differenceFrom, type Answer, type Question } from "#check/implementation/protocol";
import { backendFor, disassemble, toHex, type Report } from "#core";
import { ratio } from "../harness/estimate.ts";
import type { Lab } from "../harness/lab.ts";
import { defineSubject } from "../harness/subject.ts";
import type { Cell, Section } from "../report/section.ts";
import { guestTrial, placeOf } from "./contenders.ts";
import type { Span, Workload } from "./workload.ts";

const PEER = "command";
const PATIENCE_MS = 120_000;
const WARMUP_MS = 500;
const LEAST_NS = 1000;
const AGREES = "the report that vmloom gives";

interface CommandRun {
  readonly command: string;
  readonly question: Question;
  readonly expected: Report;
}

export const commandSubject = defineSubject<CommandRun, Answer>(
  import.meta.url,
  "commandSubject",
  async ({ command, question, expected }) => {
    const session = new CommandSession(command);
    // The lab ends this process with a signal, and the command must not outlive it.
    process.once("SIGTERM", () => process.exit());
    const run = async (): Promise<Answer> => {
      const response = await session.ask(question, PATIENCE_MS);
      if (response.kind === "answered") return response.answer;
      throw new Error(`the command ${response.kind}: ${response.message}`);
    };
    const { ns } = await run();
    const hasClock = ns !== undefined;
    if (hasClock && ns < LEAST_NS) throw new Error(`a run of ${ns} ns is too short to time`);
    // The lab warms by this process's processor time, of which waiting takes none.
    for (const end = Date.now() + WARMUP_MS; Date.now() < end;) await run();
    return {
      run,
      result(answer) {
        const difference = differenceFrom(expected, answer);
        return difference ? describeDifference(difference, ["vmloom", "the command"]) : AGREES;
      },
      elapsed: hasClock ? (answer) => Math.max(answer.ns ?? ns, LEAST_NS) : undefined,
      cold: true,
      facts: { clock: hasClock ? "its own" : "round trip" },
    };
  },
);

function questionOf({ name, program }: Workload, { guest }: Span): Question {
  return {
    name,
    isa: program.isa.id,
    source: program.source?.text ?? disassemble(program),
    bytecode: toHex(program.bytes),
    input: guest.input ?? {},
    limits: guest.stepLimit === undefined ? {} : { steps: guest.stepLimit },
  };
}

/** The command beside vmloom's default backend, or beside those that are named. */
export async function commandSection(
  lab: Lab,
  workloads: readonly Workload[],
  command: string,
  backends?: readonly string[],
): Promise<Section> {
  const rows: Cell[][] = [];
  for (const workload of workloads) {
    const span = workload.whole ?? workload;
    const contenders = (backends ?? [backendFor(workload.program.isa).name]).map((backend) => ({
      backend,
    }));
    const run = { command, question: questionOf(workload, span), expected: span.report };
    const options = { work: span.report.steps, expect: AGREES };
    const [theirs, ...ours] = await lab.measure("command", [
      commandSubject.trial(placeOf(workload, { backend: PEER }), run, options),
      ...contenders.map((each) => guestTrial(placeOf(workload, each), span, each)),
    ]);
    for (const { labels, ns } of ours) {
      const times = [ns, theirs!.ns, ratio(theirs!.ns, ns)];
      rows.push([workload.name, labels.backend, ...times, theirs!.facts.clock!]);
    }
  }
  return {
    id: "command",
    title: "Beside another implementation",
    tables: [
      {
        title: "Time of one instruction",
        columns: [
          "program",
          "backend",
          { title: "vmloom", unit: "ns" },
          { title: "the command", unit: "ns" },
          { title: "vmloom's speed against it", unit: "ratio" },
          "its clock",
        ],
        rows,
      },
    ],
    notes: [
      `The command is: ${command}`,
      "A round trip includes the pipes and the JSON. A command that reports `ns` is timed by that.",
    ],
  };
}
