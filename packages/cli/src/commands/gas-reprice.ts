import { casesFor, loadCorpus } from "#bench/gas/corpus";
import { reprice as repriceCorpus } from "#bench/gas/reprice";
import { Rejection } from "#core";
import { nameOf } from "../io/files.ts";
import { readCorpus } from "../lab/corpus.ts";
import { openGasModels } from "../lab/models.ts";
import type { LabCommandOptions } from "../lab/options.ts";
import { inLab } from "../lab/session.ts";
import { limitsFrom, USUAL_STEP_LIMIT } from "../options.ts";
import { loadPlugins } from "../plugins/load.ts";

export interface RepriceOptions extends LabCommandOptions {
  readonly from?: string;
  readonly to: string;
  readonly isa?: string;
  readonly gasLimit?: string;
  readonly stepLimit?: number;
  readonly top?: number;
  readonly failOnChange?: boolean;
}

const TOP = 20;

export async function reprice(file: string, options: RepriceOptions): Promise<number> {
  const { gasLimit, stepLimit = USUAL_STEP_LIMIT, top = TOP } = options;
  const cases = readCorpus(file);
  const plugins = await loadPlugins(options.plugin);
  const ids = options.isa === undefined ? cases.flatMap(({ isa }) => isa) : [options.isa];
  // Every model is opened first, so that a wrong one stops the command before any run.
  const plans = [...new Set(ids.map((id) => plugins.isa(id)))].map((isa) => {
    if (casesFor(cases, isa).length === 0) {
      throw new Rejection([{ file: nameOf(file), message: `no case here is for ${isa.id}` }]);
    }
    const [from, to] = openGasModels(plugins, isa, [options.from ?? "default", options.to]);
    const [before, after] = [from!, to!].map((model) => limitsFrom({ gasLimit, stepLimit }, model));
    return { isa, from: from!, to: to!, limits: [before!, after!] as const, top: top || Infinity };
  });
  return inLab("gas reprice", plugins, options, async (lab, show) => {
    let changes = 0;
    for (const { isa, ...plan } of plans) {
      const { section, changed } = repriceCorpus(
        lab,
        isa,
        await loadCorpus(cases, isa, plugins),
        plan,
      );
      show([section]);
      changes += changed.length;
    }
    return options.failOnChange && changes > 0 ? 1 : 0;
  });
}
