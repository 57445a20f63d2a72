/** `check --against` and `check --against-command`. */
import { checkAgainst } from "#check/against/against";
import type { Divergence } from "#check/against/batch";
import { describeCase, paragraph } from "#check/campaign/describe";
import { checkImplementation } from "#check/implementation/implementation";
import type { ImplementationReport } from "#check/implementation/implementation";
import type { Plugins } from "#check/plugins";
import { Rejection } from "#core";
import { campaign, saveCases } from "../io/campaign.ts";
import { formatTable } from "../io/layout.ts";
import { harmless, print } from "../io/terminal.ts";
import { loadPlugins } from "../plugins/load.ts";
import type { CheckFlags } from "./check.ts";

type Names = readonly [string, string];

const COMMAND = "the command";
const SHOWN_REASONS = 5;

export async function against(ids: readonly string[], flags: CheckFlags): Promise<number> {
  const { against: other, againstCommand: command } = flags;
  const flag = other === undefined ? "--against-command" : "--against";
  if (other !== undefined && command !== undefined) {
    throw new Rejection("give --against or --against-command, not both");
  }
  if (ids.length !== 1) throw new Rejection(`${flag} compares one ISA with another: name one`);
  if (flags.law ?? flags.backend) throw new Rejection(`${flag} takes no --law or --backend`);
  const plugins = await loadPlugins(flags.plugin);
  return other === undefined
    ? againstCommand(plugins, ids[0]!, command!, flags)
    : againstVariant(plugins, [ids[0]!, other], flags);
}

async function againstVariant(plugins: Plugins, ids: Names, flags: CheckFlags): Promise<number> {
  const report = await campaign(flags, (options) => checkAgainst(plugins, ids, options));
  const { isas, divergences, programs, seed } = report;
  if (flags.json) print(`${JSON.stringify(report)}\n`);
  else print(formatDivergences(divergences, isas, `${programs} programs, seed ${seed}`));
  const cases = divergences.map((each) => each.case);
  saveCases(cases, flags, `${isas.join("-against-")}-${seed}`);
  return cases.length > 0 ? 1 : 0;
}

async function againstCommand(
  plugins: Plugins,
  id: string,
  command: string,
  flags: CheckFlags,
): Promise<number> {
  const report = await campaign(flags, (options) =>
    checkImplementation(plugins, id, command, options),
  );
  const { isa, divergences, compared, seed } = report;
  const isEmpty = compared === 0 && divergences.length === 0;
  const verdict = isEmpty
    ? `nothing was compared (seed ${seed})\n`
    : formatDivergences(divergences, [isa, COMMAND], `${compared} programs, seed ${seed}`);
  print(flags.json ? `${JSON.stringify(report)}\n` : `${formatCompared(report)}\n${verdict}`);
  const cases = divergences.map((each) => each.case);
  saveCases(cases, flags, `${isa}-against-command-${seed}`);
  return isEmpty ? 2 : report.passed ? 0 : 1;
}

function formatCompared(report: ImplementationReport): string {
  const names = Object.keys(report.instructions);
  const missed = names.filter((name) => report.instructions[name] === 0);
  const never = missed.length > 0 && report.compared > 0 ? `; never ${missed.join(", ")}` : "";
  const reasons = Object.entries(report.declined).slice(0, SHOWN_REASONS);
  const rows = [
    ["programs", `${report.programs} sent, ${report.compared} compared`],
    ["compared", Object.keys(report.fields).join(", ") || "nothing"],
    ["instructions", `${names.length - missed.length} of ${names.length} run${never}`],
    ...reasons.map(([reason, count]) => ["declined", `${count} times: ${reason}`]),
  ];
  return `${report.isa}\n${formatTable(rows.map((row) => ["", ...row.map(harmless)]))}`;
}

function formatDivergences(
  divergences: readonly Divergence[],
  names: Names,
  tried: string,
): string {
  const instructions = [...new Set(divergences.map(({ instruction }) => instruction))];
  const groups = instructions.map((instruction) => {
    const all = divergences.filter((each) => each.instruction === instruction);
    // Which of two faults comes first matters less, and one cause gives many such pairs.
    const weighty = all.filter(
      ({ outcomes }) => outcomes.includes("runs") || outcomes[1] in MISHAPS,
    );
    const shown = weighty.length > 0 ? weighty : all;
    const rest = all.filter((each) => !shown.includes(each)).map((each) => each.outcomes.join("/"));
    const also = rest.length > 0 ? [`also one trap for another: ${rest.join(", ")}`] : [];
    return paragraph(instruction, [...shown.flatMap((each) => formatOne(each, names)), ...also]);
  });
  const verdict =
    groups.length === 0
      ? `no difference between ${names.join(" and ")} was found (${tried})`
      : `${names.join(" and ")} differ in ${instructions.join(", ")} (${tried})`;
  return [...groups, `${verdict}\n`].join("\n");
}

const MISHAPS: Readonly<Record<string, string>> = {
  crashed: "crashes",
  hung: "hangs",
  garbled: "gives no report",
};
const VERBS: Readonly<Record<string, string>> = { runs: "runs it", trapped: "traps" };

function formatOne(divergence: Divergence, names: Names): string[] {
  const [first, second] = divergence.outcomes;
  const said = (name: string, outcome: string): string =>
    `${name} ${VERBS[outcome] ?? `traps ${outcome}`}`;
  const detail = divergence.parting?.difference ?? divergence.message;
  let heading = `${said(names[0], first)}, but ${said(names[1], second)}`;
  if (first === second || second === "rejected") heading = detail;
  if (second in MISHAPS) heading = `${names[1]} ${MISHAPS[second]!}: ${detail}`;
  return [
    heading,
    ...describeCase(divergence.case)
      .filter(Boolean)
      .map((line) => line.replace(/^input/, "  input")),
  ];
}
