import type { GasModel, Price } from "../interfaces/gas.ts";
import type { Isa } from "../interfaces/isa.ts";
import { pricesIn } from "./prices.ts";

/** `parent` with each price and parameter that `model` gives put in its place, and no `extends`. */
export function extended(isa: Isa, parent: GasModel, model: GasModel): GasModel {
  const prices = pricesIn(isa, parent);
  for (const [definition, price] of pricesIn(isa, model)) {
    prices.set(definition, merged(prices.get(definition), price));
  }
  const { name, doc, isa: id = parent.isa, unit = parent.unit, scale = parent.scale } = model;
  const parameters = { ...parent.parameters, ...model.parameters };
  return {
    format: 1,
    name,
    ...(id !== undefined && { isa: id }),
    ...(doc !== undefined && { doc }),
    ...(unit !== undefined && { unit }),
    ...(scale !== undefined && { scale }),
    ...(Object.keys(parameters).length > 0 && { parameters }),
    default: merged(parent.default, model.default),
    instructions: Object.fromEntries(Array.from(prices, ([each, price]) => [each.name, price])),
  };
}

function merged(old: Price | undefined, changes: Price | undefined): Price {
  const base = changes?.base ?? old?.base;
  const weights = { ...old?.weights, ...changes?.weights };
  return {
    ...(base !== undefined && { base }),
    ...(Object.keys(weights).length > 0 && { weights }),
  };
}
