import type { Plugins } from "#check/plugins";
import { gasModelFor, tariffOf, type GasModel, type Isa } from "#core";
import { openGasModel } from "../open.ts";

/** Models that are to be shown side by side. Each is checked against the ISA, and has a name of its own. */
export function openGasModels(plugins: Plugins, isa: Isa, choices: readonly string[]): GasModel[] {
  const models = choices.map((choice) => {
    const model = openGasModel(plugins, isa, choice);
    tariffOf(isa, model);
    return gasModelFor(isa, model);
  });
  // Two calibrations have one name, so then their files tell them apart.
  return models.map((model, i) =>
    models.filter(({ name }) => name === model.name).length > 1
      ? { ...model, name: choices[i]! }
      : model,
  );
}
