import type { GasModel, Price, Tariff } from "../interfaces/gas.ts";
import type { Definition } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";
import { gasModelFor, gasModelsOf, parseGasModel } from "./model.ts";
import { pricesIn } from "./prices.ts";

const tariffs = new WeakMap<GasModel, WeakMap<Isa, Tariff>>();

/** Throws a `Rejection` if the model prices something that the ISA does not have. */
export function tariffOf(isa: Isa, model: GasModel): Tariff {
  const byIsa = tariffs.get(model) ?? new WeakMap<Isa, Tariff>();
  if (!byIsa.has(isa)) tariffs.set(model, byIsa.set(isa, makeTariff(isa, gasModelFor(isa, model))));
  return byIsa.get(isa)!;
}

function makeTariff(isa: Isa, model: GasModel): Tariff {
  // The ISA's own models are typed source code, and building the schema would slow every start.
  if (!gasModelsOf(isa).includes(model)) parseGasModel(model);
  const given = pricesIn(isa, model);
  const prices = new Map<Definition, Required<Price>>();
  const priceOf = (definition: Definition): Required<Price> => {
    const own = given.get(definition);
    const all = { ...model.default?.weights, ...own?.weights };
    const weights = Object.keys(definition.counters).map((name) => [name, all[name] ?? 0] as const);
    const base = own?.base ?? model.default?.base ?? 1;
    const price = { base, weights: Object.fromEntries(weights) };
    prices.set(definition, price);
    return price;
  };
  const tariff = (definition: Definition): Required<Price> =>
    prices.get(definition) ?? priceOf(definition);
  return Object.assign(tariff, { parameters: parametersOf(isa, model) });
}

/** A parameter is one of the ISA's rules, so a model that leaves it out keeps the default's. */
export function parametersOf(isa: Isa, model?: GasModel): Readonly<Record<string, number>> {
  const zeros = Object.fromEntries(Object.keys(isa.parameters ?? {}).map((name) => [name, 0]));
  return { ...zeros, ...gasModelFor(isa).parameters, ...model?.parameters };
}
