import { AUDITED_BACKEND, audit as auditIsa, flagsOf, ratioOf } from "#bench/gas/audit";
import { Rejection } from "#core";
import { writeFile } from "../io/files.ts";
import { harmless, note } from "../io/terminal.ts";
import { readCorpus } from "../lab/corpus.ts";
import type { LabCommandOptions } from "../lab/options.ts";
import { inLab } from "../lab/session.ts";
import { openGasModel } from "../open.ts";
import { loadPlugins } from "../plugins/load.ts";

export interface AuditOptions extends LabCommandOptions {
  readonly gasModel?: string;
  readonly backend?: string;
  readonly corpus?: string;
  readonly seconds?: number;
  readonly failAbove?: number;
}

const MAX_SECONDS = 3600;

export async function audit(id: string, options: AuditOptions): Promise<number> {
  const { seconds, failAbove = Infinity } = options;
  if (seconds !== undefined && (seconds < 1 || seconds > MAX_SECONDS)) {
    throw new Rejection(`--seconds takes a number from 1 to ${MAX_SECONDS}`);
  }
  const plugins = await loadPlugins(options.plugin);
  const isa = plugins.isa(id);
  const backend = plugins.backend(isa, options.backend ?? AUDITED_BACKEND).name;
  const gasModel = openGasModel(plugins, isa, options.gasModel);
  const cases = options.corpus === undefined ? undefined : readCorpus(options.corpus);
  return inLab(`gas audit ${isa.id}`, plugins, options, async (lab, show, stem) => {
    const { findings, section } = await auditIsa(lab, isa, { backend, gasModel, seconds, cases });
    show([section]);
    let fails = false;
    for (const [resource, [worst]] of Object.entries(findings)) {
      if (!worst) continue;
      const name = `${stem}.${resource}`;
      writeFile(name + isa.extension, worst.source);
      writeFile(`${name}.input.json`, `${JSON.stringify(worst.input ?? {})}\n`);
      const limit = flagsOf(worst) && `; run it with ${flagsOf(worst)}`;
      note(
        harmless(
          `wrote the worst for ${resource} to ${name}${isa.extension}, with its input${limit}`,
        ),
      );
      fails ||= ratioOf(worst) > failAbove;
    }
    return fails ? 1 : 0;
  });
}
