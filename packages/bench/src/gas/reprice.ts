/** What a change of prices does to real programs. Each runs under both models, since it may see its gas. */
import { firstDifference } from "#check/difference";
import type { GasModel, Isa, Limits, Report } from "#core";
import { IO } from "../dispatch/guest.ts";
import type { Lab } from "../harness/lab.ts";
import type { Chart, Section, Table } from "../report/section.ts";
import { tallyUnlessRejected, type Corpus } from "./corpus.ts";
import { refusalIn, shorten } from "./places.ts";
import { headOf } from "./profile.ts";

const CHART_ROWS = 20;

export interface RepriceOptions {
  readonly from: GasModel;
  readonly to: GasModel;
  /** Under each of the two, for a case that does not set its own. */
  readonly limits: readonly [Partial<Limits>, Partial<Limits>];
  /** The most rows in a table of gas. Every changed outcome is listed. */
  readonly top: number;
}

export interface Repricing {
  readonly section: Section;
  /** The names of the programs whose status, trap, output or state is another. */
  readonly changed: readonly string[];
}

/** Gas under the two models, each in the unit that it shows. */
type Pair = [before: number, after: number];

export function reprice(lab: Lab, isa: Isa, corpus: Corpus, options: RepriceOptions): Repricing {
  const { from, to, top } = options;
  const models = [from, to];
  const [byProgram, byInstruction] = [new Map<string, Pair>(), new Map<string, Pair>()];
  const [changed, diverted]: [string[][], string[][]] = [[], []];
  const rejected = [...corpus.rejected];
  for (const [done, { name, program, input, limits }] of corpus.members.entries()) {
    lab.progress({ task: `reprice ${name}`, done, total: corpus.members.length });
    const [before, after] = models.map((gasModel, side) => {
      const within = { ...options.limits[side], ...limits };
      return tallyUnlessRejected(program, {
        input,
        limits: within,
        io: IO,
        gasModel,
        counters: [],
        state: true,
      });
    });
    if (!before || !after) {
      rejected.push(name);
      continue;
    }
    [before, after].forEach(({ report, entries, gasAtStart }, side) => {
      const { scale = 1 } = models[side]!;
      add(byProgram, name, side, report.gas / scale);
      if (gasAtStart > 0) add(byInstruction, "(start)", side, gasAtStart / scale);
      for (const { instruction, gas } of entries) {
        add(byInstruction, instruction.definition.name, side, gas / scale);
      }
    });
    const [was, is] = [refusalIn(before.entries) ?? "", refusalIn(after.entries) ?? ""];
    const cause = was === is ? "" : is ? `out of gas: ${is}` : `no longer out of gas: ${was}`;
    const change = firstDifference(outcomeOf(before.report), outcomeOf(after.report));
    if (change) {
      changed.push([name, change.path, shorten(change.expected), shorten(change.actual), cause]);
    } else if (cause || before.report.steps !== after.report.steps) {
      diverted.push([name, "steps", `${before.report.steps}`, `${after.report.steps}`, cause]);
    }
  }

  const columns = ["program", "first difference", from.name, to.name, "cause"];
  const [programs, instructions] = [byChange(byProgram), byChange(byInstruction)];
  const moved = programs.filter(([, [before, after]]) => before !== after);
  const section: Section = {
    id: `gas-reprice-${isa.id}`,
    title: `From ${from.name} to ${to.name}, on ${isa.id}`,
    tables: [
      gasTable("By program", "program", programs, models, top),
      gasTable("By instruction", "instruction", instructions, models, top),
      { title: "Programs whose outcome changes", columns, rows: changed },
      { title: "Programs that end as before, but by another way", columns, rows: diverted },
    ],
    charts: [
      chartOf(
        "The change in each program's gas",
        "% of its gas before",
        moved,
        ([a, b]) => (100 * (b - a)) / a,
      ),
      chartOf(
        "The change in gas, by instruction",
        "gas, over all programs",
        instructions,
        ([a, b]) => b - a,
      ),
    ].filter(({ points }) => points.length > 0),
    notes: [
      `Of ${programs.length} programs, the gas of ${moved.length} changes, and the outcome of ${changed.length || "none"}.`,
      ...(rejected.length > 0
        ? [`${rejected.length} left out, as rejected: ${shorten(rejected.join(", "), 200)}`]
        : []),
    ],
  };
  return { section, changed: changed.map(([name]) => name!) };
}

function outcomeOf({ status, trap, output, errorOutput, state }: Report): object {
  return { ending: trap?.code ?? status, output, errorOutput, state };
}

function add(totals: Map<string, Pair>, key: string, side: number, gas: number): void {
  if (!totals.has(key)) totals.set(key, [0, 0]);
  totals.get(key)![side]! += gas;
}

/** The largest change first, and among equals the dearest. */
function byChange(totals: ReadonlyMap<string, Pair>): [string, Pair][] {
  const size = ([before, after]: Pair): number => Math.abs(after - before);
  return [...totals].sort(([, a], [, b]) => size(b) - size(a) || b[1] - a[1]);
}

function gasTable(
  title: string,
  head: string,
  rows: readonly [string, Pair][],
  models: readonly GasModel[],
  top: number,
): Table {
  const total = rows.reduce<Pair>(([a, b], [, pair]) => [a + pair[0], b + pair[1]], [0, 0]);
  return {
    title: rows.length > top ? `${title}: the ${top} largest changes of ${rows.length}` : title,
    columns: [head, ...models.map(headOf), "change", { title: "change, %", unit: "percent" }],
    rows: [...rows.slice(0, top), ["total", total] as const].map(([name, [before, after]]) => [
      name,
      before,
      after,
      after - before,
      before === 0 ? null : after / before - 1,
    ]),
  };
}

function chartOf(
  title: string,
  label: string,
  rows: readonly [string, Pair][],
  figure: (pair: Pair) => number,
): Chart {
  const points = rows
    .map(([x, pair]) => ({ x, y: figure(pair) }))
    .filter(({ y }) => y !== 0 && Number.isFinite(y))
    .sort((a, b) => Math.abs(b.y) - Math.abs(a.y))
    .slice(0, CHART_ROWS)
    .sort((a, b) => b.y - a.y)
    .map((point) => ({ ...point, series: point.y > 0 ? "dearer" : "cheaper" }));
  return { type: "stacks", title, y: { label }, points };
}
