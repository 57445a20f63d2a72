import { check as checkLaws, type CheckReport, type Coverage } from "#check/campaign/check";
import { describeFailure } from "#check/campaign/describe";
import { lawNamed } from "#check/laws/index";
import { instructionOfWay } from "#check/ways/sighting";
import { campaign, pluginFlags, saveCases, type CampaignFlags } from "../io/campaign.ts";
import { formatTable } from "../io/layout.ts";
import { print } from "../io/terminal.ts";
import { isBuiltIn, loadPlugins } from "../plugins/load.ts";

export interface CheckFlags extends CampaignFlags {
  readonly law?: readonly string[];
  readonly backend?: readonly string[];
  readonly against?: string;
  readonly prove?: boolean;
  readonly solver?: string;
  readonly againstCommand?: string;
}

const SHOWN_REFUSALS = 3;

export async function check(ids: readonly string[], flags: CheckFlags): Promise<number> {
  if (flags.prove) return (await import("./prove.ts")).proveVariants(ids, flags);
  if ((flags.against ?? flags.againstCommand) !== undefined) {
    return (await import("./check-against.ts")).against(ids, flags);
  }
  const plugins = await loadPlugins(flags.plugin);
  // Whoever has a plugin of their own is checking that, and not what vmloom came with.
  const own = plugins.isas.filter((isa) => !isBuiltIn(isa));
  const isas = ids.length > 0 ? ids : own.map(({ id }) => id);
  const [laws, backends] = [listed(flags.law)?.map(lawNamed), listed(flags.backend)];
  const report = await campaign(flags, (options) =>
    checkLaws(plugins, { ...options, isas, laws, backends }),
  );
  const cases = report.failures.map((failure) => failure.case);
  if (!flags.json) print(formatReport(report, flags));
  else print(`${JSON.stringify(report)}\n`);
  saveCases(cases, flags, `check-${report.seed}`);
  return report.passed ? 0 : 1;
}

/** `--law a,b` is `--law a --law b`. */
function listed(values?: readonly string[]): string[] | undefined {
  return values?.flatMap((value) => value.split(","));
}

function formatReport({ isas, failures, seed }: CheckReport, flags: CheckFlags): string {
  const backends = (flags.backend ?? []).map((name) => ` --backend ${name}`);
  const kept = pluginFlags(flags) + backends.join("");
  const texts = failures.map((failure) => {
    const { isa, law, run } = failure;
    const replay = `replay: vmloom check ${isa} --law ${law} --seed ${seed} --only ${run}${kept}`;
    return describeFailure(failure, [replay]);
  });
  const count = failures.length;
  const verdict =
    count === 0 ? "every law holds" : `${count} ${count > 1 ? "failures" : "failure"}`;
  return [...isas.map(formatCoverage), ...texts, `${verdict} (seed ${seed})\n`].join("\n");
}

function formatCoverage(coverage: Coverage): string {
  const { programs, weft } = coverage;
  const percent = (part: number, whole: number): string =>
    `${Math.floor((100 * part) / Math.max(whole, 1))}%`;
  const counted = (table: Readonly<Record<string, number>>): string[] =>
    Object.entries(table).flatMap(([name, count]) => (count > 0 ? [`${name} ${count}`] : []));
  const unmet = (table: Readonly<Record<string, number>>): string[] =>
    Object.keys(table).filter((name) => table[name] === 0);
  const never = (names: readonly string[]): string =>
    names.length > 0 ? `; never ${names.join(", ")}` : "";

  const rows: [string, string][] = [["laws", counted(coverage.laws).join(", ")]];
  if (programs > 0) {
    const [all, missed] = [Object.keys(coverage.instructions).length, unmet(coverage.instructions)];
    const shares = `${percent(coverage.halted, programs)} halt, ${percent(coverage.looping, programs)} after a loop or a call`;
    rows.push(
      ["programs", `${programs}, of ${coverage.meanLength} instructions on average; ${shares}`],
      ["instructions", `${all - missed.length} of ${all} run${never(missed)}`],
      ["traps", (counted(coverage.traps).join(", ") || "none") + never(unmet(coverage.traps))],
    );
  }
  if (programs > 0) rows.push(...meaningRows(coverage));
  const ran = Object.entries(coverage.backends).map(([name, count]) => `${name} ${count}`);
  if (ran.length > 0) rows.push(["really ran on", ran.join(", ")]);
  const tiers = counted(coverage.tiers ?? {});
  if (tiers.length > 0) rows.push(["hot by default on", tiers.join(", ")]);
  for (const [reason, count] of Object.entries(coverage.refusals).slice(0, SHOWN_REFUSALS)) {
    rows.push(["fell back", `${count} times: ${reason}`]);
  }
  if (weft.compared !== undefined) {
    const share = percent(weft.compared, coverage.laws.weft!);
    const rest = `${weft.undefined!} undefined, ${weft.refused!} refused by the generator`;
    rows.push(["Weft programs", `${weft.compared} compared (${share}), ${rest}`]);
  }
  return `${coverage.isa}\n${formatTable(rows.map((row) => ["", ...row]))}`;
}

function meaningRows({ ways, opaque = {} }: Coverage): [string, string][] {
  if (!ways)
    return [["opaque", "every `run`: the ISA has no typed values, so backends can only call them"]];
  const byReason = new Map<string, string[]>();
  for (const [name, reasons] of Object.entries(opaque)) {
    for (const why of reasons) byReason.set(why, [...(byReason.get(why) ?? []), name]);
  }
  const reasons = [...byReason].map(([why, names]) => `${names.join(", ")}: ${why}`);
  return [
    ["ways", formatWays(ways)],
    ...(reasons.length > 0 ? reasons : ["none"]).map((line, i): [string, string] => [
      i === 0 ? "opaque" : "",
      line,
    ]),
  ];
}

const SHOWN_INSTRUCTIONS = 12;

/** How many ways were taken, and in which instructions the others are. */
export function formatWays(ways: Readonly<Record<string, number | boolean>>): string {
  const missed = Object.keys(ways).filter((name) => !ways[name]);
  const counts = new Map<string, number>();
  for (const way of missed) {
    const name = instructionOfWay(way);
    counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  const places = [...counts].map(([name, count]) => `${count} of ${name}`);
  const more = places.length > SHOWN_INSTRUCTIONS ? ", and more" : "";
  const rest =
    missed.length > 0 ? `; not ${places.slice(0, SHOWN_INSTRUCTIONS).join(", ")}${more}` : "";
  return `${Object.keys(ways).length - missed.length} of ${Object.keys(ways).length} taken${rest}`;
}
