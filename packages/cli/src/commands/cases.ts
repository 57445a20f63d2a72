import { formatCase } from "#check/cases/format";
import { writeSuite } from "#check/suite/suite";
import { writeFile } from "../io/files.ts";
import { formatTable } from "../io/layout.ts";
import { note, print } from "../io/terminal.ts";
import type { PluginOptions } from "../options.ts";
import { loadPlugins } from "../plugins/load.ts";
import { formatWays } from "./check.ts";

export interface CasesOptions extends PluginOptions {
  readonly output?: string;
  readonly seed?: number;
}

export async function cases(id: string, { plugin, output, seed }: CasesOptions): Promise<number> {
  const suite = await writeSuite(await loadPlugins(plugin), id, { seed });
  const text = suite.cases.map(formatCase).join("");
  if (output === undefined || output === "-") print(text);
  else writeFile(output, text);
  const rows = [
    ["cases", String(suite.cases.length)],
    ["instructions", share(suite.instructions)],
    ...(Object.keys(suite.ways).length > 0 ? [["ways", formatWays(suite.ways)]] : []),
    ["traps", share(suite.traps)],
  ];
  for (const line of formatTable(rows).trimEnd().split("\n")) note(line);
  return 0;
}

function share(table: Readonly<Record<string, boolean>>): string {
  const names = Object.keys(table);
  const missed = names.filter((name) => !table[name]);
  const rest = missed.length > 0 ? `; not ${missed.join(", ")}` : "";
  return `${names.length - missed.length} of ${names.length}${rest}`;
}
