import type { Rates } from "../interfaces/code.ts";
import type { Tariff } from "../interfaces/gas.ts";
import type { Definition } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";
import { parametersOf } from "./tariff.ts";

const known = new WeakMap<Tariff | Isa, WeakMap<Definition, Rates>>();

/** Without a tariff nothing costs anything. Equal arguments give one object, so meanings are shared. */
export function ratesOf(isa: Isa, tariff: Tariff | undefined, definition: Definition): Rates {
  const byDefinition = known.get(tariff ?? isa) ?? new WeakMap<Definition, Rates>();
  if (!byDefinition.has(definition)) {
    const free = Object.fromEntries(Object.keys(definition.counters).map((name) => [name, 0]));
    const weights = { ...free, ...tariff?.(definition).weights };
    byDefinition.set(definition, { weights, parameters: tariff?.parameters ?? parametersOf(isa) });
    known.set(tariff ?? isa, byDefinition);
  }
  return byDefinition.get(definition)!;
}

export function weightIn({ weights }: Rates, counter: string): number {
  if (Object.hasOwn(weights, counter)) return weights[counter]!;
  throw new Error(`it charges for \`${counter}\`, which is not among its counters`);
}

export function parameterIn({ parameters }: Rates, name: string): number {
  if (Object.hasOwn(parameters, name)) return parameters[name]!;
  throw new Error(`it asks for the parameter \`${name}\`, which is not among the ISA's parameters`);
}
