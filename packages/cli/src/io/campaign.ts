/** What the commands that search share: a seed, a line of progress, Ctrl-C, and saving their finds. */
import { randomInt } from "node:crypto";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { isatty } from "node:tty";
import type { CampaignOptions } from "#check/campaign/schedule";
import { formatCase, type Case } from "#check/cases/format";
import { Rejection } from "#core";
import type { PluginOptions } from "../options.ts";
import { checkOutput, writeFile } from "./files.ts";
import { makeFolder } from "./paths.ts";
import { note } from "./terminal.ts";

export interface CampaignFlags
  extends PluginOptions, Omit<CampaignOptions, "signal" | "onProgress"> {
  /** False with `--no-save`. */
  readonly save?: string | false;
  readonly json?: boolean;
}

const FAILURES_FOLDER = "vmloom-failures";
/** Milliseconds between reports of progress, on a terminal and in a log. */
const [LIVE_PERIOD, LOG_PERIOD] = [100, 15_000];
const ERASE_LINE = "\x1b[1A\x1b[2K";

export function seedOf({ seed, shard, only }: CampaignFlags): number {
  if (seed === undefined && (shard ?? only) !== undefined) {
    throw new Rejection(
      `${shard ? "--shard" : "--only"} picks from a campaign, so it needs its --seed`,
    );
  }
  return seed ?? randomInt(1_000_000);
}

/** The first Ctrl-C ends the search with a report of what it has done. A second ends the process. */
export async function campaign<T>(
  flags: CampaignFlags,
  search: (options: CampaignOptions) => Promise<T>,
): Promise<T> {
  if (flags.save) checkOutput(flags.save);
  const live = isatty(2);
  const controller = new AbortController();
  const started = Date.now();
  let [last, shown] = [started, false];
  const onProgress: CampaignOptions["onProgress"] = ({ runs, share, findings }) => {
    if (Date.now() - last < (live ? LIVE_PERIOD : LOG_PERIOD)) return;
    last = Date.now();
    const seconds = Math.round((last - started) / 1000);
    const line = `${Math.floor(100 * share)}%: ${runs} runs in ${seconds} s, ${findings} found`;
    note(line, shown ? ERASE_LINE : "");
    shown = live;
  };
  const interrupt = (): void => {
    controller.abort();
    note("stopping early");
    shown = false;
  };
  process.once("SIGINT", interrupt);
  const { runs, time, shard, only, workers, timeout } = flags;
  const bounds = { runs, time, shard, only, workers, timeout, seed: seedOf(flags) };
  try {
    return await search({ ...bounds, signal: controller.signal, onProgress });
  } finally {
    process.off("SIGINT", interrupt);
    if (live && last > started && !controller.signal.aborted) note("", `${ERASE_LINE}\x1b[1A`);
  }
}

/** For a command that is printed for the user to run. */
export function pluginFlags({ plugin = [] }: PluginOptions): string {
  return plugin.map((file) => ` --plugin ${file}`).join("");
}

/** Without `--save`, the file gets a name that no earlier one has. */
export function saveCases(cases: readonly Case[], flags: CampaignFlags, stem: string): void {
  const { save } = flags;
  if (cases.length === 0 || save === false) return;
  let path = save ?? join(FAILURES_FOLDER, `${stem}.jsonl`);
  for (let n = 2; save === undefined && existsSync(path); n++) {
    path = join(FAILURES_FOLDER, `${stem}-${n}.jsonl`);
  }
  makeFolder(dirname(path));
  writeFile(path, cases.map(formatCase).join(""));
  note(`saved as cases, for: vmloom test ${path} --backend all${pluginFlags(flags)}`);
}
