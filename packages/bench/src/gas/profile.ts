import { gasUnitsOf, type GasModel, type Program } from "#core";
import type { Chart, Section, Table } from "../report/section.ts";
import { entriesInto, functionOf } from "./functions.ts";
import type { Entry, Tally } from "./ledger.ts";
import { placeOf, refusalIn, shorten, textOf } from "./places.ts";
import { sum } from "./statistics.ts";
import { usageOf } from "./usage.ts";

const CHART_ROWS = 15;

/** A run under one model. A program that sees its gas may go another way under the next. */
export interface Profiled {
  readonly model: GasModel;
  readonly tally: Tally;
}

/** Some of a program's instructions, and their steps and gas in each run. */
interface Group {
  readonly labels: readonly string[];
  readonly steps: readonly number[];
  readonly gas: readonly number[];
}

/** Where the gas goes, by function, by instruction and by source line. Tables hold the `top` dearest rows. */
export function profileSection(
  { isa, source }: Program,
  runs: readonly Profiled[],
  top = Infinity,
): Section {
  const reports = runs.map(({ tally }) => tally.report);
  const total: Group = {
    labels: ["total"],
    steps: reports.map(({ steps }) => steps),
    gas: reports.map(({ gas }) => gas),
  };
  const start: Group = {
    labels: ["(start)"],
    steps: runs.map(() => 0),
    gas: runs.map(({ tally }) => tally.gasAtStart),
  };
  const share = ({ gas }: Group, i: number): number => gas[i]! / (total.gas[i]! || 1);
  // A row that is dear under any one model is worth seeing.
  const weight = (group: Group): number => Math.max(...runs.map((_, i) => share(group, i)));
  const ranked = (keyOf: (entry: Entry) => string, more: (of: Entry[]) => string): Group[] =>
    [...groupsOf(runs, keyOf, more), ...(sum(start.gas) > 0 ? [start] : [])].sort(
      (a, b) => weight(b) - weight(a),
    );
  const byInstruction = ranked(({ instruction }) => instruction.definition.name, countsOf);
  const byLine = ranked(placeOf, ([first]) => shorten(textOf(first!)));
  const byFunction = ranked(functionOf, entriesInto);
  const hasFunctions = byFunction.filter((group) => group !== start).length > 1;
  const areAlike = byLine.every(({ steps }) => steps.every((count) => count === steps[0]));

  const tableOf = (title: string, heads: string[], groups: readonly Group[]): Table => ({
    title: groups.length > top ? `${title}: the dearest ${top} of ${groups.length}` : title,
    columns: [
      ...heads,
      ...runs.flatMap(({ model }, i) => [
        ...(i === 0 || !areAlike ? ["steps"] : []),
        headOf(model),
        { title: "share", unit: "percent" } as const,
      ]),
    ],
    rows: [...groups.slice(0, top), total].map((group) => [
      ...heads.map((_, i) => group.labels[i] ?? ""),
      ...runs.flatMap(({ model: { scale = 1 } }, i) => [
        ...(i === 0 || !areAlike ? [group.steps[i]!] : []),
        group.gas[i]! / scale,
        share(group, i),
      ]),
    ]),
  });
  const chartOf = (title: string, groups: readonly Group[], labels: number): Chart => ({
    type: "dots",
    title,
    y: { label: "% of the run's gas" },
    points: groups.slice(0, Math.min(top, CHART_ROWS)).flatMap((group) => {
      const x = group.labels.slice(0, labels).join("  ");
      return runs.map(({ model }, i) => ({ x, y: 100 * share(group, i), series: model.name }));
    }),
  });

  return {
    id: "gas-profile",
    title: `Gas of ${source?.file ?? "the program"} on ${isa.id}`,
    tables: [
      tableOf("By instruction", ["instruction", "counters"], byInstruction),
      tableOf("By line", ["place", "text"], byLine),
      ...(hasFunctions ? [tableOf("By function", ["function", "entered"], byFunction)] : []),
    ],
    charts: [
      chartOf("Gas by instruction", byInstruction, 1),
      chartOf("Gas by line", byLine, 2),
      ...(hasFunctions ? [chartOf("Gas by function", byFunction, 1)] : []),
    ],
    notes: [
      ...(areAlike ? [] : ["The program does not take the same steps under every model."]),
      ...notesOf(runs),
    ],
  };
}

/** `more` labels a group by its entries in the first run that has any. */
function groupsOf(
  runs: readonly Profiled[],
  keyOf: (entry: Entry) => string,
  more: (of: Entry[]) => string,
): Group[] {
  const members = new Map<string, Entry[][]>();
  runs.forEach(({ tally }, i) => {
    for (const entry of tally.entries) {
      if (entry.runs + entry.gas === 0) continue;
      const key = keyOf(entry);
      if (!members.has(key))
        members.set(
          key,
          runs.map(() => []),
        );
      members.get(key)![i]!.push(entry);
    }
  });
  return Array.from(members, ([key, byRun]) => ({
    labels: [key, more(byRun.find(({ length }) => length > 0)!)],
    steps: byRun.map((entries) => sum(entries.map((entry) => entry.runs))),
    gas: byRun.map((entries) => sum(entries.map(({ gas }) => gas))),
  }));
}

function notesOf(runs: readonly Profiled[]): string[] {
  const endings = runs.map(({ tally: { report, entries } }) => {
    const { trap, steps } = report;
    if (trap) return `run trapped ${trap.code} after ${steps} steps: ${trap.message}`;
    const refusal = refusalIn(entries);
    return refusal && `run halted, but a call ran out of gas: ${refusal}`;
  });
  if (new Set(endings).size === 1) return endings[0] ? [`The ${endings[0]}`] : [];
  return endings.flatMap((ending, i) =>
    ending ? `Under ${runs[i]!.model.name}, the ${ending}` : [],
  );
}

export function headOf(model: GasModel): string {
  return model.unit === undefined ? model.name : `${model.name} (${gasUnitsOf(model).shown})`;
}

function countsOf(members: readonly Entry[]): string {
  return Object.values(usageOf(members))
    .flatMap(({ counts }) => Object.entries(counts))
    .filter(([, count]) => count > 0)
    .map(([name, count]) => `${name} ${count}`)
    .join(", ");
}
