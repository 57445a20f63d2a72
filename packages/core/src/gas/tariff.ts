import type { GasModel, Price, Tariff } from "../interfaces/gas.ts";
import type { Definition } from "../interfaces/instruction.ts";
import type { Isa } from "../interfaces/isa.ts";
import { grammarOf } from "../assembler/grammar.ts";
import { MAX_ERRORS, quote } from "../text/diagnostic.ts";
import { locate, type Path } from "../text/json.ts";
import { didYouMean } from "../text/suggest.ts";
import { countersOf, gasModelsOf, parseGasModel } from "./model.ts";

const tariffs = new WeakMap<GasModel, WeakMap<Isa, Tariff>>();

/** Throws a `Rejection` if the model prices something that the ISA does not have. */
export function tariffOf(isa: Isa, model: GasModel): Tariff {
  const byIsa = tariffs.get(model) ?? new WeakMap<Isa, Tariff>();
  if (!byIsa.has(isa)) tariffs.set(model, byIsa.set(isa, makeTariff(isa, model)));
  return byIsa.get(isa)!;
}

function makeTariff(isa: Isa, model: GasModel): Tariff {
  // The ISA's own models are typed source code, and building the schema would slow every start.
  if (!gasModelsOf(isa).includes(model)) parseGasModel(model);
  const given = match(isa, model);
  const prices = new Map<Definition, Required<Price>>();
  const priceOf = (definition: Definition): Required<Price> => {
    const own = given.get(definition);
    const all = { ...model.default?.weights, ...own?.weights };
    const weights = Object.keys(definition.counters).map((name) => [name, all[name] ?? 0] as const);
    return { base: own?.base ?? model.default?.base ?? 1, weights: Object.fromEntries(weights) };
  };
  return (definition) => {
    if (!prices.has(definition)) prices.set(definition, priceOf(definition));
    return prices.get(definition)!;
  };
}

function match(isa: Isa, model: GasModel): Map<Definition, Price> {
  const faults: { path: Path; message: string; hint?: string }[] = [];
  const checkWeights = (
    price: Price | undefined,
    path: Path,
    owner: string,
    known: string[],
  ): void => {
    for (const name of Object.keys(price?.weights ?? {}).filter((key) => !known.includes(key))) {
      if (faults.length > MAX_ERRORS) break;
      const hint = didYouMean(name, known) ?? `its counters are: ${known.join(", ") || "none"}`;
      const message = `${owner} has no counter ${quote(name)}`;
      faults.push({ path: [...path, "weights", name], message, hint });
    }
  };
  const grammar = grammarOf(isa);
  const given = new Map<Definition, Price>();
  if (model.isa !== undefined && ![isa.id, isa.variantOf].includes(model.isa.toLowerCase())) {
    faults.push({ path: ["isa"], message: `it is for ${quote(model.isa)}, not for ${isa.id}` });
  } else {
    checkWeights(model.default, ["default"], isa.id, countersOf(isa));
    for (const [name, price] of Object.entries(model.instructions ?? {})) {
      if (faults.length > MAX_ERRORS) break;
      const [path, definition] = [["instructions", name], grammar.definition(name)];
      if (!definition) {
        const hint = didYouMean(name, Object.keys(isa.instructions));
        faults.push({ path, message: `${isa.id} has no instruction ${quote(name)}`, hint });
        continue;
      }
      if (given.has(definition))
        faults.push({ path, message: `${definition.name} has two prices` });
      checkWeights(price, path, definition.name, Object.keys(definition.counters));
      given.set(definition, price);
    }
  }
  if (faults.length === 0) return given;
  const { diagnostics, spans } = locate(
    model,
    faults.map(({ path }) => path),
  );
  faults.forEach(({ message, hint }, i) => {
    diagnostics.error(`gas model ${quote(model.name)}: ${message}`, spans[i], hint);
  });
  diagnostics.check();
  return given;
}
