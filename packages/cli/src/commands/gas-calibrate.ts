import { calibrate as calibrateIsa, CALIBRATED_BACKEND } from "#bench/gas/calibrate";
import { prepareToSave } from "#bench/report/files";
import { Rejection } from "#core";
import { writeFile } from "../io/files.ts";
import { formatJson } from "../io/layout.ts";
import { harmless, note } from "../io/terminal.ts";
import { readCorpus } from "../lab/corpus.ts";
import type { LabCommandOptions } from "../lab/options.ts";
import { inLab } from "../lab/session.ts";
import { openGasModel } from "../open.ts";
import { loadPlugins } from "../plugins/load.ts";

export interface CalibrateOptions extends LabCommandOptions {
  readonly backend?: string;
  readonly programs?: number;
  readonly corpus?: string;
  readonly gasModel?: string;
  readonly fit?: readonly string[];
  readonly unit?: "model" | "ns";
  readonly save?: string;
}

const [MIN_PROGRAMS, MAX_PROGRAMS] = [20, 10_000];

export async function calibrate(id: string, options: CalibrateOptions): Promise<number> {
  const { programs, save } = options;
  if (programs !== undefined && (programs < MIN_PROGRAMS || programs > MAX_PROGRAMS)) {
    throw new Rejection(`--programs takes a number from ${MIN_PROGRAMS} to ${MAX_PROGRAMS}`);
  }
  const plugins = await loadPlugins(options.plugin);
  const isa = plugins.isa(id);
  const backend = plugins.backend(isa, options.backend ?? CALIBRATED_BACKEND).name;
  const gasModel = openGasModel(plugins, isa, options.gasModel);
  const cases = options.corpus === undefined ? undefined : readCorpus(options.corpus);
  const [fit, inTime] = [options.fit, options.unit === "ns"];
  if (fit && inTime)
    throw new Rejection(
      "--fit leaves other prices in their own unit, so it cannot go with --unit ns",
    );
  if (save !== undefined) prepareToSave(save);
  return inLab(`gas calibrate ${isa.id}`, plugins, options, async (lab, show, stem) => {
    const { model, section, prices } = await calibrateIsa(lab, isa, {
      backend,
      programs,
      cases,
      gasModel,
      fit,
      inTime,
    });
    show([{ ...section, tables: [prices, ...(section.tables ?? [])] }]);
    const path = save ?? `${stem}.model.json`;
    writeFile(path, `${formatJson(model)}\n`);
    note(harmless(`wrote the model to ${path}; load it with --gas-model`));
    return 0;
  });
}
